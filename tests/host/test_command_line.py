"""The options of vfsi-host, a run's folder, and the documents that come from declarations."""
import os
import pty
import re
import subprocess

import pytest
from small_runs import BUSY, FLOW, TROUBLED, contents, library
from vfsi_host import HOST, PIPELINES, SOURCE_DIR, host, run


@pytest.mark.parametrize("arguments, advice", [
    ([], "no pipeline file"),
    (["a.xml", "--thread", "2"], "did you mean '--threads'"),
    (["a.xml", "--threads", "0"], "write 1 to"),
    (["a.xml", "n=64"], "put --set before"),
    (["a.xml", "--resume", "--overwrite"], "keep one"),
    (["--new-plugin", "stage"], "KIND DIR"),
    (["--describe", "circel"], "did you mean 'circle'"),
    (["--list", "--plugin-path", "no such folder"], "no such folder"),
])
def test_a_mistake_in_the_command_gets_advice(arguments, advice):
    assert advice in host(*arguments, status=2).stderr


def test_a_strangers_type_is_listed_and_described():
    where = ["--plugin-path", library("trouble").parent]
    assert re.search(r"odometer +Sums the past", host("--list", *where).stdout)
    assert "Keeps `dose` (carried), `total`" in host("--describe", "odometer", *where).stdout
    assert "default 0.5" in host("--describe", "time").stdout


def test_the_reference_page_is_current():
    page = SOURCE_DIR / "docs" / "reference.md"
    assert page.read_text() == host("--reference").stdout, "run: vfsi-host --reference > docs/reference.md"


def test_every_option_is_in_the_manual_and_the_completion():
    for name in ("docs/command-line.md", "framework/host/vfsi-host.1", "framework/host/vfsi-host.bash"):
        text = (SOURCE_DIR / name).read_text().replace("\\-", "-")
        assert [option for option in re.findall(r"--[a-z-]+", host("--help").stdout) if option not in text] == [], name


def test_the_schema_passes_every_shipped_pipeline_and_finds_a_misspelling(tmp_path):
    (tmp_path / "vfsi.xsd").write_text(host("--schema").stdout)
    (tmp_path / "wrong.xml").write_text(FLOW.replace("poisson", "poison"))
    validate = ["xmllint", "--noout", "--schema", tmp_path / "vfsi.xsd"]
    subprocess.run([*validate, *PIPELINES.glob("*.xml")], check=True)
    assert "'poison'" in subprocess.run([*validate, tmp_path / "wrong.xml"], capture_output=True, text=True).stderr


def test_check_tells_what_would_run_and_leaves_the_folder_free(tmp_path):
    checked = run(TROUBLED, tmp_path, args=["--check"])
    for part in ("poisson, <record/>, trouble, remeshing", "MiB", "0.01, limited by max-step", str(library("trouble"))):
        assert part in checked.stdout
    assert [path.name for path in checked.folder.glob("[!.]*")] == ["set-up.png"]
    run(TROUBLED, tmp_path, output=checked.folder)
    before = contents(checked.folder)
    run(TROUBLED, tmp_path, args=["--check", "--overwrite"], output=checked.folder)
    assert contents(checked.folder) == before


def test_the_default_folder_is_the_next_free_one(tmp_path):
    (tmp_path / "a.xml").write_text(FLOW)
    for name in ("flow", "flow-2"):
        assert f"the output is in out/{name}\n" in host("a.xml", cwd=tmp_path).stdout


def test_a_run_is_replaced_only_on_request_and_only_its_own_files_go(tmp_path):
    folder = run(BUSY, tmp_path, set={"time.end": 0.1}).folder
    (folder / "frames" / "notes.txt").write_text("mine")
    before = contents(folder)
    assert "already holds a run" in run(FLOW, tmp_path, output=folder, status=2).stderr
    run(FLOW, tmp_path, set={"n": "oops"}, args=["--overwrite"], output=folder, status=2)
    assert contents(folder) == before
    run(FLOW, tmp_path, args=["--overwrite"], output=folder)
    assert {name for name in contents(folder) if not name.startswith(".")} == {
        "checkpoint.h5", "frames/notes.txt", "pipeline.xml", "report.html", "run.log", "series.csv"}


def test_a_file_of_the_users_is_never_written_over(tmp_path):
    (tmp_path / "pipeline.xml").write_text(FLOW)
    result = run(tmp_path / "pipeline.xml", tmp_path, args=["--overwrite"], output=tmp_path, status=2)
    assert "no run in that folder wrote it" in result.stderr
    assert (tmp_path / "pipeline.xml").read_text() == FLOW


@pytest.mark.parametrize("path", ["../escaped", "a/../../escaped", "{outside}/escaped", ".vfsi/files", "run.log"])
def test_an_output_cannot_leave_the_folder_or_touch_the_kernels_files(path, tmp_path):
    output = f'<output type="scribble" path="{path.format(outside=tmp_path)}"/></simulation>'
    assert "output 'scribble'" in run(TROUBLED.replace("</simulation>", output), tmp_path, status=1).stderr
    assert not (tmp_path / "escaped").exists()


def test_a_name_in_the_series_stays_text(tmp_path):
    series = run(FLOW.replace("café", "=a,&quot;b"), tmp_path).series
    assert "'=a,\"b.u" in series


def test_an_output_with_no_cadence_follows_the_others_or_else_every_step(tmp_path):
    frames = '<output type="frames" every="0.04"/></simulation>'
    assert list(run(FLOW.replace("</simulation>", frames), tmp_path, set={"series.every": ""}).series["time"]) == [
        0, 0.04, 0.08, 0.1]
    for every in ("", 0):
        assert list(run(FLOW, tmp_path, set={"series.every": every}).series["step"]) == list(range(11))


def test_a_step_far_shorter_than_the_cadence_makes_no_extra_record(tmp_path):
    assert list(run(FLOW, tmp_path, set={"series.every": 1e6}).series["time"]) == [0, 0.1]


def test_a_log_gets_plain_lines_and_quiet_gets_none(tmp_path):
    result = run(FLOW, tmp_path)
    assert "\r" not in result.stdout and "\033" not in result.stdout
    for part in ("step 10, t = 0.1 (100%), dt = 0.01 (max-step)", "time in poisson: ", "finished at t = 0.1"):
        assert part in result.stdout and part in result.log
    assert run(FLOW, tmp_path, args=["--quiet"]).stdout == ""


def test_a_terminal_gets_a_bar_with_the_time_left_and_the_limit(tmp_path):
    (tmp_path / "a.xml").write_text(FLOW)
    ours, theirs = pty.openpty()
    with subprocess.Popen([HOST, "a.xml", "--threads", "1", "--set", "time.end=1e4", "--set", "series.every=100"],
                          cwd=tmp_path, stdout=theirs, env={**os.environ, "TERM": "xterm"}) as process:
        os.close(theirs)
        seen = b""
        while b"max-step" not in seen:
            seen += os.read(ours, 4096)
        process.terminate()
    os.close(ours)
    assert re.search("\r[█░]+ +[0-9]+% .* left", seen.decode(errors="replace"))
