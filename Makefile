PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs benchmark

demo: .venv/installed
	$(BIN)/teplinalg demo

# The tests start many processes, which share their bytecode, and leave no core to threads of BLAS.
# The files are handed out in the order that tests/conftest.py gives.
test: .venv/installed-dev
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 \
		$(BIN)/python -m pytest -q -rs -n 2 --dist loadfile --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/installed-dev
	rm -rf build/site
	$(BIN)/python docs/site/build.py build/site
	@echo "Open build/site/index.html in a browser."

benchmark: .venv/installed
	$(BIN)/pip install --quiet --editable '.[benchmark]'
	$(BIN)/python benchmarks/one_word.py
	$(BIN)/python benchmarks/orders.py
	$(BIN)/python benchmarks/startup.py
	$(BIN)/python benchmarks/files.py
	$(BIN)/python benchmarks/interrupts.py
	$(BIN)/python benchmarks/batches.py
	$(BIN)/python benchmarks/kernels.py
	$(BIN)/python benchmarks/peers.py
	$(BIN)/python benchmarks/linear_algebra.py
	$(BIN)/python benchmarks/rules.py
	$(BIN)/python benchmarks/verified_peers.py
	$(BIN)/python benchmarks/evolution.py
	$(BIN)/python benchmarks/covariance.py
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/soft.py
	$(BIN)/python benchmarks/real_codes.py
	$(BIN)/python benchmarks/error_curves.py
	$(BIN)/python benchmarks/limits.py
	$(BIN)/python benchmarks/law_range.py
	$(BIN)/python benchmarks/packets.py
	$(BIN)/python benchmarks/explorer_clicks.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/installed
