"""The methods that ship. Each file stands alone, so that it can be copied and changed."""
