PYTHON ?= python3
INSTANCES ?= ../shared/instances
BIN := .venv/bin
KERNELS := $(shell find lpx -name '*.pyx' -o -name '*.pxd' -o -name '*.h')

.PHONY: demo test test-versions test-lowest test-newest lint reference bench stress fuzz build clean

demo: build
	$(BIN)/lpx solve sample_instances/bakery.mps

test: build .venv/dev
	$(BIN)/pytest -q -n 2

# The tests on the lowest declared versions, and on the newest Python that is on the path.
test-versions: test-lowest test-newest

test-lowest test-newest:
	$(PYTHON) tools/other_versions.py $(@:test-%=%)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# These two need the public instances: see docs/performance.md.
reference: build .venv/dev
	$(BIN)/python -m benchmarks reference $(INSTANCES) netlib infeasible

bench: build .venv/dev
	$(BIN)/python -m benchmarks speed $(INSTANCES) $(OPTIONS)

stress: build .venv/dev
	$(BIN)/python -m benchmarks stress $(OPTIONS)

# The compiled readers under AddressSanitizer: see docs/formats.md.
fuzz: build .venv/dev
	$(BIN)/python -m tests.io.fuzz $(OPTIONS)

# Without bytecode on disk, every start of lpx would compile its modules again.
build: .venv/built
	@$(BIN)/python -m compileall -q lpx

$(BIN)/python:
	@echo "Creating the environment .venv"
	@$(PYTHON) -m venv .venv

# A change to any kernel or header compiles all kernels again.
.venv/built: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	@echo "Building lpx, which takes about a minute on two cores"
	@find lpx -name '*.so' -delete
	@$(BIN)/python tools/install.py
	@touch $@

# The name means the copy just installed. A path would compile the kernels a second time.
.venv/dev: pyproject.toml | .venv/built
	@echo "Installing the tools for tests and benchmarks"
	@$(BIN)/pip install -q 'lpx[dev]'
	@touch $@

clean:
	rm -rf .venv build dist *.egg-info
	find lpx -name '*.so' -delete
