PYTHON ?= python3
BIN := .venv/bin
SOURCES := $(shell find tnd_core -name '*.py')
WINE_PACKAGES := wine wine64 binutils-mingw-w64-x86-64

.PHONY: run test quick lint benchmarks pictures docs requirements browser windows test-windows wine

run: .venv/compiled
	$(BIN)/python -m streamlit run dashboard.py

test: .venv/compiled .venv/dev browser
	$(BIN)/python -m pytest

quick: .venv/compiled .venv/dev
	$(BIN)/python -m pytest -q -n auto -m "not slow"

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

benchmarks: .venv/compiled .venv/dev browser
	for name in methods targets scaling districts lines journeys improving streets meanings reading dashboard starting; do $(BIN)/python -m benchmarks.$$name || exit; done

pictures: .venv/compiled .venv/dev browser
	$(BIN)/python -m docs.take_pictures

docs: .venv/installed
	$(BIN)/python -m docs.make_api

requirements: .venv/dev
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-annotate --custom-compile-command "make requirements" \
		pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-annotate --custom-compile-command "make requirements" \
		pyproject.toml --extra dev -c requirements.txt -o requirements-dev.txt
	$(BIN)/python -m windows.wheels

windows: .venv/dev wine
	$(BIN)/python -m windows.build

test-windows: windows browser
	$(BIN)/python -m pytest -s windows/checks
	$(BIN)/python -m windows.starts
	$(BIN)/python -m windows.suite

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -r requirements.txt
	$(BIN)/python -m pip install -q --no-deps -e .
	touch $@

.venv/dev: .venv/installed requirements-dev.txt
	$(BIN)/python -m pip install -q -r requirements-dev.txt
	touch $@

.venv/compiled: .venv/installed $(SOURCES)
	$(BIN)/python -m compileall -q tnd_core tnd_app
	$(BIN)/python -m tnd_app.precompile
	touch $@

browser: .venv/dev
	@if $(BIN)/python -c "import sys, tests.browser as b; sys.exit(not b.installed_browser())"; then :; \
	elif [ "$$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release; then \
		apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium; \
	else $(BIN)/python -m playwright install --with-deps chromium; fi

wine:
	@command -v micromamba >/dev/null || { echo "Install micromamba first: see docs/development.md."; exit 1; }
	@if [ -x /usr/lib/wine/wine64 ] && command -v x86_64-w64-mingw32-ld >/dev/null; then :; \
	elif [ "$$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release; then apt-get update -qq && \
		DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $(WINE_PACKAGES); \
	else echo "Install Debian's $(WINE_PACKAGES) first."; exit 1; fi
