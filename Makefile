PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip
UV := $(shell command -v uv 2>/dev/null)
INSTALL := $(if $(UV),uv pip install --quiet --python $(BIN)/python,$(PIP) install --quiet --no-compile)
SUITABLE := import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))

# Compiling every installed module takes minutes, so Python compiles and keeps those that are used.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test quick pytest lint benchmark

run: .venv/.installed
	$(BIN)/python -m experiments.run solver=aco,tabu puzzle=K196c100.2

# A worker takes a whole file at a time, in the order that tests/schedule.py gives.
WORKERS ?= 2
PYTEST := $(BIN)/pytest -q -n $(WORKERS) --dist loadfile --no-loadscope-reorder

# Lint runs beside the tests, and so uses the time in which a worker waits for a kernel.
test: .venv/.installed-dev
	@$(MAKE) --no-print-directory --jobs 2 lint pytest

quick: .venv/.installed-dev
	$(BIN)/ruff check .
	$(PYTEST) -m "not slow" --hypothesis-profile quick

pytest: .venv/.installed-dev
	$(PYTEST)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# TREES names a table of public instances; docs/reference/performance.md describes it.
TREES ?= $(if $(TABUACO_DATA),$(wildcard $(TABUACO_DATA)/../trees.tsv))

benchmark: .venv/.installed-dev
	$(INSTALL) -e '.[peers]'
	$(BIN)/python -m experiments.benchmark
	$(BIN)/python -m experiments.benchmark_calls
	$(BIN)/python -m experiments.benchmark_trees $(TREES)
	$(BIN)/python -m experiments.benchmark_ants $(TREES)

$(BIN)/python:
	@$(PYTHON) -c '$(SUITABLE)' 2>/dev/null || { \
	  echo "tabuaco needs Python 3.11 to 3.14, but '$(PYTHON)' is: $$($(PYTHON) --version 2>&1)."; \
	  echo "Name a suitable one, as in: make run PYTHON=python3.12"; exit 1; } >&2
	$(if $(UV),uv venv --quiet --seed --python "$$(command -v $(PYTHON))",$(PYTHON) -m venv) .venv || { rm -rf .venv; exit 1; }

# Where pcst_fast cannot be built, all but solver=gw still works.
.venv/.installed: pyproject.toml | $(BIN)/python
	$(INSTALL) -e '.[baselines]' || $(INSTALL) -e .
	@touch $@

# uv installs the tests' many packages far faster than pip. But it ignores pip's settings, so it is
# fetched only if these name no index of their own, and pip takes over if it fails.
HAS_OWN_INDEX := $(PIP) config list | grep -qE '\.(index-url|no-index)='
FETCH_UV := ! $(HAS_OWN_INDEX) && $(PIP) install --quiet uv
INSTALL_BY_FETCHED_UV := $(FETCH_UV) && $(BIN)/uv pip install --quiet --python $(BIN)/python

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(if $(UV),,$(INSTALL_BY_FETCHED_UV) -e '.[dev]' ||) $(INSTALL) -e '.[dev]'
	@touch .venv/.installed $@
