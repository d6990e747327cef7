"""Reading users' files into measures, and writing results to files."""
