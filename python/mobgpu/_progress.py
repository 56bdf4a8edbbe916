"""A progress bar for a terminal or a notebook."""

import sys
import time

WIDTH = 30
SECONDS_BETWEEN_DRAWINGS = 0.2


class Bar:
    def __init__(self) -> None:
        self._began, self._next = time.monotonic(), 0.0

    def __call__(self, done: int, total: int) -> None:
        seconds = time.monotonic() - self._began
        if seconds < self._next and done < total:
            return
        self._next = seconds + SECONDS_BETWEEN_DRAWINGS
        share = done / total if total else 1
        left = f", {seconds / share - seconds:.0f} s left" if 0 < share < 1 else ""
        line = f"{share:4.0%} [{'#' * int(share * WIDTH):<{WIDTH}}] {done:,} of {total:,} steps{left}"
        print(f"\r{line:<79}", end="", file=sys.stderr, flush=True)

    def finish(self) -> None:
        if self._next:
            print(file=sys.stderr, flush=True)
