"""Throughput against N, for every model and arithmetic."""

import math
from pathlib import Path
from typing import Any

from bench import mobgpu
from bench.problem import MODELS, PRECISIONS, RINGS, UPDATES
from bench.report import Result, power, table
from bench.session import Session

REPEATS = 3
COLOURS = {"atan2": "#0072b2", "rational": "#d55e00"}
STYLES = {64: "o-", 32: "s--"}


def plot(s: Session) -> list[Result]:
    half_decades = range(6, 2 * round(math.log10(s.scale.huge)) + 1)
    sizes = [round(10 ** (k / 2)) for k in half_decades]
    grid = {"model": ",".join(MODELS), "n": ",".join(map(str, sizes))}
    report = mobgpu.bench(s.mobgpu, **grid, repeats=REPEATS, seconds=s.scale.seconds / 6)
    for suffix in ("png", "svg"):
        draw(report, s.out / f"throughput.{suffix}")

    rows: dict[tuple[str, ...], dict[str, str]] = {}
    for r in report["rows"]:
        labels = {"Model": r["model"], "Update": r["update"], "Bits": str(r["precision"])}
        row = rows.setdefault(tuple(labels.values()), labels | {"Bytes": str(r["bytes_per_update"])})
        if r["n"] in sizes[::2]:
            row[power(r["n"])] = f"{r['updates_per_second'] / 1e6:,.0f}"
        if r["n"] == sizes[-1] and "bandwidth_share" in r:
            row["Share"] = f"{r['bandwidth_share']:.0%}"
    note = f"Medians of {REPEATS} repeats. Bytes are those that one update loads and stores."
    if bandwidth := report["bandwidth_gb_per_second"].get("cpu"):
        note += f" Share is of the memory's {bandwidth:.1f} GB/s, at N = {power(sizes[-1])}."
    text = f"![Throughput against N](throughput.png)\n\n{note}\n\n{table(list(rows.values()), 3)}"
    return [Result("Throughput against N", text, report)]


def draw(report: Any, path: Path) -> None:
    from matplotlib.figure import Figure  # only the sections that draw need it

    figure = Figure(figsize=(9, 6.5), layout="constrained")
    panels = figure.subplots(2, 2, sharex=True, sharey=True)
    for axes, model in zip(panels.flat, MODELS, strict=True):
        for update in UPDATES:
            for bits in PRECISIONS:
                key = model, update, bits
                rows = [r for r in report["rows"] if (r["model"], r["update"], r["precision"]) == key]
                n, colour = [r["n"] for r in rows], COLOURS[update]
                rates = [r["updates_per_second"] for r in rows]
                label = f"{update}, float{bits}"
                axes.loglog(n, rates, STYLES[bits], color=colour, markersize=4, label=label)
                least, greatest = ([pick(r["samples"]) for r in rows] for pick in (min, max))
                axes.fill_between(n, least, greatest, color=colour, alpha=0.15, linewidth=0)
        axes.set(title=f"{model} ring" if model in RINGS else model)
        axes.set(xlabel="oscillators N", ylabel="updates per second")
        axes.grid(which="both", alpha=0.2)
        axes.label_outer()
    cpu = report["cpu"]
    figure.suptitle(f"{cpu['name']}, {cpu['cores']} cores, {cpu['isas'][0]}")
    figure.legend(
        *panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False
    )
    figure.savefig(path, dpi=130)
