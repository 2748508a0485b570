# Each target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin

# To install quickly, pip compiles no module. So each must keep its bytecode when it is first used.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: example test crossings lint docs notebooks benchmarks

example: .venv/installed-xlsx
	@$(BIN)/relideal solve examples/huang-8.toml

test: .venv/installed-test
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

# Every measure, with every kind of law and of system, in every mode; and the long seeded tests.
crossings: .venv/installed-test
	$(BIN)/python -m pytest -n auto --maxprocesses 4 -m long

# mypy must see the source under its installed name.
lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p .venv/typed/relideal
	for part in __init__.py algebra systems reliability; do ln -sfn ../../../$$part .venv/typed/relideal/$$part; done
	cd .venv/typed && ../bin/mypy --config-file ../../pyproject.toml -p relideal

# A broken link is a warning, and a warning fails the build.
docs: .venv/installed-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --keep-going --fresh-env -c docs . build/site

notebooks: .venv/installed-notebooks
	$(BIN)/jupyter lab notebooks

benchmarks: .venv/installed-peers
	$(BIN)/python benchmarks/compare.py $(ARGS)

.venv/installed-%: pyproject.toml setup.py algebra/diagrams/kernel.py algebra/diagrams/kernel.pxd
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --editable ".[$*]"
	touch $@
