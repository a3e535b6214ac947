PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: book test browser-test lint benchmarks requirements clean

book: $(READY)
	$(BIN)/snowlib build $(OPTIONS)

test: $(READY)
	SNOWLIB_OFFLINE=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadscope

# Needs Chromium, and the site that `make book` builds.
browser-test: $(READY)
	$(BIN)/pytest tests/browser/test_site.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The peers of benchmarks/refits.py also need R with evd and quantreg.
benchmarks: $(READY)
	$(BIN)/python -m pip install --quiet --constraint requirements.txt --editable ".[benchmarks]"
	$(BIN)/python -m benchmarks

# Needs uv.
requirements:
	uv pip compile --universal --python-version 3.11 --extra test --no-header --no-annotate pyproject.toml -o requirements.txt

clean:
	rm -rf _build

$(READY): pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@
