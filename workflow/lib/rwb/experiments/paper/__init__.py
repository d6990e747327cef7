"""The paper's experiments: all trials of one setting of a grid, solved and scored."""
