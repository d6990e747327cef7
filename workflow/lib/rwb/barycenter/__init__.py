"""Barycenter solvers for fixed and free support, with coresets, alignment and clustering."""
