"""Sets mobgpu beside its rivals in one run. `make bench` starts it."""
