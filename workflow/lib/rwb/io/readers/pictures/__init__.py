"""Pictures in files, arrays and datasets, and how their ink is found."""
