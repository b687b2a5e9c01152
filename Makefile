PYTHON ?= python3
VENV := .venv
PIP := $(VENV)/bin/pip install --quiet --constraint envs/requirements.txt
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)

.PHONY: run setup peers browser test lint test-install test-cluster benchmark accuracy pins

run: setup  ## the paper's tables and figures
	snakemake --cores 8

setup: $(VENV)/.installed

peers: $(VENV)/.peers  ## the rival libraries and the suite's tables; their tests skip without

browser:  ## Chromium, for the tests of the pages; installing it needs root and Debian
	command -v chromium >/dev/null || { apt-get update -qq && \
		DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium; }

test: setup
	pytest --numprocesses 2 --dist worksteal

lint: setup
	ruff check .
	ruff format --check .
	mypy
	snakefmt --check Snakefile workflow
	snakemake --lint

test-install: setup  ## installs a wheel, a git URL and the conda file's packages
	pytest -m install

test-cluster: setup  ## needs root and Debian; starts a one-node Slurm on loopback
	$(PIP) --editable '.[slurm]'
	pytest -m cluster

benchmark: peers  ## speed and memory; needs Debian's dataset-fashion-mnist
	python -m benchmarks $(ONLY)

accuracy: peers  ## the accuracy suite; DATA is the folder of its further data sets
	snakemake benchmark --cores all $(if $(DATA),--config suite_data='$(DATA)')

pins:  ## rewrites the pins from the newest releases
	$(PYTHON) -m venv --clear $(VENV)
	$(VENV)/bin/pip install --quiet --editable '.[dev]'
	$(VENV)/bin/pip freeze --exclude-editable > envs/requirements.txt
	$(VENV)/bin/python envs/write_conda.py

$(VENV)/.installed: pyproject.toml envs/requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(PIP) --editable '.[dev]'
	touch $@

$(VENV)/.peers: $(VENV)/.installed
	$(PIP) --editable '.[peers]'
	touch $@
