"""Transports on a line, which need sorting and no simplex."""
