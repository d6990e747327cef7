"""Prepare, solve, check and report an average, for the Python API, command and pipeline."""
