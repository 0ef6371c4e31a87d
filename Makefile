PYTHON ?= python3
PYTHONS ?= python3.11 python3.13
BIN := .venv/bin
READY := .venv/.installed
OLD_CLIENT := .venv/duckdb-1
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --constraint constraints.txt

.PHONY: run test test-slow fuzz kills replay installs lint bench docs install constraints

run: $(READY)
	@$(BIN)/fxtail run $(ARGS)

test: $(READY) $(OLD_CLIENT)
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not slow" $(ARGS)

test-slow: $(READY) $(OLD_CLIENT)
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m slow $(ARGS)

fuzz: $(READY)
	$(BIN)/pytest tests/fxtail/reading/test_mutations.py --numprocesses 2 --mutations 200 $(ARGS)

kills: $(READY)
	$(BIN)/pytest tests/flows/test_kills.py --kill-points 50

replay: $(READY)
	$(BIN)/pytest tests/flows/test_alert_cases.py -k replay --replay-days 366

installs: $(READY)
	$(BIN)/pytest tests/test_installs.py --pythons="$(PYTHONS)" $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports

bench: $(READY)
	$(INSTALL) --editable ".[bench]"
	$(BIN)/python -m benchmarks $(ARGS)

install: $(READY)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fxtail needs Python 3.11 or later: make PYTHON=python3.11")'
	@echo "Setting up .venv ..."
	@test -x $(BIN)/uv || { $(PYTHON) -m venv .venv && $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt uv; }
	@$(INSTALL) --editable ".[dev]"
	@touch $@

# The tests read the warehouse with an old client too, where this Python has one.
$(OLD_CLIENT): | $(READY)
	-@$(BIN)/uv pip install --quiet --python $(BIN)/python --only-binary :all: --target $@ duckdb==1.1.3

docs: $(READY)
	$(BIN)/python -m schemas.reference docs

constraints:
	echo uv | $(BIN)/uv pip compile --quiet pyproject.toml - --all-extras --universal \
		--python-version 3.11 --no-header --no-annotate --output-file constraints.txt
