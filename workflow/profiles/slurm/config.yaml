# snakemake --profile workflow/profiles/slurm, or gbflow run --slurm.
# Name an account or a partition with --default-resources slurm_account=… slurm_partition=…
executor: slurm
jobs: 100
# The most cores that one submission asks for: a group of short jobs takes turns on them.
cores: 8
# Memory and time double on each retry.
retries: 3
# For outputs that reach the submitting host late over NFS.
latency-wait: 60
# squeue works without an accounting database; sacct would wait for one for ever.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
seconds-between-status-checks: 5
