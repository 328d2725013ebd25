"""The rows that are known to miss their bounds, and the verdict on a row."""
import dataclasses
import re

from .rows import Row
from .runs import ROOT

LIMITS = ROOT / "docs" / "limits.md"
LIMITS_HEADER = "| Case | Quantity | Cause |\n|---|---|---|\n"


@dataclasses.dataclass(frozen=True)
class KnownMiss:
    """A row that may be no worse than `value` by more than `margin`. docs/limits.md must give its cause.

    Both are in the terms of `Row.value`: the error in per cent where the bound is a share, and else the quantity.
    """
    case: str
    quantity: str
    value: float
    margin: float
    grid: object = None  # if the case has the quantity on several

    def is_of(self, case: str, row: Row) -> bool:
        return (self.case, self.quantity) == (case, row.quantity) and self.grid in (None, row.grid)

    def covers(self, row: Row) -> bool:
        """From the bound to the margin, so that a miss on the other side of the bound is a new one."""
        if abs(self.value - row.most) < abs(self.value - row.least):
            return bool(row.most < row.value <= self.value + self.margin)
        return bool(self.value - self.margin <= row.value < row.least)


KNOWN_MISSES = [
    KnownMiss("layers", "neo-Hookean, default scheme: L∞ order", 1.09, 0.01),
    KnownMiss("layers", "density 2, default scheme: L2 order", 1.65, 0.01),
    KnownMiss("soft-disc", "first peak of strain energy", 1.1, 0.1, grid=128),
    KnownMiss("collision", "order in space: map L2, map L∞, velocity L2, velocity L∞", 0.74, 0.1),
    KnownMiss("collision", "order in time: map L2, map L∞, velocity L2, velocity L∞", 0.45, 0.1),
    KnownMiss("flag", "Ca 3.2: steps under a CFL limit of 0.5, over ours", 1.33, 0.05),
    KnownMiss("impulsive-cylinder", "largest error of Cd from tU/R = 0.5 to 6, %", 3.16, 0.1),
    KnownMiss("released-cylinder", "mean error at 8, 16 and 32 cells a radius", 0.00556 - 0.0049, 0.0002),
    KnownMiss("spring-cylinder", "amplitude at Ured 6, against the mean of two", 8.0, 0.3),
    KnownMiss("ringing-disc", "angular frequency at 20 cells a radius", -0.6, 0.1),
    KnownMiss("released-disc", "density 0.05: mean acceleration at 19 cells a radius", -8.6, 0.3),
    KnownMiss("fin", "mean thrust in it, N/m, likewise", -34, 5),
    KnownMiss("turek-hron", "FSI1: tip's rise, mm", 47.9, 2),
    KnownMiss("turek-hron", "FSI2: mean drag, N/m", -2.8, 0.3),
    KnownMiss("surface-loads", "a soft flap on a wall: the load's sum less the force or torque, in % of its magnitudes",
              21.7, 2),
    KnownMiss("driven-scenes", "scenes that warn of their energy", 3, 2),
    KnownMiss("driven-scenes", "scenes where 2 records and 200 differ by over the tolerance: a position", 4, 2),
    KnownMiss("driven-scenes", "scenes where 2 records and 200 differ by over the tolerance: any column", 30, 4),
    KnownMiss("driven-scenes", "scenes where a tenth of the tolerance changes by over 3 tolerances: a position", 2, 2),
    KnownMiss("driven-scenes", "scenes where a tenth of the tolerance changes by over 3 tolerances: any column", 25, 4),
]


def named_in_limits() -> set[tuple[str, str]]:
    """The case and the quantity of each line of that page's table."""
    table = LIMITS.read_text(encoding="utf-8").partition(LIMITS_HEADER)[2].partition("\n\n")[0]
    return set(re.findall(r"^\| `(.*?)` \| (.*?) \|", table, re.MULTILINE))


@dataclasses.dataclass
class Verdict:
    word: str  # "ok", "known" or "FAIL"
    remark: str = ""


def verdict(case: str, row: Row) -> Verdict:
    known = next((miss for miss in KNOWN_MISSES if miss.is_of(case, row)), None)
    if known is None:
        return Verdict("ok") if row.passed else Verdict("FAIL", "it misses its bound, and is no known miss")
    if row.passed:
        return Verdict("ok", "this known miss now meets its bound; take it out of known_misses.py and docs/limits.md")
    held = f"{row.value:.4g}, held to {known.value:.4g} within {known.margin:g}"
    if not known.covers(row):
        return Verdict("FAIL", f"this known miss has got worse: {held}")
    if (case, row.quantity) not in named_in_limits():
        return Verdict("FAIL", "docs/limits.md does not name this known miss")
    if abs(row.value - known.value) > known.margin:
        return Verdict("known", f"it has got better: {held}; renew its value in known_misses.py")
    return Verdict("known", held)
