PYTHON ?= python3
BIN := .venv/bin
PACKAGES := models fmus orchestrator scenarios
BENCHMARKS ?= step_cost whole_run first_run calibration_cost master_cost peer_solvers line_length pantograph_speed vehicle_and_wind studies table_size route_results route_length route_workers
# BLAS threads only spin on these small products, and starve parallel tests.
export OPENBLAS_NUM_THREADS = 1

.PHONY: demo test lint bench validate validate-studies docs check-install check-native check-windows check-bounds browser kernels bytecode

demo: .venv/installed
	$(BIN)/pantolink run crosswind --out results/crosswind

test:
	$(MAKE) -j 3 browser lint kernels
	$(BIN)/pytest -q -n auto --maxprocesses 4 -m "not long"

# mypy cannot follow the mapping of four folders into one namespace, so it reads links to them.
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p build/typing/pantolink
	for package in $(PACKAGES); do ln -sfn ../../../$$package build/typing/pantolink/$$package; done
	MYPYPATH=build/typing $(BIN)/mypy -p pantolink
	PYTHONPATH=build/typing $(BIN)/lint-imports --no-logo

# The pages are tested in Chromium. Without it, those tests are skipped.
browser:
	@command -v chromium || command -v chromium-browser || command -v google-chrome || \
	{ [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -qq -y --no-install-recommends chromium >/dev/null; } || \
	echo "Install Chromium to test the pages too"

# Only one process compiles at a time, so this goes best beside the other preparations.
kernels: .venv/installed-dev bytecode
	$(BIN)/pantolink run gusty-crosswind --set duration=0.01 --out build/warm-up >/dev/null

# As pip does for a real install. Python may be set to store none, which slows every start.
bytecode: | $(BIN)/python
	$(BIN)/python -m compileall -q $(PACKAGES)

check-install: .venv/installed-dev
	$(BIN)/pytest -q tests/check_installs.py

# Native FMUs in other hosts. The test under valgrind is skipped where that is missing.
check-native: .venv/installed-native
	$(BIN)/pytest -q tests/fmus/test_native_hosts.py -m "not wine"

check-windows: .venv/installed-native
	@command -v wine || { echo "Install Wine to run the Windows binaries"; exit 1; }
	$(BIN)/pytest -q tests/fmus/test_native_hosts.py -m wine

# The oldest Python that is supported makes the strictest check.
check-bounds:
	$(PYTHON) tests/check_bounds.py

# Every benchmark runs, and a missed target fails at the end.
bench: .venv/installed-bench bytecode
	status=0; for name in $(BENCHMARKS); do $(BIN)/python benchmarks/$$name.py || status=1; done; exit $$status

validate: .venv/installed-dev
	$(BIN)/pytest -q -m "long and not wine"
	PYTHONPATH=tests $(BIN)/python tests/validation/figures.py

# STUDIES may name some of that script's functions, such as optimisation.
validate-studies: .venv/installed-dev
	PYTHONPATH=tests $(BIN)/python tests/validation/study_figures.py build/studies $(STUDIES)

docs: .venv/installed
	$(BIN)/python docs/make_reference.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/installed-bench: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[bench]"
	touch $@ .venv/installed

.venv/installed-native: .venv/installed-dev
	$(BIN)/python -m pip install -q -e ".[native]"
	touch $@

# qfmu, an independent FMU exporter for the tests, pins old versions of libraries that it runs without.
.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[dev]"
	$(BIN)/python -m pip install -q --no-deps qfmu==0.2.9
	touch $@ .venv/installed
