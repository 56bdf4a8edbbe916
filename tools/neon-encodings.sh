#!/usr/bin/env bash
# Fails unless LLVM, for plain ARMv8.0, assembles the comment of every WORD in a file to that word.
# Usage: neon-encodings.sh FILE.s
set -euo pipefail

work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
assemble() { "${CLANG:-clang-19}" --target=aarch64-linux-gnu -march=armv8-a -c -x assembler - -o "$work/$1.o"; }

grep WORD "$1" | sort -u >"$work/lines"
sed 's|WORD \$|.inst |' "$work/lines" | assemble words
sed 's|.*// ||' "$work/lines" | assemble comments

if ! cmp -l "$work/words.o" "$work/comments.o" >"$work/bytes"; then
  echo "LLVM encodes these otherwise:"
  # The instructions follow the object's header of 64 bytes.
  awk 'NR == FNR { wrong[int(($1 - 65) / 4) + 1]; next } FNR in wrong' "$work/bytes" "$work/lines"
  exit 1
fi
echo "LLVM agrees with all $(wc -l <"$work/lines") different words"
