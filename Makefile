PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint test-install test-lowest test-fluids test-slurm benchmark docs validation

run: .venv/.installed
	$(BIN)/moorc run problems/waste-heat.toml

test: lint
	$(BIN)/pytest --numprocesses 2

lint: .venv/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test-install: .venv/.installed-test
	$(BIN)/pytest -m install

test-lowest: .venv/.installed
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/lowest
	$(BIN)/uv pip install --quiet --python .venv/lowest --resolution lowest-direct --editable .
	$(BIN)/uv pip freeze --quiet --python .venv/lowest --exclude-editable > .venv/lowest/bounds.txt
	$(BIN)/uv pip install --quiet --python .venv/lowest --constraint .venv/lowest/bounds.txt --editable ".[test]"
	.venv/lowest/bin/pytest --numprocesses 2

test-fluids: .venv/.installed-test
	$(BIN)/pytest -m every_fluid

test-slurm: .venv/.installed-test
	scripts/with_slurm.sh $(BIN)/pytest -m slurm

docs: .venv/.installed
	$(BIN)/python scripts/write_reference.py

validation: .venv/.installed
	$(BIN)/python -m scripts.write_validation

benchmark: .venv/.installed-test
	$(BIN)/python -m pip install --quiet --editable ".[benchmark]"
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.installed-test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[test]"
	touch $@ .venv/.installed
