# The comparison with other tools, and checks on the repository's Python. The Makefile
# includes this from the repository's root. bench/README.md describes the variables.

.PHONY: bench lint-python

PYTHON ?= python3
MPIRUN ?= mpirun

# $(call python-with,MODULES,VENV) is a PYTHON from the command line that has the
# modules already, or else that of a virtual environment under build/.
python-has = $(shell $(PYTHON) -c 'import importlib.util as u; print("y" * all(map(u.find_spec, "$1".split())))')
python-with = $(if $(and $(filter command,$(origin PYTHON)),$(call python-has,$1)),$(PYTHON),build/venv/$2/bin/python)
venv-of = $(patsubst %/bin/python,%/installed,$(filter build/venv/%,$1))

BENCH_PYTHON := $(call python-with,numpy numba jax matplotlib,bench)
LINT_PYTHON := $(call python-with,numpy ruff mypy,lint)

build/venv/%/installed: bench/requirements-%.txt
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --only-binary :all: -r $<
	touch $@

BENCH_MPI := $(and $(findstring mpi,$(or $(ONLY),mpi)),$(shell command -v $(firstword $(MPIRUN))),$(shell command -v $(firstword $(MPICC))))

bench: build $(call venv-of,$(BENCH_PYTHON)) $(if $(BENCH_MPI),mpi)
	$(BENCH_PYTHON) -m bench $(strip $(if $(ONLY),--only "$(ONLY)") $(if $(filter-out 0,$(QUICK)),--quick) \
	  $(if $(BASELINE),--baseline "$(BASELINE)") $(if $(BENCH_MPI),--mobgpu-mpi $(MPI_BINARY) --mpirun "$(MPIRUN)"))

lint-python: $(call venv-of,$(LINT_PYTHON))
	$(LINT_PYTHON) -m ruff check .
	$(LINT_PYTHON) -m mypy
