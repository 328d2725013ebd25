import subprocess

import pytest
from sweeping import SWEEP, VORTICES


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    (tmp_path / "vortices.xml").write_text(VORTICES)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "out" / "vortices-sweep"


@pytest.fixture
def start():
    """Starts a sweep in the background, and sees that it is gone after the test."""
    processes = []

    def started(*arguments, launcher=(), **options):
        processes.append(subprocess.Popen([*launcher, SWEEP, "vortices.xml", *arguments], stdin=subprocess.DEVNULL,
                                          **options))
        return processes[-1]
    yield started
    for process in processes:
        process.terminate()
        process.wait(60)
