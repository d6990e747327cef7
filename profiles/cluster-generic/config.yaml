# For clusters without Slurm. Keep the lines of your scheduler, and add your queue or account.
# They have been tested with a stand-in for the submit command, and not on a real cluster.
executor: cluster-generic

# PBS Professional and OpenPBS. For Torque, write nodes=1:ppn={threads},mem={resources.mem_mb}mb in place of select=….
cluster-generic-submit-cmd: qsub -V -N rwb -j oe -o .snakemake/log/ -l select=1:ncpus={threads}:mem={resources.mem_mb}mb -l walltime=$(({resources.runtime} * 60))
cluster-generic-cancel-cmd: qdel

# LSF. bsub prints a sentence, from which sed takes the job's number.
# cluster-generic-submit-cmd: bash -o pipefail -c 'bsub -J rwb -o .snakemake/log/%J.out -n {threads} -M {resources.mem_mb}MB -R "rusage[mem={resources.mem_mb}MB]" -W {resources.runtime} "$0" | sed -n "s/^Job <\([0-9]*\)>.*/\1/p"'
# cluster-generic-cancel-cmd: bkill

# SGE. Do not ask for h_vmem: it limits virtual memory, of which a job maps more than it uses.
# cluster-generic-submit-cmd: qsub -terse -V -cwd -S /bin/sh -N rwb -j y -o .snakemake/log/ -l mem_free={resources.mem_mb}M -l h_rt=$(({resources.runtime} * 60))
# cluster-generic-cancel-cmd: qdel

jobs: 100
retries: 2 # each with twice the memory and time
latency-wait: 60
local-cores: 2 # of the login node, for downloads, tables and figures
rerun-incomplete: true
scheduler: greedy
