"""Exact robust optimal transport, by a transportation simplex that restarts from its basis."""
