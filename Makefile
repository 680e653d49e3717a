# Each target sets up .venv by itself. It needs Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
# The tools are installed uncompiled, and Python compiles the few modules that are used.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint benchmark install pins

demo: .venv/.product
	$(BIN)/pumpbook demo

test: .venv/.development
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile --no-loadscope-reorder

lint: .venv/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --num-workers=auto
	$(BIN)/lint-imports

benchmark: .venv/.development
	$(BIN)/python -m benchmarks.pipeline

install: .venv/.product

# After a change of dependencies: install them, then pin what is installed.
pins:
	$(PIP) install --editable ".[dev]"
	$(BIN)/python -m pip list --format=freeze --exclude=pumpbook --exclude=pip --exclude=setuptools > constraints.txt

# The pip that comes with Python 3.11 takes twice as long to install the rest.
$(BIN)/python:
	$(PYTHON) -m venv .venv
	$(PIP) install --upgrade pip

.venv/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) install --constraint constraints.txt --editable .
	touch $@

.venv/.development: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) install --no-compile --constraint constraints.txt --editable ".[dev]"
	touch $@ .venv/.product
