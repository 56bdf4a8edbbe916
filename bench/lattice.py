"""Lattices against FFTW and SciPy, and their cost by kernel, size and range."""

from bench import lattice_contenders as contenders
from bench import mobgpu
from bench.problem import PRECISIONS, Case, Problem
from bench.report import Result, comparison
from bench.session import Session, notice
from bench.timing import Timer, race
from bench.torus import ALPHA, EPSILON, RANGE, Torus

OTHER_RANGES = [0.05, 0.45]
DEFAULTS = "The ATAN2 update in float64."
COST = "Time per update, {1} / {0}"


def lattice(s: Session) -> list[Result]:
    square, decimal, cube = (Torus(*size) for size in s.scale.lattices)
    return [
        against_rivals(s, [square, decimal, cube]),
        against_square_ring(s, square),
        by_size(s, {square: Torus(4 * square.side, 2), cube: Torus(2 * cube.side, 3)}),
        by_range(s, square),
    ]


def timer(s: Session, torus: Torus, precision: int = 64, **parameters: object) -> Timer:
    case = Case(Problem("lattice", torus.n), precision=precision)
    return mobgpu.timer(s, case, {"shape": torus.shape_flag} | parameters)


def against_rivals(s: Session, tori: list[Torus]) -> Result:
    note = (
        f"A disc or ball of radius {RANGE}·side on a torus, with ε = {EPSILON}, α = {ALPHA} and the ATAN2 "
        "update, from spirals. SciPy transforms on all cores, and kicks on one."
    )
    if not (has_fftw := contenders.has_fftw(s)):
        notice(f"skipping the rivals that need FFTW: {contenders.INSTALL_FFTW}")
        note += f" **FFTW is missing: {contenders.INSTALL_FFTW}.**"
    entries = []
    for torus in tori:
        for bits in PRECISIONS:
            timers = {"mobgpu": timer(s, torus, bits)}
            if has_fftw:
                timers["FFTW"] = contenders.fftw(s, torus, bits)
            timers["SciPy"] = contenders.scipy(s, torus, bits)
            if has_fftw and s.lattice_baseline and bits == 64:
                timers["baseline"] = contenders.baseline(s, s.lattice_baseline, torus)
            entries.append(({"Lattice": str(torus), "Bits": str(bits)}, timers))
    return comparison("Lattices", note, race(entries, s.scale.rounds))


def against_square_ring(s: Session, torus: Torus) -> Result:
    timers = {
        "neighbours": timer(s, torus, kernel="neighbours"),
        "square ring": mobgpu.timer(s, Case(Problem("square", torus.n))),
    }
    rows = race([({"N": str(torus)}, timers)], s.scale.rounds)
    return comparison("Nearest neighbours", f"{DEFAULTS} Each model has its default parameters.", rows)


def by_size(s: Session, larger: dict[Torus, Torus]) -> Result:
    entries = [
        ({"Lattices": f"{small} and {large}"}, {"small": timer(s, small), "large": timer(s, large)})
        for small, large in larger.items()
    ]
    return comparison("Large lattices", DEFAULTS, race(entries, s.scale.rounds), COST)


def by_range(s: Session, torus: Torus) -> Result:
    timers = {f"range {share}": timer(s, torus, range=share) for share in [RANGE, *OTHER_RANGES]}
    rows = race([({"Lattice": str(torus)}, timers)], s.scale.rounds)
    return comparison("The range of a kernel", f"{DEFAULTS} A range is the disc's radius over the side.", rows, COST)
