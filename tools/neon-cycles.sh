#!/usr/bin/env bash
# Prints llvm-mca's estimate of the cycles that an oscillator's update takes in NEON.
# qemu lists the instructions that a step executes in the primitives, and llvm-mca times that list.
# Usage: neon-cycles.sh MOBGPU-FOR-ARM64
set -euo pipefail

program=$1 n=2048 cores=(apple-m1 neoverse-v2)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

primitives=$(llvm-nm-19 --print-size "$program" | grep 'NEONFloat...abi0$')
ranges=$(awk '{ print "0x" $1 "+0x" $2 }' <<<"$primitives" | paste -sd ,)
llvm-objdump-19 --no-show-raw-insn --disassemble-symbols="$(awk '{ print $4 }' <<<"$primitives" | paste -sd ,)" "$program" >"$work/code"

# executed FLAGS... prints the primitives' instructions, in the order that a run takes them.
executed() {
  GODEBUG=asyncpreemptoff=1 QEMU_SINGLESTEP=1 QEMU_ONE_INSN_PER_TB=1 qemu-aarch64 -d exec,nochain -dfilter "$ranges" -D "$work/log" \
    "$program" "$@" --n $n --backend cpu --threads 1 --quiet >/dev/null
  awk 'NR == FNR { at = $1; $1 = ""; sub(/0x[0-9a-f]+ <.*/, "."); code[at] = $0; next }
    /^Trace/ { split($0, part, "/"); sub(/^0+/, "", part[2]); print code[part[2] ":"] }' "$work/code" "$work/log"
}

cycles() { llvm-mca-19 -mtriple=aarch64 -mcpu="$1" -iterations=1 -all-views=false -summary-view "$2" 2>"$work/warnings" | awk '/^Total Cycles/ { print $3 }'; }
each() { awk "BEGIN { printf \" %.1f |\", ($2 - $1) / $n }"; }

echo "| Model | Update | Bits | Instructions | ${cores[0]} | ${cores[1]} |"
echo "| --- | --- | --- | ---: | ---: | ---: |"
for model in global ring; do
  for update in atan2 rational; do
    for bits in 64 32; do
      # The difference between two runs leaves out their set-up and read-out.
      for steps in 1 2; do
        executed $model --update $update --precision $bits --transient 0 --steps $steps >"$work/$steps.s"
      done
      printf '| %s | %s | %s |' "${model/ring/cosine}" $update $bits
      each "$(wc -l <"$work/1.s")" "$(wc -l <"$work/2.s")"
      for core in "${cores[@]}"; do
        each "$(cycles "$core" "$work/1.s")" "$(cycles "$core" "$work/2.s")"
      done
      echo
    done
  done
done
