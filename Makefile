PYTHON ?= python3
INSTANCES ?= ../shared/instances
BIN := .venv/bin
KERNELS := $(shell find lpx -name '*.pyx' -o -name '*.pxd' -o -name '*.h')

.PHONY: demo test lint build clean

demo: build
	$(BIN)/lpx solve sample_instances/bakery.mps

test: build .venv/dev
	$(BIN)/pytest -q -n 2

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

build: .venv/built

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/built: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	$(BIN)/pip install -q -e .
	touch $@

.venv/dev: pyproject.toml | .venv/built
	$(BIN)/pip install -q -e '.[dev]'
	touch $@

clean:
	rm -rf .venv build dist *.egg-info
	find lpx -name '*.so' -delete
