"""Random scenes in which nothing does work must never gain energy."""
from typing import Any, Iterator

from .rows import Case, Row, at_most
from .runs import RunFailed, Runner
from .scenes import Scene

COUNT = 500


def gain(series: Any) -> float:
    """The most energy that is ever held beyond that of the start, in per cent."""
    return float(100 * (series["energy_held"].max() / series["energy_held"][0] - 1))


def scenes(run: Runner) -> Iterator[Row]:
    runs = {scheme: [run.of_text(f"scene-{seed}", Scene(seed).text(), {"time.scheme": scheme}) for seed in range(COUNT)]
            for scheme in ("automatic", "implicit")}
    for scheme, row in runs.items():
        gains = []
        for each in row:
            try:
                gains.append(gain(each))
            except RunFailed as failure:
                print(failure)
        yield at_most(f"{scheme} steps: scenes of {len(row)} that do not end", len(row) - len(gains), 0, 72)
        yield at_most(f"{scheme} steps: greatest gain of energy, %", max(gains), 2, 72)


CASES: dict[str, Case] = {"scenes": scenes}
