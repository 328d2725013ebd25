"""Runs of the real host, one on each core, kept for as long as their inputs stay the same."""
from __future__ import annotations

import csv
import functools
import hashlib
import re
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Mapping

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
Array = Any


class RunFailed(Exception):
    pass


class Run:
    """It is queued when it is made. Reading from it waits until it has ended."""

    def __init__(self, runner: Runner, folder: Path, command: list[str]) -> None:
        self._runner = runner
        self._folder = folder
        self._series: dict[str, Array] = {}
        self._ended = runner.pool.submit(self._execute, command)

    def _execute(self, command: list[str]) -> None:
        mark = self._folder / "finished"
        if mark.exists():
            return
        done = subprocess.run([*command, "--output", self._folder, "--resume"], capture_output=True, text=True)
        if done.returncode != 0:
            raise RunFailed(f"{' '.join(command)}\n{done.stderr}")
        mark.touch()

    @property
    def folder(self) -> Path:
        self._runner.turn.release()
        try:
            self._ended.result()
        finally:
            self._runner.turn.acquire()
        return self._folder

    def __getitem__(self, column: str) -> Array:
        if not self._series:
            with open(self.folder / "series.csv", newline="", encoding="utf-8") as file:
                names, *rows = csv.reader(file)
            self._series = dict(zip(names, np.array(rows, dtype=float).T))
        return self._series[column]

    def at(self, column: str, times: Any) -> Array:
        return np.interp(times, self["time"], self[column])

    def since(self, column: str, time: float) -> Array:
        return self[column][self["time"] >= time]

    def frame(self, index: int = -1) -> Any:
        return h5py.File(sorted((self.folder / "frames").glob("*.h5"))[index], "r")


class Runner:
    def __init__(self, build: Path, cores: int) -> None:
        self.build = build
        self.pool = ThreadPoolExecutor(cores)
        self.turn = threading.Lock()  # held by the one case that is not waiting for a run
        self._runs: dict[str, Run] = {}

    def __call__(self, pipeline: str, settings: Mapping[str, object] | None = None, **parameters: object) -> Run:
        file = ROOT / "pipelines" / f"{pipeline}.xml"
        words = [word for name, value in sorted({**(settings or {}), **parameters}.items())
                 for word in ("--set", f"{name}={value}")]
        text = re.sub(r"<!--.*?-->", "", file.read_text(encoding="utf-8"), flags=re.DOTALL)
        used = [*self._program, *(self.build / "lib" / "vfsi" / f"libvfsi-stage-{stage}.so"
                                  for stage in re.findall(r'<stage type="(.*?)"', text))]
        key = hashlib.sha256(repr((text.split(), words, [digest(path) for path in used])).encode()).hexdigest()[:12]
        if key not in self._runs:
            command = [str(self._program[0]), str(file), "--quiet", "--threads", "1", *words]
            self._runs[key] = Run(self, self.build / "validation" / f"{pipeline}-{key}", command)
        return self._runs[key]

    @functools.cached_property
    def _program(self) -> list[Path]:
        """The host, and the plugins that are not stages."""
        libraries = sorted((self.build / "lib" / "vfsi").glob("*.so"))
        return [self.build / "bin" / "vfsi-host", *(path for path in libraries if "-stage-" not in path.name)]

    def cancel(self) -> None:
        self.pool.shutdown(wait=False, cancel_futures=True)


@functools.cache
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
