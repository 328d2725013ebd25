"""A guard on speed that needs no clock: the work that some shipped cases take.

counts.csv may be recorded anew only beside a paired timing, `tools/benchmark release`, that shows no loss.
"""
import csv
import re
from pathlib import Path

import pytest
from vfsi_host import PIPELINES, run

with open(Path(__file__).parent / "counts.csv", newline="", encoding="utf-8") as file:
    RECORDED = list(csv.DictReader(file))


@pytest.mark.parametrize("recorded", RECORDED, ids=lambda row: row["pipeline"])
def test_the_work_of_a_case_has_not_risen_by_a_tenth(recorded, tmp_path):
    pipeline, settings, *names = recorded
    log = run(PIPELINES / f"{recorded[pipeline]}.xml", tmp_path,
              dict(word.split("=") for word in recorded[settings].split())).log
    counts = {"steps": re.search(r"after (\d+) steps", log)[1],
              **dict(re.findall(r"info: (.*) in poisson: (\S+)\n", log))}
    now = {name: float(counts.get(name, 0)) for name in names}
    assert now["fast solves"] >= now["steps"]
    assert all(now[name] <= 1.1 * float(recorded[name]) for name in names), now
