"""The parts of tools/benchmark that time this tree against release 1.1.0, which is built from git."""
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Iterator

from .runs import ROOT
from .timed_run import Figure, HostRun

RELEASE = "154a5f1"
# These take hours, so their first stretch stands for them.
STRETCHES = {"cells": "time.end=0.002", "suspension": "time.end=0.1", "swimmers": "time.end=0.5",
             "turek-hron": "time.end=1"}


def export(folder: Path) -> None:
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    folder.mkdir(parents=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)


def build_seconds(source: Path, folder: Path) -> float:
    """Of a newcomer's build, with no compiler cache."""
    start = time.perf_counter()
    subprocess.run([source / "tools" / "build"], check=True, stdout=subprocess.DEVNULL,
                   env={**os.environ, "VFSI_BUILD_DIR": str(folder), "CCACHE_DISABLE": "1"})
    return time.perf_counter() - start


def release(build: Path) -> Path:
    """Its source, with its own build."""
    source = build / f"release-{RELEASE}"
    if not source.exists():
        export(source)
    build_seconds(source, source / "build")
    return source


def first_build_figures(build: Path) -> Iterator[Figure]:
    source = build / f"release-{RELEASE}"
    shutil.rmtree(source, ignore_errors=True)
    export(source)
    theirs = build_seconds(source, source / "build")
    with tempfile.TemporaryDirectory() as scratch:
        ours = build_seconds(ROOT, Path(scratch))
    yield "A first build, s", ours, "", 0
    yield "That over the time of 1.1", ours / theirs, "≤", 0.6


def release_figures(build: Path) -> Iterator[Figure]:
    """Both builds run the files of 1.1, in turns."""
    old = release(build)
    for name, repeats, target in (("trampoline", 3, 3), ("microchannel", 3, 3), ("fin", 3, 3), ("turek-hron", 1, 4)):
        file = old / "pipelines" / f"{name}.xml"
        contenders = [(old / "build", 1), (build, 1)] + ([(build, 2)] if name == "trampoline" else [])
        turns = [[HostRun(folder, file, threads).seconds for folder, threads in contenders] for _ in range(repeats)]
        theirs, ours, *two = (sorted(times)[repeats // 2] for times in zip(*turns))
        yield f"`{name}`, s", ours, "", 0
        yield "Times sooner than 1.1", theirs / ours, "≥", target
        for seconds in two:
            yield "Times sooner again on two threads", ours / seconds, "≥", 1.5


def shipped_figures(build: Path) -> Iterator[Figure]:
    """Each build runs its own files. Two cases run at a time, and a short one counts by the best of five turns."""
    old = release(build)

    def gain(file: Path) -> float:
        settings = re.findall(r"\S+", STRETCHES.get(file.stem, ""))
        theirs: list[float] = []
        ours: list[float] = []
        while len(ours) < 5 and sum(theirs) < 5:
            theirs.append(HostRun(old / "build", file, 1, *settings).seconds)
            ours.append(HostRun(build, file.stem, 1, *settings).seconds)
        print(f"{file.stem}: {min(theirs):.3g} s in 1.1, {min(ours):.3g} s now", file=sys.stderr)
        return min(theirs) / min(ours)

    files = sorted((old / "pipelines").glob("*.xml"))
    with ThreadPoolExecutor(2) as pool:
        gains = dict(zip((file.stem for file in files), pool.map(gain, files)))
    yield (f"All {len(gains)} shipped pipelines: times sooner than 1.1, in the geometric mean",
           math.exp(sum(map(math.log, gains.values())) / len(gains)), "≥", 2)
    least = min(gains, key=gains.__getitem__)
    yield f"The least gain, that of `{least}`", gains[least], "≥", 1
