# For `--sdm conda`. The pins are shared with `make setup`; gbflow itself is imported from the
# environment that runs Snakemake (see docs/cluster.md).
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
