"""Orders 1, 2 and 4 against RK4: the speed of a step, and the time to a given error."""

import math
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from bench import accuracy, checks, contenders, mobgpu
from bench.accuracy import END, METHODS, ORDERS, ring
from bench.problem import COUPLING, UPDATES, continuous
from bench.report import Result, comparison, power, table
from bench.session import Session, notice
from bench.timing import Row, Timer, race

USUAL_PERIOD = 0.25
TARGETS = [1e-3, 1e-6, 1e-9]  # radians
SETTING = f"The cosine ring with K = {COUPLING}"
STYLES = {"order 1": ("#009e73", "^"), "order 2": ("#e69f00", "s"), "order 4": ("#0072b2", "o")}


@dataclass
class Curve:
    """One method's measurements, by T."""

    order: int
    errors: dict[float, float]
    step_seconds: dict[float, float]

    def seconds(self, period: float) -> float:
        """Return the time to solution, at the speed of the nearest T that was timed."""
        nearest = min(self.step_seconds, key=lambda timed: abs(math.log(timed / period)))
        return math.ceil(END / period) * self.step_seconds[nearest]


def orders(s: Session) -> list[Result]:
    rk4 = contenders.rk4_programs(s, ring(s.scale.n).problem, USUAL_PERIOD)
    speeds = step_speeds(s, rk4)
    curves, rows = measure_curves(s, rk4)
    return [speeds, time_to_solution(s, curves, rows), needs(s, curves), across_sizes(s), in_float32(s)]


def timer(s: Session, method: str, period: float, update: str = "atan2") -> Timer:
    return mobgpu.timer(s, ring(s.scale.n, update), continuous(period), order=ORDERS[method])


def error(s: Session, method: str, period: float, update: str = "atan2", precision: int = 64) -> float:
    return accuracy.error(s, method, ring(checks.N, update, precision), period, fine_period(s))


def fine_period(s: Session) -> float:
    return min(s.scale.periods) / 2


def step_speeds(s: Session, rk4: dict[str, Timer]) -> Result:
    entries = [
        ({"Order": str(order), "Update": update}, {"mobgpu": timer(s, method, USUAL_PERIOD, update), **rk4})
        for method, order in ORDERS.items()
        for update in UPDATES
    ]
    note = (
        f"{SETTING}, T = {USUAL_PERIOD} and N = {power(s.scale.n)}, in float64. A step with all its "
        "stages is one update, so at N = 10⁶ the speeds are also steps a second."
    )
    return comparison("Steps of each order", note, race(entries, s.scale.rounds))


def measure_curves(s: Session, rk4: dict[str, Timer]) -> tuple[dict[str, Curve], list[Row]]:
    """Time every T, since a smaller one allows mobgpu a cheaper kick."""
    periods = s.scale.periods
    entries = [({"T": f"{t:g}"}, {m: timer(s, m, t) for m in ORDERS} | {"RK4": rk4["RK4"]}) for t in periods]
    rows = race(entries, s.scale.rounds)
    notice("  errors")
    curves = {}
    for method, order in METHODS.items():
        seconds = {t: s.scale.n / median(row.samples[method]) for t, row in zip(periods, rows, strict=True)}
        curves[method] = Curve(order, {t: error(s, method, t) for t in periods}, seconds)
    return curves, rows


def duration(seconds: float) -> str:
    units = [("days", 86400), ("h", 3600), ("min", 60), ("s", 1)]
    name, size = next((unit for unit in units if seconds >= unit[1]), ("ms", 0.001))
    return f"{float(f'{seconds / size:.3g}'):,g} {name}"


def time_to_solution(s: Session, curves: dict[str, Curve], rows: list[Row]) -> Result:
    for suffix in ("png", "svg"):
        draw(curves, s.scale.n, s.out / f"orders.{suffix}")
    cells = [
        {"T": f"{t:g}"} | {m: f"{c.errors[t]:.1e} in {duration(c.seconds(t))}" for m, c in curves.items()}
        for t in s.scale.periods
    ]
    note = (
        f"{SETTING}, to t = {END}, in float64 with the ATAN2 update. An error is the largest of any phase, "
        f"in radians and at most π, against RK4 with T = {fine_period(s):g} from the same start, at "
        f"N = {checks.N:,}. "
        f"A time is the number of steps over their median speed at that T, at N = {power(s.scale.n)}."
    )
    data = [
        {"period": t, "samples": row.samples, "errors": {m: c.errors[t] for m, c in curves.items()}}
        for t, row in zip(s.scale.periods, rows, strict=True)
    ]
    text = f"![Error against time to solution](orders.png)\n\n{note}\n\n{table(cells, 1)}"
    return Result("Error against time to solution", text, {"rows": data})


def needs(s: Session, curves: dict[str, Curve]) -> Result:
    rows, data = [], []
    for target in TARGETS:
        rows.append({"Error": f"{target:.0e}"})
        for method, curve in curves.items():
            t = accuracy.period_for(target, curve.errors, curve.order)
            seconds, beyond = curve.seconds(t), t < min(s.scale.periods)
            rows[-1][method] = f"T = {t:.2g}: {duration(seconds)}{' †' * beyond}"
            data.append(
                {"error": target, "method": method, "period": t, "seconds": seconds, "extrapolated": beyond}
            )
    note = "Interpolated in that table. † is extrapolated by the method's order, as if nothing were rounded."
    return Result("The step and the time for a given error", f"{note}\n\n{table(rows, 1)}", {"rows": data})


def error_table(title: str, note: str, label: str, errors: dict[str, dict[str, float]]) -> Result:
    rows = [{label: key} | {name: f"{e:.2e}" for name, e in row.items()} for key, row in errors.items()]
    return Result(title, f"{note}\n\n{table(rows, 1)}", {"errors": errors})


def across_sizes(s: Session) -> Result:
    periods = dict.fromkeys(METHODS, USUAL_PERIOD) | {"order 1": 0.01}  # above that its phases are lost
    fine = USUAL_PERIOD / 10
    errors = {
        power(n): {f"{m}, T = {t}": accuracy.error(s, m, ring(n), t, fine) for m, t in periods.items()}
        for n in (s.scale.n // 100, s.scale.n // 10, s.scale.n)
    }
    return error_table("Error against N", f"At t = {END}, against RK4 with T = {fine:g}.", "N", errors)


def in_float32(s: Session) -> Result:
    errors = {
        f"{t:g}": {f"{m}, {update}": error(s, m, t, update, 32) for m in ORDERS for update in UPDATES}
        for t in s.scale.periods
    }
    return error_table("Error in float32", f"At t = {END} and N = {checks.N:,}, as above.", "T", errors)


def draw(curves: dict[str, Curve], n: int, path: Path) -> None:
    from matplotlib.figure import Figure  # only the sections that draw need it

    figure = Figure(figsize=(7.5, 5), layout="constrained")
    axes = figure.subplots()
    for method, curve in curves.items():
        colour, marker = STYLES.get(method, ("#555555", "x"))
        points = {t: (curve.seconds(t), e) for t, e in curve.errors.items()}
        axes.loglog(*zip(*points.values(), strict=True), marker=marker, color=colour, label=method)
        for t, point in points.items():
            offset, side = ((4, 4), "left") if method == "RK4" else ((-4, -9), "right")
            axes.annotate(f"{t:g}", point, offset, textcoords="offset points", ha=side, color=colour, size=7)
    axes.set(xlabel=f"seconds to reach t = {END}", ylabel="largest error of a phase, radians")
    axes.set(title=f"{SETTING} and N = {power(n)}, in float64; labels give T")
    axes.margins(0.07)
    axes.grid(alpha=0.2)
    axes.legend(frameon=False, loc="lower left")
    figure.savefig(path, dpi=130)
