# Snakemake reads this on every run, and it overrides --profile: keep cores and resources out of it.
rerun-incomplete: true
