PYTHON ?= python3
INSTANCES ?= ../shared/instances
BIN := .venv/bin
KERNELS := $(shell find lpx -name '*.pyx' -o -name '*.pxd' -o -name '*.h')

.PHONY: demo test lint reference bench stress fuzz build clean

demo: build
	$(BIN)/lpx solve sample_instances/bakery.mps

test: build .venv/dev
	$(BIN)/pytest -q -n 2

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# These two need the public instances: see docs/performance.md.
reference: build
	$(BIN)/python -m benchmarks.reference $(INSTANCES) netlib infeasible

bench: build .venv/dev
	$(BIN)/python -m benchmarks.speed $(INSTANCES) $(OPTIONS)

stress: build .venv/dev
	$(BIN)/python -m benchmarks.stress $(OPTIONS)

# The compiled readers under AddressSanitizer: see docs/formats.md.
fuzz: build .venv/dev
	$(BIN)/python -m tests.io.fuzz $(OPTIONS)

# Without bytecode on disk, every start of lpx would compile its modules again.
build: .venv/built
	$(BIN)/python -m compileall -q lpx

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/built: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	$(BIN)/pip install -q -e .
	touch $@

# The name means the copy just installed. A path would compile the kernels a second time.
.venv/dev: pyproject.toml | .venv/built
	$(BIN)/pip install -q 'lpx[dev]'
	touch $@

clean:
	rm -rf .venv build dist *.egg-info
	find lpx -name '*.so' -delete
