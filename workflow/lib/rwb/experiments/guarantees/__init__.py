"""`guarantees`: what the paper proves of its coreset and its anchor, measured on data."""
