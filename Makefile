PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: run test test-quick install lint bench

run: install
	$(BIN)/python manage.py demo --port $(PORT)

test: .venv/dev-installed
	$(BIN)/python -m pytest -n auto --dist worksteal $(ARGS)

test-quick: .venv/dev-installed
	$(BIN)/python -m pytest -n auto --dist worksteal --quick $(ARGS)

install: .venv/installed

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m tools.released_names

bench: .venv/dev-installed
	$(BIN)/python -m benchmarks $(ARGS)

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	$(BIN)/python -m compileall -q $(dir $(wildcard */__init__.py))
	@touch $@

.venv/dev-installed: requirements-dev.txt .venv/installed
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	@touch $@
