"""Safe reading of untrusted files: size limits, compression, errors and notices."""
