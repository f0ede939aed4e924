PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet
COMPILERS := tests/minizinc/compilers
KERNEL_TESTS := tests/propagation tests/engines/backtracking tests/engines/learning tests/engines/local \
	tests/simplex tests/relaxation tests/engines/relaxation tests/heuristics/test_relaxed.py \
	tests/engines/neighbourhoods/test_decisions.py tests/search/parallel/test_facts.py tests/search/test_audit.py \
	tests/heuristics/test_vsids.py tests/heuristics/test_annotated.py tests/heuristics/test_central.py \
	tests/test_planted.py

.PHONY: demo test lint docs build kernel sanitize wheel try-wheel cross wine oldest clean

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

# The libraries are installed while the kernel compiles.
build: .venv/tools
	@$(MAKE) --no-print-directory --jobs 2 kernel .venv/installed

# Only what changed is compiled again. Bytecode is written now, in case Python is told not to write it.
kernel: .venv/tools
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

# One wheel for every Python from 3.11 on, in dist/. It is built from the source distribution, as users would.
wheel: .venv/packaging
	rm -rf dist
	$(BIN)/python -m build --outdir dist/plain
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair --wheel-dir dist dist/plain/*.whl
	$(BIN)/abi3audit --strict --summary dist/*.whl

# These three take the wheel that is in dist/, and get their Pythons with micromamba.
try-wheel:
	platforms/try_wheel.sh 3.11 3.15

cross: build .venv/packaging
	$(PIP) ziglang
	$(BIN)/python platforms/cross_compile.py win-64 osx-arm64

wine:
	platforms/try_on_wine.sh

# The tests, with the oldest versions that pyproject.toml allows. Those of CPMpy, PyCSP3 and the docs need more packages.
oldest: build
	$(PYTHON) -m venv --clear build/oldest
	MABSOLVE_SKIP_KERNEL=1 build/oldest/bin/python -m pip install --quiet --editable . \
		dratify lxml pandas pytest pytest-xdist --constraint platforms/oldest.txt
	build/oldest/bin/python -m pytest -q -n auto --dist loadfile \
		$(addprefix --ignore=tests/,cpmpy docs formats/test_other_readers.py test_pycsp3.py)

clean:
	rm -rf build dist *.egg-info .venv/tools .venv/installed .venv/dev .venv/packaging
	find mabsolve -name '*.so' -delete

.venv/tools: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) "setuptools>=77" "Cython>=3.3,<3.4"
	touch $@

# An editable install would compile everything afresh in a temporary folder, so `kernel` does it instead.
.venv/installed: .venv/tools
	MABSOLVE_SKIP_KERNEL=1 $(PIP) --no-build-isolation --editable .
	touch $@

$(COMPILERS)/node_modules/.package-lock.json: $(COMPILERS)/package-lock.json
	cd $(COMPILERS) && npm ci --ignore-scripts --no-audit --no-fund

.venv/dev: .venv/installed
	MABSOLVE_SKIP_KERNEL=1 $(PIP) --no-build-isolation --editable ".[dev]"
	touch $@

.venv/packaging: .venv/installed
	$(PIP) abi3audit auditwheel build patchelf wheel
	touch $@
