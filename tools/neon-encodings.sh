#!/usr/bin/env bash
# Fails unless LLVM, for plain ARMv8.0, assembles the comment of every WORD in a file to that word.
# Usage: neon-encodings.sh FILE.s
set -euo pipefail

written=$(sed -n 's|^\tWORD \$0x||p' "$1" | sort -u)
[ -n "$written" ]
assembled=$(sed 's|.*// ||' <<<"$written" | "${LLVM_MC:-llvm-mc-19}" -triple=aarch64 -show-encoding |
  sed -n 's|.*encoding: \[0x\(..\),0x\(..\),0x\(..\),0x\(..\)\]|\4\3\2\1|p')
diff <(echo "$written") <(paste -d ' ' <(echo "$assembled") <(cut -d ' ' -f 2- <<<"$written"))
echo "LLVM agrees with all $(wc -l <<<"$written") different words"
