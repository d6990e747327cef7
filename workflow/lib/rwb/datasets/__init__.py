"""The data of the paper: its downloads, and the small samples that stand in for it."""
