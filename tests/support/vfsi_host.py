"""Runs the real vfsi-host for a test, and reads what it wrote."""
from __future__ import annotations

import csv
import dataclasses
import functools
import itertools
import os
import subprocess
from pathlib import Path
from typing import Any, Mapping, Sequence

SOURCE_DIR = Path(os.environ.get("VFSI_SOURCE_DIR", Path(__file__).resolve().parents[2]))
BUILD_DIR = Path(os.environ.get("VFSI_BUILD_DIR", SOURCE_DIR / "build"))
HOST = Path(os.environ.get("VFSI_HOST", BUILD_DIR / "bin" / "vfsi-host"))
PIPELINES = SOURCE_DIR / "pipelines"


@dataclasses.dataclass
class Result:
    status: int
    stdout: str
    stderr: str
    folder: Path = Path()

    @property
    def log(self) -> str:
        return (self.folder / "run.log").read_text(encoding="utf-8")

    @functools.cached_property
    def series(self) -> dict[str, Any]:
        """Each column of series.csv as a numpy array."""
        import numpy

        with open(self.folder / "series.csv", newline="", encoding="utf-8") as file:
            names, *rows = csv.reader(file)
        return dict(zip(names, numpy.array(rows, dtype=float).reshape(-1, len(names)).T))

    @property
    def frames(self) -> list[Path]:
        return sorted((self.folder / "frames").glob("*.h5"))

    def frame(self, index: int) -> Any:
        """One of the frames as an open h5py.File."""
        import h5py

        return h5py.File(self.frames[index], "r")


def host(*arguments: object, status: int | None = 0, **options: Any) -> Result:
    """Runs the bare command and asserts its exit status, unless that is None. Options go to subprocess.run."""
    options.setdefault("timeout", 600)
    done = subprocess.run([HOST, *map(str, arguments)], capture_output=True, encoding="utf-8", errors="replace",
                          **options)
    assert status is None or done.returncode == status, f"status {done.returncode}\n{done.stdout}{done.stderr}"
    return Result(done.returncode, done.stdout, done.stderr)


def run(pipeline: Path | str | bytes, scratch: Path, set: Mapping[str, object] | None = None,
        args: Sequence[object] = (), threads: int | None = 1, status: int | None = 0, output: Path | None = None,
        **options: Any) -> Result:
    """Runs a file, or XML text, into `output` or else into a new folder under `scratch`."""
    scratch.mkdir(parents=True, exist_ok=True)
    if isinstance(pipeline, str) and pipeline.lstrip().startswith("<"):
        pipeline = pipeline.encode()
    if isinstance(pipeline, bytes):
        (scratch / "case.xml").write_bytes(pipeline)
        pipeline = scratch / "case.xml"
    folder = output or next(path for n in itertools.count(1) if not (path := scratch / f"run-{n}").exists())
    settings = [word for name, value in (set or {}).items() for word in ("--set", f"{name}={value}")]
    team = [] if threads is None else ["--threads", threads]
    result = host(pipeline, "--output", folder, *team, *settings, *args, status=status, **options)
    result.folder = folder
    return result
