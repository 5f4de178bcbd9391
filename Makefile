BIN := .venv/bin
UV := $(or $(shell command -v uv 2>/dev/null),.tools/bin/uv)
PORT ?= 8000

.PHONY: run test lint lock

run: .venv/installed
	$(BIN)/thermweb serve --demo --port $(PORT)

test: lint
	$(BIN)/pytest -q -n 2

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	THERMWEB_DATA=.mypy_cache/data $(BIN)/mypy
	$(BIN)/lint-imports

lock: | $(UV)
	$(UV) pip compile -q --universal --python-version 3.11 --generate-hashes --no-header --no-annotate \
		--group dev pyproject.toml -o requirements.lock

.venv/installed: pyproject.toml requirements.lock | $(UV)
	$(UV) venv -q --allow-existing --python '>=3.11' .venv
	$(UV) pip sync -q --compile-bytecode --python .venv requirements.lock
	$(UV) pip install -q --python .venv --no-deps -e .
	touch $@

.tools/bin/uv:
	@python3 -m venv .tools || { echo "Python's venv module is missing. Install it with: sudo apt-get install python3-venv"; exit 1; }
	.tools/bin/pip install -q uv
