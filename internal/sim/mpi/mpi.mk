# Targets for MPI. The Makefile includes this from the repository's root.

.PHONY: mpi test-mpi

MPICC ?= mpicc
MPI_BINARY ?= build/mobgpu-mpi

# Go's cache knows the compiler's name but not its headers, and `module load` can
# put another library behind the same name. This checksum changes when it does.
MPI_IDENTITY = $(firstword $(shell { $(MPICC) -show; $(MPICC) -E -include mpi.h -x c /dev/null; } 2>/dev/null | cksum))

# Put $(MPI_ENV) before any Go tool that is given `-tags mpi`. The wrapper brings
# its own flags, so `true` stands in for pkg-config.
MPI_ENV = CGO_ENABLED=1 CC="$(MPICC)" PKG_CONFIG=true CGO_CPPFLAGS="$(CGO_CPPFLAGS) -DMOBGPU_MPI=$(MPI_IDENTITY)"

mpi:
	@command -v $(firstword $(MPICC)) >/dev/null || \
	  { echo "$(MPICC) is not installed: install Open MPI or MPICH with its headers, or set MPICC" >&2; exit 1; }
	$(MPI_ENV) $(GOBUILD) -tags mpi -o $(MPI_BINARY) ./cmd/mobgpu

# Real jobs on this machine, under each MPI library that is installed, and under Slurm.
test-mpi:
	MOBGPU_TEST_MPI=1 go test -count=1 ./internal/sim/mpi
