"""However a run is cut off, --resume goes on to the very bits of an unbroken one."""
import os
import random
import resource
import shutil
import signal
import subprocess
import time
from xml.etree import ElementTree

import h5py
import pytest
from small_runs import BUSY, contents, differences
from vfsi_host import HOST, run

OFTEN = ["--checkpoint-every", "0"]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return run(BUSY, tmp_path_factory.mktemp("unbroken"))


@pytest.fixture
def stopped(tmp_path):
    """A run that was stopped half way, with two checkpoints."""
    return run(BUSY, tmp_path, set={"trouble.signal": int(signal.SIGTERM), "trouble.at": 20}, args=OFTEN, status=143)


def resume(folder, **options):
    return run(BUSY, folder.parent, args=["--resume"], output=folder, **options)


def launch(folder, *arguments):
    (folder.parent / "launched.xml").write_text(BUSY)
    return subprocess.Popen([HOST, folder.parent / "launched.xml", "--output", folder, "--quiet", *arguments])


def assert_all_files_are_whole(folder):
    for path in [*folder.glob("frames/*"), *folder.glob("checkpoint*")]:
        with h5py.File(path, "r") as file:
            assert file.attrs["time"] >= 0
    for path in folder.glob("*.xdmf"):
        for item in ElementTree.parse(path).iter("DataItem"):
            assert item.get("Format") != "HDF" or (folder / item.text.strip().partition(":")[0]).exists()


def test_the_case_moves_its_grid_and_crosses_a_seam(unbroken):
    assert unbroken.frame(-1)["y"][0] < unbroken.frame(0)["y"][0]
    assert unbroken.series["blob.x"][-1] > 1


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_run_at_a_checkpoint(number, unbroken, tmp_path):
    first = run(BUSY, tmp_path, set={"trouble.signal": int(number), "trouble.at": 30}, status=128 + number)
    assert "go on with --resume" in first.stdout
    assert "resuming at step 31" in resume(first.folder, threads=3).stdout
    assert differences(first.folder, unbroken.folder) == []


def test_sigusr1_takes_a_checkpoint_and_goes_on(unbroken, tmp_path):
    result = run(BUSY, tmp_path, set={"trouble.signal": int(signal.SIGUSR1)})
    assert "checkpoint at step 4," in result.log
    assert differences(result.folder, unbroken.folder) == []


def test_a_finished_run_is_extended_to_the_bit(unbroken, tmp_path):
    folder = run(BUSY, tmp_path, set={"time.end": 0.17}).folder
    for _ in range(2):
        resume(folder)
        assert differences(folder, unbroken.folder) == []
    assert "past the end" in resume(folder, set={"time.end": 0.1}, status=2).stderr


def test_with_no_checkpoint_it_starts_from_the_beginning(unbroken, tmp_path):
    folder = tmp_path / "fresh"
    resume(folder, set={"trouble.signal": int(signal.SIGKILL), "trouble.at": 25}, status=-signal.SIGKILL)
    assert "resuming" not in resume(folder).stdout
    assert differences(folder, unbroken.folder) == []


def test_fifty_kills_at_random_moments_lose_nothing(unbroken, tmp_path):
    chance = random.Random(7)
    begun = time.monotonic()
    run(BUSY, tmp_path, args=["--checkpoint-every", "0.005"])
    duration = time.monotonic() - begun
    kills = turn = 0
    while kills < 50:
        folder = tmp_path / f"killed-{(turn := turn + 1)}"
        for _ in range(10):
            with launch(folder, "--resume", "--checkpoint-every", "0.005", "--threads", chance.choice("12")) as process:
                time.sleep(chance.uniform(0, 0.6 * duration))
                process.kill()
            assert process.returncode in (0, -signal.SIGKILL)
            assert_all_files_are_whole(folder)
            if process.returncode == 0:
                break
            kills += 1
        resume(folder)
        assert differences(folder, unbroken.folder) == []


@pytest.mark.parametrize("place", [0, 0.5, 0.9, None])
def test_a_damaged_checkpoint_is_named_and_the_one_before_it_is_used(place, stopped, unbroken):
    path = stopped.folder / "checkpoint.h5"
    data = bytearray(path.read_bytes())
    if place is None:
        del data[len(data) // 2:]
    else:
        start = int(place * len(data))
        data[start:start + 4096] = bytes(byte ^ 1 for byte in data[start:start + 4096])
    path.write_bytes(data)
    result = resume(stopped.folder)
    assert "checkpoint.h5 is damaged" in result.stderr and "resuming at step 20" in result.stdout
    assert differences(stopped.folder, unbroken.folder) == []


def test_a_checkpoint_that_cannot_be_used_is_refused_by_name_and_nothing_changes(stopped):
    folder = stopped.folder

    def refusal(**settings):
        before = contents(folder)
        message = resume(folder, set=settings, status=2).stderr
        assert contents(folder) == before
        return message

    assert "only this run has a grid of 40 x 40" in refusal(n=40)
    assert "only it has the rigid body 'ball'" in refusal(**{"ball.name": "orb", "domain.follow": "orb"})
    assert "'ball' has another shape" in refusal(**{"ball.shape.radius": 0.12})
    (folder / "series.csv").write_text("cut short")
    assert "series.csv is missing, or shorter" in refusal()
    with h5py.File(folder / "checkpoint.h5", "r+") as file:
        file.attrs["format"] = 2.0
    assert "later version" in refusal()


@pytest.mark.parametrize("culprit", ["series.csv", "frames/000000.h5", "report.html", "checkpoint.h5"])
def test_a_full_disk_ends_the_run_with_whole_files_and_it_resumes(culprit, unbroken, tmp_path):
    most = (unbroken.folder / culprit).stat().st_size * 3 // 4
    full = run(BUSY, tmp_path, args=OFTEN, status=1,
               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most)))
    assert "make room on the disk" in full.stderr
    assert_all_files_are_whole(full.folder)
    resume(full.folder)
    assert differences(full.folder, unbroken.folder) == []


def test_a_folder_that_cannot_be_written_is_refused_and_the_run_resumes_later(stopped, unbroken, tmp_path):
    (tmp_path / "file").touch()
    assert "cannot write" in run(BUSY, tmp_path, output=tmp_path / "file" / "run", status=2).stderr
    # Permissions do not bind root, so a file stands where the frames' folder should be.
    shutil.move(stopped.folder / "frames", tmp_path / "frames")
    (stopped.folder / "frames").touch()
    assert "cannot write" in resume(stopped.folder, status=1).stderr
    (stopped.folder / "frames").unlink()
    shutil.move(tmp_path / "frames", stopped.folder / "frames")
    resume(stopped.folder)
    assert differences(stopped.folder, unbroken.folder) == []


def test_an_open_frame_does_not_disturb_a_run(stopped, unbroken):
    with stopped.frame(-1) as frame:
        resume(stopped.folder)
        assert differences(stopped.folder, unbroken.folder) == []
        run(BUSY, stopped.folder.parent, args=["--overwrite"], output=stopped.folder)
        assert frame["vorticity"][...].any()


def test_two_runs_cannot_write_to_one_folder(unbroken, tmp_path):
    folder = tmp_path / "shared"
    with launch(folder, "--threads", "1", "--set", f"trouble.signal={int(signal.SIGSTOP)}") as first:
        os.waitid(os.P_PID, first.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
        try:
            for option in ("--resume", "--overwrite"):
                assert "another run is writing" in run(BUSY, tmp_path, args=[option], output=folder, status=2).stderr
        finally:
            first.send_signal(signal.SIGCONT)
    assert first.returncode == 0 and differences(folder, unbroken.folder) == []
