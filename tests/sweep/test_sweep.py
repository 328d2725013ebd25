"""vfsi-sweep with the real host, on Taylor-Green vortices, whose kinetic energy decays as exp(-4 mu t)."""
import html
import re
import signal
import subprocess

import numpy as np
import pandas as pd
import pytest
from sweeping import AS_ROOT, ENDLESS, SWEEP, VORTICES, has_rows, statuses, summary, sweep, wait_until
from vfsi_host import SOURCE_DIR


def test_every_combination_runs_and_is_summarized(folder):
    sweep("--vary", "mu=0.05,0.1", "--vary", "end=0.25,0.5")
    table = summary(folder)
    assert list(zip(table["mu"], table["end"])) == [(0.05, 0.25), (0.05, 0.5), (0.1, 0.25), (0.1, 0.5)]
    decay = table["kinetic_energy.last"] / table["kinetic_energy.max"]
    assert decay.to_numpy() == pytest.approx(np.exp(-4 * table["mu"] * table["end"]), rel=0.005)
    assert all((folder / name / "series.csv").exists() for name in table["folder"])


def test_a_failed_case_does_not_stop_the_others(folder):
    done = sweep("--vary", "mu=0.1,-1,0.2", "--jobs", "1", status=1)
    assert "case 1 (mu=-1) failed" in done.stderr and "viscosity" in done.stderr
    assert list(summary(folder)["status"]) == ["done", "failed", "done"]


def test_a_grown_sweep_runs_only_its_new_cases():
    sweep("--vary", "mu=0.1")
    assert re.findall(r"\((.*)\) (?:started|resumed)", sweep("--vary", "mu=0.05,0.1").stdout) == ["mu=0.05"]


def test_a_later_end_extends_a_case_to_what_an_unbroken_run_gives(folder, tmp_path):
    sweep("--vary", "mu=0.1")
    assert "resumed" in sweep("--vary", "mu=0.1", "--set", "time.end=1").stdout
    sweep("--vary", "mu=0.1", "--set", "time.end=1", "--output", "unbroken")
    assert (folder / "summary.csv").read_text() == (tmp_path / "unbroken" / "summary.csv").read_text()


def test_runs_of_an_edited_file_are_neither_trusted_nor_lost(folder, tmp_path):
    sweep("--vary", "mu=0.1")
    old = (folder / "cases" / "mu=0.1" / "series.csv").read_text()
    (tmp_path / "vortices.xml").write_text(VORTICES.replace("2 * sin", "4 * sin"))
    assert "--redo-changed" in sweep("--vary", "mu=0.1", status=1).stderr
    assert list(summary(folder)["status"]) == ["changed"]
    sweep("--vary", "mu=0.1", "--redo-changed")
    assert summary(folder)["kinetic_energy.max"][0] == pytest.approx(4 * np.pi**2, rel=0.03)
    assert (folder / "replaced" / "mu=0.1" / "series.csv").read_text() == old


def test_a_mistake_in_the_file_can_be_mended_and_the_sweep_run_again(tmp_path):
    (tmp_path / "vortices.xml").write_text(VORTICES.replace("viscosity", "viscosty"))
    sweep("--vary", "mu=0.1", status=1)
    (tmp_path / "vortices.xml").write_text(VORTICES)
    sweep("--vary", "mu=0.1")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_sweep_that_is_cut_off_leaves_a_checkpoint_and_resumes_from_it(folder, start, stop):
    arguments = ["--vary", "mu=0.1,0.2", "--jobs", "1", "--threads", "1", "--set"]
    case = folder / "cases" / "mu=0.1"
    process = start(*arguments, f"time.end={ENDLESS}")
    wait_until(lambda: has_rows(case))
    assert "another process" in sweep(*arguments, f"time.end={ENDLESS}", "--case", "0", status=1).stderr
    process.send_signal(stop)
    assert process.wait(60) == (-stop if stop == signal.SIGKILL else 128 + stop)
    subprocess.run(["flock", folder / "logs" / "mu=0.1.log", "true"], timeout=60)
    assert (case / "checkpoint.h5").exists()
    assert statuses(*arguments, f"time.end={ENDLESS}") == ["unfinished", "waiting"]

    end = pd.read_csv(case / "series.csv")["time"].max() // 1 + 2
    assert "resumed" in sweep(*arguments, f"time.end={end}", "--case", "0").stdout
    assert list(pd.read_csv(case / "series.csv")["time"]) == list(np.arange(8 * end + 1) / 8)


def test_sigusr1_asks_for_checkpoints_and_the_sweep_goes_on(folder, start):
    process = start("--vary", f"end={ENDLESS}", "--threads", "1")
    case = folder / "cases" / f"end={ENDLESS}"
    wait_until(lambda: has_rows(case))
    process.send_signal(signal.SIGUSR1)
    wait_until((case / "checkpoint.h5").exists)
    assert process.poll() is None


def test_the_last_task_of_an_array_writes_the_summary(folder):
    sweep("--vary", "mu=0.1,0.2", "--case", "1")
    assert statuses("--vary", "mu=0.1,0.2") == ["waiting", "done"] and not (folder / "summary.csv").exists()
    sweep("--vary", "mu=0.1,0.2", "--case", "0")
    assert list(summary(folder)["status"]) == ["done", "done"]


def test_commas_in_parentheses_do_not_part_values(folder):
    sweep("--vary", "fluid.free-stream=(0, 1),(max(1, 2), 0)")
    assert list(summary(folder)["fluid.free-stream"]) == ["(0, 1)", "(max(1, 2), 0)"]


@pytest.mark.parametrize("arguments, table, message", [
    ([], "", "nothing varies"),
    (["--vary", "mu"], "", "NAME=VALUE"),
    (["--vary", "mu=1,,2"], "", "a value is empty"),
    (["--vary", "mu=(1,2"], "", "parentheses"),
    (["--vary", "mu=1,1"], "", "comes twice"),
    (["--vary", "mu=1", "--set", "mu=2"], "", "given twice"),
    (["--vary", "mu=1,2", "--case", "2"], "", "give 0 to 1"),
    (["--vary", "mu=1", "--jobs", "0"], "", "--jobs"),
    (["--vari", "mu=1"], "", "--vari"),
    ([f"--vary=p{n}=0,1,2,3,4,5,6,7,8,9" for n in range(6)], "", "more than 100000"),
    (["--table", "absent.csv"], "", "absent.csv: cannot read"),
    (["--table", "cases.csv"], "mu\n", "there are no cases"),
    (["--table", "cases.csv"], "mu,end\n1,2\n0,5,2\n", "cases.csv:3: 3 cells under 2 names"),
    (["--table", "cases.csv"], 'mu\n"1\n2\n', "cases.csv:2: a double quote"),
    (["--table", "cases.csv"], "PK\3\4\24\0\6\0", "UTF-8"),
    (["--table", "cases.csv"], ",mu\n1,2\n", "cases.csv:1: a column has no name"),
    (["--table", "cases.csv"], "Runs of May\nmu,end\n1,2,3\n", "cases.csv:3: 3 cells under 2 names"),
    (["--table", "cases.csv"], 'mu,end\n1,"1,500"\n', "cases.csv:2: '1,500' may have decimals or grouped thousands"),
    (["--table", "cases.csv"], "mu;end\n0,5;2\n0,5;1.500\n", "cases.csv:3: '1.500' may have decimals"),
])
def test_bad_input_is_named_before_anything_is_written(tmp_path, arguments, table, message):
    (tmp_path / "cases.csv").write_text(table)
    assert message in sweep(*arguments, status=2).stderr
    assert not (tmp_path / "out").exists()


def test_values_stay_text_in_folders_the_summary_and_the_page(folder, tmp_path):
    odd = ["../../up", "=1+1", "</script><b>bold</b>", 300 * "x"]
    sweep("--vary", "mu=0.1,0.2," + ",".join(odd), status=1)
    assert list(summary(folder)["mu"][2:]) == [odd[0], "'=1+1", *odd[2:]]
    assert len(list((folder / "logs").glob("*.log"))) == 6

    page = subprocess.run(
        ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", f"--user-data-dir={tmp_path / 'browser'}",
         "--host-resolver-rules=MAP * ~NOTFOUND",
         *(["--no-sandbox"] if AS_ROOT else []), "--dump-dom", (folder / "overlay.html").as_uri()],
        capture_output=True, text=True, timeout=120).stdout
    shown = page[page.index("<h1"):page.index("</table>")]
    assert "<canvas" in shown and html.escape(odd[2]) in shown and "<b>" not in shown
    assert f"<td>{summary(folder)['kinetic_energy.last'][1]:.6g}</td>" in shown


def test_the_man_page_and_the_completion_know_every_option():
    options = re.findall(r"^  (--[a-z-]+)", sweep("--help").stdout, re.MULTILINE)
    source = SOURCE_DIR / "framework" / "sweep"
    manual = (source / "vfsi-sweep.1").read_text().replace("\\-", "-")
    assert options and all(option in manual for option in options)
    script = 'source "$0"; _vfsi_sweep "$1" -- vortices.xml; echo "${COMPREPLY[@]}"'
    offered = subprocess.check_output(["bash", "-c", script, source / "vfsi-sweep.bash", SWEEP], text=True)
    assert offered.split() == options
