"""A run of the host against the clock."""
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import h5py
import numpy as np

from .runs import ROOT

Figure = tuple[str, float, str, float]  # the measure, its value, "≤" or "≥" or "", and the target
EXTRAS = r'<output type="(frames|images)".*?/>|<stage type="heat".*?</stage>'


class HostRun:
    def __init__(self, build: Path, pipeline: str | Path, threads: int, *settings: str, bare: bool = False) -> None:
        """`pipeline` is a file, or the name of a shipped one. A `bare` run has no frames, pictures or heat."""
        file = pipeline if isinstance(pipeline, Path) else ROOT / "pipelines" / f"{pipeline}.xml"
        text = file.read_text(encoding="utf-8")
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch) / "out"
            if bare:
                file = Path(scratch) / file.name
                file.write_text(re.sub(EXTRAS, "", text, flags=re.DOTALL), encoding="utf-8")
            start = time.perf_counter()
            log = subprocess.check_output([build / "bin" / "vfsi-host", file, "--output", folder, "--threads",
                                           str(threads), *(f"--set={setting}" for setting in settings)], text=True)
            self.seconds = time.perf_counter() - start
            names, *rows = (folder / "series.csv").read_text(encoding="utf-8").splitlines()
            self.series = dict(zip(names.split(","), np.loadtxt(rows, delimiter=",", ndmin=2).T))
            size, unit = re.findall(r"peak memory: (\S+) (.)iB", (folder / "run.log").read_text("utf-8"))[0]
            for last in sorted(folder.glob("frames/*.h5"))[-1:]:
                with h5py.File(last) as frame:
                    self.shared_cells = shared_cells(frame)
        self.bytes = float(size) * 2 ** {"M": 20, "G": 30}[unit]
        self.parts = {name: float(seconds) for name, seconds in re.findall(r"time in (.*): (\S+) s", log)}


def median_run(count: int, run: Callable[[], HostRun]) -> HostRun:
    return sorted((run() for _ in range(count)), key=lambda each: each.seconds)[count // 2]


def shared_cells(frame: Any) -> int:
    """Those that lie within two bodies, on a grid that is periodic along x."""
    h = frame["x"][1] - frame["x"][0]
    cells = []
    for body in frame["bodies"].values() if "bodies" in frame else ():
        j, i = np.nonzero(body["level_set"][:] < 0)
        i, j = (np.rint((body[axis][:][k] - frame[axis][0]) / h).astype(int) for axis, k in (("x", i), ("y", j)))
        cells += list(j * len(frame["x"]) + i % len(frame["x"]))
    return len(cells) - len(set(cells))
