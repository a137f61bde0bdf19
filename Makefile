PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
TYPEDIFACT := $(BIN)/typedifact
FUZZ_SECONDS ?= 600
NEWEST_PYTHON ?= 3.14
UV := $(BIN)/uv --quiet
DEPENDENCIES := anyascii|black|dataclasses-json|jinja2|marshmallow|platformdirs|pypdfium2|python-stdnum|rich|typer
TEST_TOOLS := fastapi httpx2 hypothesis mypy pytest pytest-xdist ruff
PORTABLE_TESTS := tests/runtime tests/cli tests/generator/scrape tests/generator/python \
	$(addprefix tests/project/test_,pickles.py stored.py surface.py)

.DEFAULT_GOAL := help
.PHONY: help generate test pure sanitize versions check format bench conformance fuzz lock clean

help: ## List the targets
	@grep -hE '^[a-z]+:.*## ' Makefile | awk -F':.*## ' '{printf "  make %-12s %s\n", $$1, $$2}'

$(READY): pyproject.toml requirements.txt tools/build_engine.py $(wildcard runtime/typedifact/_engine/*.p[xy][ix])
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements.txt
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation -e .
	$(BIN)/python -m compileall -q -j 0 runtime generator cli generated
	@touch $@

generate: $(READY) ## Scrape spec_sources/, write generated/, and type-check it
	$(BIN)/python tools/headers.py
	$(TYPEDIFACT) generate spec_sources --out generated/unedifact
	$(BIN)/python -m compileall -q -j 0 generated
	$(BIN)/mypy generated
	@$(BIN)/python -c 'from unedifact import MESSAGES as m; print(len(m), "message classes are ready in unedifact")'

test: $(READY) ## Run the tests; TYPEDIFACT_DATA adds those on outside data
	$(BIN)/pytest -q -n auto --dist worksteal

pure: $(READY) ## Run the runtime's tests without the compiled engine
	TYPEDIFACT_PURE=1 $(BIN)/pytest -q -n auto --dist worksteal tests/runtime tests/project/test_stored.py

sanitize: $(READY) ## Run the engine's tests under AddressSanitizer; needs gcc
	$(BIN)/python tools/sanitize.py -m pytest -q -n auto tests/runtime/engine

versions: $(READY) ## Test with the lowest dependencies that pyproject.toml allows, and on Python 3.14
	$(UV) venv --clear --python $(BIN)/python build/lowest
	$(UV) pip install --python build/lowest --resolution lowest-direct -r pyproject.toml
	$(BIN)/uv pip freeze --python build/lowest | grep -iE '^($(DEPENDENCIES))==' > build/lowest.txt
	$(UV) pip install --python build/lowest -c build/lowest.txt $(TEST_TOOLS) -e .
	build/lowest/bin/python tools/drift.py
	build/lowest/bin/pytest -q -n auto --dist worksteal $(PORTABLE_TESTS)
	$(UV) venv --clear --python $(NEWEST_PYTHON) build/newest
	$(UV) pip install --python build/newest -c requirements.txt $(TEST_TOOLS) -e .
	build/newest/bin/python tools/drift.py
	build/newest/bin/pytest -q -n auto --dist worksteal $(PORTABLE_TESTS)

check: $(READY) ## Run ruff, black, mypy, the import rules and the drift check
	$(BIN)/ruff check .
	$(BIN)/black --check --quiet .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python tools/drift.py
	$(BIN)/python tools/headers.py --check

format: $(READY) ## Sort imports and format the hand-written code
	$(BIN)/ruff check --select I --fix --exclude generated .
	$(BIN)/black --quiet --extend-exclude /generated/ .

bench: $(READY) ## Measure against pydifact; TYPEDIFACT_DATA adds real files and the generator
	$(BIN)/python benchmarks/run.py

conformance: $(READY) ## Generate four whole releases and exercise every message; needs TYPEDIFACT_DATA
	$(BIN)/python tools/conformance.py

fuzz: $(READY) ## Run atheris on the reader, the engine, the scrapers and the guide reader, FUZZ_SECONDS each
	$(BIN)/pip install --quiet --disable-pip-version-check atheris==3.0.0
	$(BIN)/python tools/fuzz.py reader $(FUZZ_SECONDS)
	$(BIN)/python tools/fuzz.py receive $(FUZZ_SECONDS)
	$(BIN)/python tools/fuzz.py engine $(FUZZ_SECONDS)
	$(BIN)/python tools/sanitize.py tools/fuzz.py engine replay
	$(BIN)/python tools/fuzz.py scrapers $(FUZZ_SECONDS)
	$(BIN)/python tools/fuzz.py guides $(FUZZ_SECONDS)

lock: ## Pin the newest versions of requirements.in
	$(PYTHON) -m venv --clear build/lock
	build/lock/bin/pip install --quiet --upgrade -r requirements.in .
	build/lock/bin/pip freeze --all --exclude pip --exclude typedifact > requirements.txt

clean: ## Remove the virtual environment, the engine and the caches
	rm -rf runtime/typedifact/_engine/*.so .venv build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache
