"""The methods that ship. Each is a short file with the interface that a user's method has."""
