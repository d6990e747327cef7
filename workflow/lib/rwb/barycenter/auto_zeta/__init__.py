"""Estimation of the share of each input that is noise, for zeta="auto"."""
