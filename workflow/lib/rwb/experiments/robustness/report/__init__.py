"""The experiment's tables, figures and sentences, all computed from robustness.csv."""
