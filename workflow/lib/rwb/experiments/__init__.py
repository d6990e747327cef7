"""The experiments that the pipeline runs, and the way in which they call a user's code."""
