executor: slurm
jobs: 100
retries: 2 # each with twice the memory and time
latency-wait: 60

# Add what your cluster requires:
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition

# Short jobs are submitted in groups, which run one job after another on a single core.
cores: 1
groups:
  barycenters: barycenters
  unbalanced: barycenters
  coresets: coresets
  score: report
  table: report
  picture: report
  figure: report
  compare: report
group-components:
  barycenters: 9
  coresets: 3
  report: 30
