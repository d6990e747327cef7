"""`guarantees`: measure on data what the paper proves about its coreset and its anchor."""
