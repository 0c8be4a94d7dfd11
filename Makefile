PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
LIBRARY := $(wildcard specs/*.spec specs/errata/*.spec)
EXAMPLES := $(wildcard examples/*.spec examples/programs/*.spec examples/proofs/*.spec)

.PHONY: demo test lint types verify-all verify-changed bench docs

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

demo: $(VENV)/installed
	$(BIN)/approxspec tour

test: $(VENV)/installed
	$(BIN)/pytest -q -n 2

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo

# The root folder is the package, and mypy needs it under the package's name.
types: $(VENV)/installed
	@links=$$(mktemp -d) && ln -s "$(CURDIR)" $$links/approxspec && cd $$links && \
	$(BIN)/mypy --config-file approxspec/pyproject.toml --cache-dir "$(CURDIR)/.mypy_cache" approxspec; \
	status=$$?; rm -r $$links; exit $$status

docs: $(VENV)/installed
	$(BIN)/python docs/library.py

bench: $(VENV)/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[bench]"
	$(BIN)/python bench/speed.py
	$(BIN)/python bench/program_speed.py
	$(BIN)/python bench/quality.py
	$(BIN)/python bench/large_pricing.py

verify-all: $(VENV)/installed
	@$(MAKE) --no-print-directory --keep-going --output-sync --jobs 2 $(LIBRARY:%=record/%) $(EXAMPLES:%=run/%)
	$(BIN)/python docs/library.py

verify-changed: $(VENV)/installed
	$(BIN)/python docs/record_runs.py --changed $(LIBRARY)
	$(BIN)/python docs/library.py

record/%:
	$(BIN)/python docs/record_runs.py $*

run/%:
	$(BIN)/approxspec run $* --plugin examples/own_code.py --time-limit 600
