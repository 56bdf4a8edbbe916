#!/usr/bin/env bash
# api.sh check|record APIDIFF FOLDER, run at the module's root, compares the exported Go API
# with the one recorded in FOLDER, or records it there: a file for each public package.
#
# A record needs no git history. The pinned apidiff both writes and reads it, so its format
# does not follow Go's version. Its first line is the package's path.
set -euo pipefail
action=$1 apidiff=$2 folder=$3

record() {
  local packages package
  packages=$(go list -f '{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}' ./... | grep -Ev '/internal(/|$)')
  mkdir -p "$folder" && rm -f "$folder"/*.export
  for package in $packages; do
    GOFLAGS=-trimpath "$apidiff" -w "$folder/${package//\//.}.export" "$package"
  done
}

# No outside program can name a type of an internal package. So "changed from A to B" is
# no break if A and B differ in such types alone.
drop_internal_changes() {
  awk '{
    change = $0
    hidden = gsub(/\*?mobgpu(\/[a-z0-9_]+)*\/internal(\/[a-z0-9_]+)*\.[A-Za-z0-9_]+/, "internal", change)
    if (hidden && sub(/^.*: changed from /, "", change) && split(change, side, " to ") == 2 && side[1] == side[2]) next
    print
  }'
}

check() {
  local file package breaks status=0
  for file in "$folder"/*.export; do
    package=$(head -n 1 "$file")
    breaks=$("$apidiff" -incompatible "$file" "$package" | drop_internal_changes) || breaks="- cannot be compared, for the reason above"
    if [ -n "$breaks" ]; then
      printf '%s\n%s\n' "$package" "$breaks" >&2
      status=1
    fi
  done
  if [ $status != 0 ]; then
    echo "Programs written for the last release would break: restore these names, and add new ones beside them." >&2
  fi
  return $status
}

"$action"
