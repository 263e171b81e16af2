PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed
# Jupyter finds its kernel and its subcommands on the path.
export PATH := $(abspath $(BIN)):$(PATH)

.PHONY: book lab refresh test lint handout test-all bench clean
.NOTPARALLEL:

book: $(READY)
	@$(BIN)/python book/_tools/check_jupyter_book.py
	$(BIN)/jupyter-book build . --all -W -n --keep-going

lab: $(READY)
	$(BIN)/jupyter lab notebooks/01_introduction.ipynb

refresh: $(READY)
	$(BIN)/jupyter nbconvert --to notebook --execute --inplace \
		--ExecutePreprocessor.record_timing=False --CoalesceStreamsPreprocessor.enabled=True \
		$(or $(NOTEBOOKS),notebooks/*.ipynb)

test: $(READY)
	$(BIN)/pytest tests --ignore=tests/release
	$(BIN)/pytest --nbval --nbval-current-env --durations=5 notebooks

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

handout: $(READY)
	@$(BIN)/python book/_tools/check_jupyter_book.py
	$(BIN)/python book/_tools/build_handouts.py

test-all: test book handout
	$(BIN)/pytest tests/release

bench: $(READY)
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[bench]"
	$(BIN)/python -m benchmarks $(ONLY)

clean:
	rm -rf _build build dist

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[book,dask,lab,test]"
	touch $@
