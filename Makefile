PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test test-with package soak lint docs bench

demo: .venv/base
	PATH="$(CURDIR)/$(BIN):$$PATH" sh examples/demo.sh

test: .venv/dev
	$(BIN)/pytest --numprocesses 2 --dist loadgroup $(ARGS)

# Without constraints.txt, so that pip can find what goes with these versions.
test-with:
	$(PYTHON) -m venv --clear .venv-with
	.venv-with/bin/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]' $(foreach each,$(WITH),'$(each)')
	.venv-with/bin/pytest --numprocesses 2 --dist loadgroup $(ARGS)

package: .venv/dev
	GRAPHGEN_TEST_INSTALLS=wheel,sdist,git $(BIN)/pytest tests/manual/test_package.py $(ARGS)

soak: .venv/dev
	GRAPHGEN_TEST_SOAK=1 $(BIN)/pytest tests/database/test_faults*.py tests/database/test_import_folder.py $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32
	$(BIN)/lint-imports

docs: .venv/base
	$(BIN)/python scripts/model_reference.py
	$(BIN)/python scripts/performance_chart.py

bench: .venv/bench .venv/neo4j-rust-ext .venv/graphfaker
	$(BIN)/python -m benchmarks $(ARGS)

.venv/base: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "graphgen needs Python 3.11 or later. Name one with PYTHON=.")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	touch $@

.venv/dev .venv/bench: .venv/base
	$(INSTALL) --editable '.[$(@F)]'
	touch $@

# For the baseline loader alone.
.venv/neo4j-rust-ext: .venv/base
	$(INSTALL) --upgrade --target $@ neo4j-rust-ext
	touch $@

# A peer whose pandas would slow the Neo4j driver's import.
.venv/graphfaker: .venv/base
	$(PYTHON) -m venv $@
	$@/bin/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt graphfaker
	touch $@
