"""What the Snakefile asks before any job runs. Nothing here imports a numerical library."""
