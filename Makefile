BIN := .venv/bin
UV := $(or $(shell command -v uv 2>/dev/null),.tools/bin/uv)
PORT ?= 8000
unexport PYTHONDONTWRITEBYTECODE  # the tests start many processes, and each would compile the sources again

.PHONY: run quick format test test-sqlite test-operations test-postgresql test-lowest pango lint lock translations

# $(call without,PROGRAMS,PACKAGE,TESTS): where none of the programs is there, say how to get one and leave out the
# tests that need it. Under CI=true that is an error.
without = $(if $(shell for name in $(1); do command -v $$name || true; done),,$(call absent,$(firstword $(1)) is missing. \
	Install it with: sudo apt-get install $(2))--ignore=$(3))
absent = $(if $(filter true,$(CI)),$(error $(1)),$(warning Some tests are NOT RUN: $(1)))
ON_EVERY_CORE = $(BIN)/pytest -q -n auto --maxprocesses 8 --dist worksteal
PYTEST = $(ON_EVERY_CORE) \
	$(call without,chromium chromium-headless-shell chromium-browser google-chrome,chromium,tests/browser) \
	$(call without,pdfsig,poppler-utils,tests/reports/test_signing.py) \
	$(call without,xgettext,gettext,tests/operations/test_translations.py)
ON_POSTGRESQL = $(BIN)/python tests/with_postgresql.py $(strip $(PYTEST)) -m database

run: .venv/installed
	$(BIN)/thermweb serve --demo --port $(PORT)

# Every test, and again on PostgreSQL those that are about the database itself.
# The linters keep only one core busy, so they have company.
test: .venv/installed
	@$(MAKE) --no-print-directory -j 2 lint test-operations
	@$(MAKE) --no-print-directory test-sqlite

# The tests that need no database. `make quick ONLY=tests/runs` runs those of one folder or file, database or not.
quick: .venv/installed
	$(ON_EVERY_CORE) $(ONLY) -m 'not (browser or process or real_pdf$(if $(ONLY),, or database))'

test-sqlite: pango
	$(strip $(PYTEST))

test-operations: pango
	$(ON_POSTGRESQL) tests/operations

test-postgresql: pango
	$(ON_POSTGRESQL)

# A smoke test on the lowest version of each dependency that pyproject.toml allows.
test-lowest: .venv-lowest/installed
	.venv-lowest/bin/python -m tests.lowest

pango: .venv/installed
	@$(BIN)/python -c 'import weasyprint' >/dev/null 2>&1 || \
		$(BIN)/python -c 'import sys, thermweb.common.pdf.render as pdf; sys.exit(pdf.MISSING_PANGO)'

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	THERMWEB_DATA=.mypy_cache/data $(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/djlint templates --lint --check --quiet
	$(BIN)/biome check --error-on-warnings
	! LC_ALL=C.UTF-8 grep -rnE '^.{121,}' templates static/css static/js

format: .venv/installed
	$(BIN)/ruff format .
	-$(BIN)/djlint templates --reformat --quiet
	$(BIN)/biome format --write

# makemessages writes under THERMWEB_DATA/locale, so the package stands in for a data folder.
translations: .venv/installed
	THERMWEB_DATA=thermweb THERMWEB_SECRET_KEY=- $(BIN)/thermweb makemessages --all -x de -x it --no-wrap \
		--no-location --no-obsolete -i tests -i docs
	$(BIN)/python -m tests.document_texts
	THERMWEB_DATA=thermweb THERMWEB_SECRET_KEY=- $(BIN)/thermweb translations --skip-checks compile

lock: | $(UV)
	$(UV) pip compile -q --universal --python-version 3.11 --generate-hashes --no-header --no-annotate \
		--group dev pyproject.toml -o requirements.lock
	$(UV) pip compile -q --python-version 3.11 --resolution lowest-direct --no-header --no-annotate \
		--group windows-server pyproject.toml -o tests/lowest.lock

.venv/installed: pyproject.toml requirements.lock | $(UV)
	$(UV) venv -q --allow-existing --python '>=3.11' .venv
	$(UV) pip sync -q --compile-bytecode --python .venv requirements.lock
	$(UV) pip install -q --python .venv --no-deps -e .
	touch $@

# The oldest numpy and scipy have no wheels for later Pythons.
.venv-lowest/installed: pyproject.toml tests/lowest.lock | $(UV)
	$(UV) venv -q --allow-existing --python '>=3.11,<3.13' .venv-lowest
	$(UV) pip sync -q --python .venv-lowest tests/lowest.lock
	$(UV) pip install -q --python .venv-lowest --no-deps -e .
	touch $@

.tools/bin/uv:
	@python3 -m venv .tools || { echo "Python's venv module is missing. Install it with: sudo apt-get install python3-venv"; exit 1; }
	.tools/bin/pip install -q uv
