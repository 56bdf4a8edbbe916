# The Python package. The Makefile includes this from the repository's root, after bench/bench.mk.

.PHONY: wheel test-python

build/venv/wheel/installed: python/requirements-wheel.txt
	$(PYTHON) -m venv --clear $(@D)
	$(INSTALL_REQUIREMENTS)
	touch $@

# The sdist, and this machine's wheel from that.
wheel: build/venv/wheel/installed
	rm -rf build/wheel
	build/venv/wheel/bin/python -m build --outdir build/wheel

test-python: wheel
	PYTHON=$(PYTHON) bash python/tests/installs.sh build/wheel/*.whl
