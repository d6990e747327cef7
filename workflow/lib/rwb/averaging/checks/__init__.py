"""Checks of an average and of its inputs, and the warnings that follow from them."""
