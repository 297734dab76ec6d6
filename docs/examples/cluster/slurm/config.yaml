# A Snakemake 7 profile for Slurm. `sbatch --wait` returns the job's own exit
# code, so a job that Slurm kills fails the workflow, with no accounting database.
cluster-sync: >-
  mkdir -p logs &&
  sbatch --wait --parsable --job-name bnpipe-{rule} --cpus-per-task {threads}
  --mem {resources.mem_mb} --time {resources.runtime} --output logs/{rule}-%j.log
default-resources:
  - mem_mb=4000
  - runtime=60
jobs: 50
latency-wait: 60
rerun-incomplete: true
