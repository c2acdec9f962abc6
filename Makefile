PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --constraint requirements.lock

.PHONY: run ui test lint docs bench lock

run: .venv/runtime.stamp
	$(BIN)/cosf run

ui: .venv/runtime.stamp
	$(BIN)/cosf ui

# The tests start many processes, each of which would compile the source where Python keeps no bytecode.
test: .venv/dev.stamp
	$(BIN)/python -m compileall -q cosf cos_dagster report studies etl sql solver
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/dev.stamp
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs . site

bench: .venv/dev.stamp
	$(BIN)/python -m benchmarks $(ONLY)

lock: $(BIN)/uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header --no-annotate \
		pyproject.toml -o requirements.lock

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

.venv/runtime.stamp: pyproject.toml requirements.lock | $(BIN)/uv
	$(INSTALL) --editable .
	touch $@

.venv/dev.stamp: pyproject.toml requirements.lock | $(BIN)/uv
	$(INSTALL) --editable ".[dev]"
	touch $@ .venv/runtime.stamp
