"""From users' files to sets of measures: finding, reading, k-means and storage."""
