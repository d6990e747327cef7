"""Planning of the workflow for the Snakefile, and helpers for the rules' scripts."""
