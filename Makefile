# Each target sets up what it needs in .venv. Only Python 3.11+ and make are required.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench-setup
.PRECIOUS: .venv/has-%

demo: .venv/has-demo
	$(BIN)/panelline demo $(ARGS)

test: .venv/has-test
	@echo "Compiling the solver, unless that is done already."
	$(BIN)/python -c "import line_model; line_model.warm_up()"
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench-setup: .venv/has-bench

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("panelline needs Python 3.11 or newer: make PYTHON=..." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/pip
	@echo "Installing panelline[$*] into .venv"
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@
