"""The built-in methods. Each is a short file with the same interface as a user's method."""
