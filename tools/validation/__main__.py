"""Runs the named cases, or all, and exits with 1 if any misses a bound."""
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import (cavities, channels, convergence, cylinders, elastic_bodies, energy, illustrations, real_materials,
               soft_bodies)
from .rows import Case, Row, update_page
from .runs import RunFailed, Runner

CASES: dict[str, Case] = {**convergence.CASES, **illustrations.CASES, **cylinders.CASES, **cavities.CASES,
                          **soft_bodies.CASES, **elastic_bodies.CASES, **real_materials.CASES, **channels.CASES,
                          **energy.CASES}


def judge(name: str, runner: Runner) -> list[Row]:
    with runner.turn:
        try:
            rows = list(CASES[name](runner))
        except RunFailed as failure:
            print(f"{name}: {failure}", file=sys.stderr)
            return [Row("the run", "ends", "failed", "", False, "")]
        for row in rows:
            print(f"{'ok  ' if row.passed else 'MISS'} {name}: {row.quantity}: {row.ours} "
                  f"(reference {row.reference}; {row.bound or 'no bound'})", flush=True)
        update_page(name, rows, list(CASES))
        return rows


def main(build: str, *names: str) -> int:
    if unknown := [name for name in names if name not in CASES]:
        print(f"there is no case '{unknown[0]}'; choose among {', '.join(CASES)}", file=sys.stderr)
        return 2
    runner = Runner(Path(build), len(os.sched_getaffinity(0)))
    with ThreadPoolExecutor(len(CASES)) as pool:
        try:
            rows = [row for case in pool.map(lambda name: judge(name, runner), names or CASES) for row in case]
        finally:
            runner.cancel()
    missed = sum(not row.passed for row in rows)
    print(f"{len(rows) - missed} of {len(rows)} rows hold")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
