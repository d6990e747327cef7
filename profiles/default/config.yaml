# Snakemake reads this on every run, and it overrides --profile: keep cores and resources out of it.
rerun-incomplete: true
scheduler: greedy # every job takes one core, so there is nothing for a solver to optimise
