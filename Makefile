# `make` builds build/mobgpu. docs/development.md describes the other targets.

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
LDFLAGS = -X mobgpu/internal/version.stamped=$(VERSION)
GOBUILD = go build -trimpath -ldflags "$(LDFLAGS)"

.PHONY: build
build:
	CGO_ENABLED=0 $(GOBUILD) -o build/mobgpu ./cmd/mobgpu

-include cuda/cuda.mk internal/mpi/mpi.mk bench/bench.mk
