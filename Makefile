PYTHON ?= python3
VENV := .venv
ENCODER := $(VENV)/encoder
LOWEST := $(VENV)/lowest
PIP := $(VENV)/bin/pip install --quiet --constraint envs/requirements.txt
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)
TELLING := tests/runs/test_round_trip.py tests/runs/test_given_back.py \
	tests/data/test_formats.py tests/data/test_values.py tests/data/test_citations.py \
	tests/runs/test_text_and_cells_pages.py tests/test_docstrings.py \
	tests/data/test_cells.py tests/method/test_graphs.py \
	tests/labelling/test_saved_files.py::test_an_old_record_saved_during_a_sitting_loses_no_answer \
	tests/test_releases.py::test_an_earlier_model_predicts_what_it_did \
	tests/labelling/test_answers.py::test_the_workflow_takes_answers_typed_into_its_sheet

.PHONY: run setup peers encoder browser test lint test-install test-lowest test-encoder test-cluster benchmark accuracy pins

run: setup  ## the paper's tables and figures
	snakemake --cores 8

setup: $(VENV)/.installed

peers: $(VENV)/.peers  ## the rival libraries and the suite's tables; their tests skip without

encoder: $(ENCODER)/.installed  ## that extra, with the CPU build of PyTorch, in an environment apart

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

test-lowest:  ## a few tests of each kind of work, on the oldest releases that are allowed
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python envs/lowest.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/pip install --quiet uv
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST)/bin/python \
		--constraint $(LOWEST)/constraints.txt --editable '.[cells,text]' hypothesis pytest
	$(LOWEST)/bin/pytest $(TELLING)

test-encoder: encoder  ## the real loading code, on a tiny model that the test makes
	$(ENCODER)/bin/python -c 'import sentence_transformers'
	$(ENCODER)/bin/pytest tests/data/test_sentences.py

test-cluster: setup  ## needs root and Debian; starts two Slurm nodes on loopback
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

# transformers needs an older tokenizers than the pins have.
$(ENCODER)/.installed: pyproject.toml envs/requirements.txt envs/encoder.txt
	$(PYTHON) -m venv $(ENCODER)
	grep -v '^tokenizers==' envs/requirements.txt > $(ENCODER)/constraints.txt
	$(ENCODER)/bin/pip install --quiet --constraint $(ENCODER)/constraints.txt \
		--requirement envs/encoder.txt --editable '.[encoder,text]' pytest
	touch $@
