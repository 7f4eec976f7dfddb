# Each target sets up what it needs in .venv. Python 3.11 or later is the only requirement.
PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest/bin

.PHONY: run test test-lowest lint benchmark

run: .venv/installed
	$(BIN)/inahsim run fukawa-2012 --out results/fukawa-2012

# The kernels are compiled once first, or each test process would do it for itself.
test: .venv/installed-dev
	$(BIN)/python -m tests.warm_up
	$(BIN)/pytest -q -n auto --dist worksteal

test-lowest: .venv-lowest/installed
	$(LOWEST)/python -m tests.warm_up
	$(LOWEST)/pytest -q -n auto --dist worksteal $(TESTS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

benchmark: .venv/installed-peers
	$(BIN)/python -m benchmarks

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "inahsim needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	@echo "Installing inahsim and its dependencies into .venv"
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/pip
	@echo "Installing inahsim and its $* dependencies into .venv"
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@ .venv/installed

# The test tools come second, at their newest, and leave the rest as it is.
.venv-lowest/installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv-lowest
	$(LOWEST)/pip install --quiet uv
	$(LOWEST)/uv pip install --python $(LOWEST)/python --resolution lowest-direct --editable '.[cluster]'
	$(LOWEST)/uv pip install --python $(LOWEST)/python --editable '.[test]'
	@touch $@
