"""The tables, files and pictures of an average."""
