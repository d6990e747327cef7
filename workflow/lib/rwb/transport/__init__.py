"""Exact robust optimal transport, by solvers that can warm-start from their last solution."""
