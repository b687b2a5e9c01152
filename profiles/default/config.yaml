# Snakemake applies this profile by itself, and looks for it only here, beside the Snakefile.
# Redo the jobs that a killed run left unfinished, rather than stop and ask.
rerun-incomplete: true
# The jobs are few and alike, so solving a linear program to order them only costs time.
scheduler: greedy
