PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# Many tests start a new Python, which would compile the package afresh if it kept no bytecode.
PYTEST_ENV = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=
IN_PARALLEL = -n 2 --dist loadfile

.PHONY: app docs demo test test-all lint benchmark bundle pictures test-install test-floors

demo: $(VENV)/.installed
	$(BIN)/fishtargets advise --example
	$(BIN)/fishtargets advise --example north-sea

app: $(VENV)/.installed
	$(BIN)/fishtargets app

test: $(VENV)/.installed-dev
	$(PYTEST_ENV) $(BIN)/pytest $(IN_PARALLEL) -m "not long"

# Every test: the quick ones, and then those marked `long`.
test-all: test
	$(PYTEST_ENV) $(BIN)/pytest -n 2 --dist worksteal -m long

lint: $(VENV)/.installed-dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

# The searchable manual, in build/manual. Any broken link or docstring fails it.
docs: $(VENV)/.installed-dev
	$(BIN)/python docs/hooks.py
	$(BIN)/mkdocs build

benchmark: $(VENV)/.installed-dev
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/advising.py
	$(BIN)/python benchmarks/accuracy.py
	$(BIN)/python benchmarks/lookups.py
	$(BIN)/python benchmarks/robustness.py
	$(BIN)/python benchmarks/promises.py
	$(BIN)/python benchmarks/judged.py
	$(BIN)/python benchmarks/fleets.py
	$(BIN)/python benchmarks/fitting.py
	$(BIN)/python benchmarks/scale.py
	$(BIN)/python benchmarks/numerics.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/solving.py
	$(BIN)/python benchmarks/evaluating.py
	$(BIN)/python benchmarks/sweeping.py
	$(BIN)/python benchmarks/reconciling.py
	$(BIN)/python benchmarks/serving.py

# The report's bundle keeps its edges, as the names of its levels are released.
TRAIN = $(BIN)/fishtargets train --workers 2 --out build/new.bundle
bundle: $(VENV)/.installed
	mkdir -p build
	$(TRAIN) --fisheries 3000000 --seed 1 --edges shipped
	$(TRAIN) --fisheries 3000000 --seed 2 --model schaefer --update build/new.bundle
	mv build/new.bundle fishtargets/data/generic.bundle
	$(TRAIN) --fisheries 1000000 --seed 3 --recipe realistic
	$(TRAIN) --fisheries 1000000 --seed 4 --recipe realistic --model schaefer --update build/new.bundle
	mv build/new.bundle fishtargets/data/realistic.bundle

# Needs Chromium.
pictures: $(VENV)/.installed-dev
	$(BIN)/python docs/pictures/make.py

# A wheel with no extras, installed and run outside the checkout.
test-install:
	set -e; away=$$(mktemp -d); trap 'rm -rf "$$away"' EXIT; \
	$(PYTHON) -m venv "$$away/venv"; \
	"$$away/venv/bin/pip" wheel --quiet --no-deps --wheel-dir "$$away" .; \
	"$$away/venv/bin/pip" install --quiet --no-compile "$$away"/*.whl; \
	cd "$$away"; venv/bin/fishtargets advise --example > advice.txt; grep Whiting advice.txt; \
	venv/bin/fishtargets export --to html --out page.html; \
	venv/bin/fishtargets starter trawl; venv/bin/fishtargets solve trawl --out solved.html; \
	venv/bin/python "$(CURDIR)/tools/fetch_app.py" venv/bin/fishtargets

# The tests, on the oldest versions that pyproject.toml allows.
test-floors: $(BIN)/python
	$(BIN)/pip install --quiet uv
	$(PYTHON) -m venv --clear .venv-floors
	$(BIN)/uv pip install --quiet --python .venv-floors --resolution lowest-direct -e ".[test]"
	$(PYTEST_ENV) .venv-floors/bin/pytest $(IN_PARALLEL)

$(BIN)/python:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'fishtargets needs Python 3.11 or later: try make PYTHON=python3.11')"
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet -e .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet -e ".[dev]"
	touch $@ $(VENV)/.installed

node_modules/.installed: package.json
	npm install --no-package-lock --no-audit --no-fund
	touch $@
