#!/usr/bin/env bash
# Installs the package as users do, outside the checkout: from a wheel, and from the last commit by
# its git URL. Each must give the command's bits with NumPy alone. The first then takes every test.
set -euo pipefail

wheel=$(realpath "$1")
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# The build must bring its own Go, so the one on the PATH fails.
mkdir no-go
printf '#!/bin/sh\necho "the build used the Go on the PATH" >&2; exit 1\n' >no-go/go
chmod +x no-go/go
export PATH=$work/no-go:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1

run_tests() { "$1/bin/pytest" -q -p no:cacheprovider -c "$root/pyproject.toml" "$root/python/tests/$2"; }

install() {
  "${PYTHON:-python3}" -m venv "$1"
  "$1/bin/pip" install --quiet "$2" pytest --constraint "$root/python/requirements-test.txt"
  run_tests "$1" test_bits.py
}

install from-git "git+file://$root"
install from-wheel "$wheel"
from-wheel/bin/pip install --quiet -r "$root/python/requirements-test.txt"
run_tests from-wheel ""
