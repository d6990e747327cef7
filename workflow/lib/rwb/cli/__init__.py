"""The `rwb` command, and the jobs that the workflow runs."""
