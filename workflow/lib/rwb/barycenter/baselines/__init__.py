"""The smoothed solvers that the paper ran, for squared distances."""
