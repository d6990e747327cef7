"""Barycenters: the exact solvers, and the baselines that the paper ran."""
