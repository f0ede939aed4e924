PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet
COMPILERS := tests/minizinc/compilers
KERNEL_TESTS := tests/propagation tests/engines/backtracking tests/engines/learning tests/engines/local \
	tests/simplex tests/relaxation tests/engines/relaxation tests/heuristics/test_relaxed.py \
	tests/engines/neighbourhoods/test_decisions.py tests/search/parallel/test_facts.py tests/search/test_audit.py \
	tests/heuristics/test_vsids.py tests/heuristics/test_annotated.py tests/heuristics/test_central.py \
	tests/test_planted.py

.PHONY: demo test lint docs build sanitize clean

demo: build
	$(BIN)/python examples/demo.py

test: build .venv/dev $(if $(shell command -v npm),$(COMPILERS)/node_modules/.package-lock.json)
	@command -v minizinc >/dev/null || echo "minizinc is not installed, so the tests that need it are skipped"
	@command -v npm >/dev/null || echo "Node and npm are not installed, so the tests with MiniZinc 2.8 to 2.10 are skipped"
	$(BIN)/python -m pytest -n auto --dist loadfile

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict -p mabsolve
	$(BIN)/lint-imports

# The API reference imports the package. The pages' examples are run by the tests in tests/docs.
docs: build .venv/dev
	$(BIN)/mkdocs build --strict
	@echo "Open build/site/index.html"

# Only what changed is compiled again, and what has lost its source goes. Bytecode is written now, in case Python is
# told not to write it.
build: .venv/installed
	@for built in $$(find mabsolve -name '*.so'); do grep -qsx 'import cython' $${built%%.*}.py || rm $$built; done
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/python -m compileall -q mabsolve

# The kernel uses raw pointers, so its tests run again on a copy built with AddressSanitizer (needs GCC).
sanitize: build .venv/dev
	mkdir -p build/sanitized
	tar -c --exclude='*.so' --exclude=__pycache__ --exclude=node_modules mabsolve tests setup.py pyproject.toml \
		README.md LICENSE build/mabsolve | tar -x -C build/sanitized
	cd build/sanitized && MABSOLVE_CFLAGS="-O0 -fsanitize=address" \
		../../$(BIN)/python setup.py --quiet build_ext --inplace
	cd build/sanitized && ASAN_OPTIONS=detect_leaks=0:malloc_context_size=0:quarantine_size_mb=32 \
		LD_PRELOAD="$$(gcc -print-file-name=libasan.so)" \
		../../$(BIN)/python -m pytest -q -n auto $(KERNEL_TESTS)

clean:
	rm -rf build dist *.egg-info .venv/installed .venv/dev
	find mabsolve -name '*.so' -delete

# An editable install would compile everything afresh in a temporary folder, so `build` does it instead.
.venv/installed: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) "setuptools>=77" "Cython>=3.1"
	MABSOLVE_SKIP_KERNEL=1 $(PIP) --no-build-isolation --editable .
	touch $@

$(COMPILERS)/node_modules/.package-lock.json: $(COMPILERS)/package-lock.json
	cd $(COMPILERS) && npm ci --ignore-scripts --no-audit --no-fund

.venv/dev: .venv/installed
	MABSOLVE_SKIP_KERNEL=1 $(PIP) --no-build-isolation --editable ".[dev]"
	touch $@
