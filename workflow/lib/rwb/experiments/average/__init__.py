"""The experiment `average`, as the pipeline shows it: its picture and its part of the page."""
