# Each target sets up what it needs in .venv. Only Python 3.11+ and make are required.
PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest
# `make test VERSIONS=lowest` puts every dependency at the lowest version that pyproject.toml allows.
TEST_VENV := $(if $(filter lowest,$(VERSIONS)),$(LOWEST),.venv)
CLIENTS := tests/clients
PIP_INSTALL := pip install --quiet --disable-pip-version-check

.PHONY: demo test lint bench-setup
.PRECIOUS: .venv/has-%

demo: .venv/has-demo
	$(BIN)/panelline demo $(ARGS)

test: $(TEST_VENV)/has-test $(CLIENTS)/node_modules/installed
	$(TEST_VENV)/bin/python -m agent.report.compiling
	$(TEST_VENV)/bin/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench-setup: .venv/has-bench

$(BIN)/pip $(LOWEST)/bin/pip: %/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit("panelline needs Python 3.11 or newer: make PYTHON=..." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $*

.venv/has-%: pyproject.toml | $(BIN)/pip
	@echo "Installing panelline[$*] into .venv"
	$(BIN)/$(PIP_INSTALL) --editable ".[$*]"
	@touch $@

# Without npm the two tests that use these are skipped. A lock file would name the registry that was used.
$(CLIENTS)/node_modules/installed: $(CLIENTS)/package.json
	@if command -v npm >/dev/null; then \
	  echo "Installing Node-RED and Eclipse Tahu's client into $(CLIENTS), for the tests"; \
	  (cd $(CLIENTS) && npm install --no-package-lock --ignore-scripts --omit=optional --no-audit --no-fund \
	    --no-update-notifier --loglevel=error) && touch $@; \
	fi

$(LOWEST)/has-test: pyproject.toml .ci/lowest.py | $(LOWEST)/bin/pip
	@echo "Installing panelline[test] into $(LOWEST), at the lowest versions"
	$(LOWEST)/bin/python .ci/lowest.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/$(PIP_INSTALL) --constraint $(LOWEST)/constraints.txt --editable ".[test]"
	@touch $@
