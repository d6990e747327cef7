"""The experiments that the pipeline runs, and how they call a user's code."""
