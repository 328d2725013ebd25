"""Loading libraries, what is said when one fails, and the commands for their authors."""
import os
import re
import shutil
import subprocess

import pytest
from small_runs import FLOW, TROUBLED, library
from vfsi_host import BUILD_DIR, HOST, SOURCE_DIR, host, run

BUILT_IN = sorted((BUILD_DIR / "lib" / "vfsi").glob("*.so"))


def naming(path):
    return FLOW.replace("<pipeline>", f'<plugin path="{path}"/><pipeline>')


@pytest.mark.parametrize("name, cause", [
    ("no_entry", "lacks the symbol vfsi_plugin_entry"),
    ("later_abi", "ABI version 2"),
    ("missing_symbol", "undefined symbol: function_of_another_library"),
    ("no_interface", "lacks the interface vfsi.stage/1"),
    ("too_small", "a vfsi_stage has size 40"),
])
def test_a_flawed_library_is_named_with_the_cause(name, cause, tmp_path):
    for message in (run(naming(library(name)), tmp_path, status=2).stderr,
                    run(FLOW, tmp_path, args=["--plugin-path", library(name).parent], status=2).stderr,
                    host("--check-plugin", library(name), status=2).stderr):
        assert str(library(name)) in message and cause in message


def test_a_missing_library_and_a_file_that_is_none_are_told_apart(tmp_path):
    message = run(naming("libx.so"), tmp_path, status=2).stderr
    assert re.search(r"case.xml:9: library .*/libx.so: there is no such file", message)
    (tmp_path / "libx.so").write_text("This is no library. " * 10)
    assert "invalid ELF header" in run(naming("libx.so"), tmp_path, status=2).stderr


def test_a_built_in_stage_is_replaced_only_by_naming_the_library(tmp_path):
    searched = {**os.environ, "VFSI_PLUGIN_PATH": str(library("twin").parent)}
    message = run(FLOW, tmp_path, env=searched, status=2).stderr
    assert all(part in message for part in ("defined twice", "libtwin.so", "libvfsi-stage-remeshing.so", "<plugin"))
    enstrophy = run(naming(library("twin")), tmp_path, env=searched).series["enstrophy"]
    assert (enstrophy == enstrophy[0]).all()


def test_a_library_whose_structs_have_grown_still_runs(tmp_path):
    enstrophy = run(naming(library("later_sdk")), tmp_path).series["enstrophy"]
    assert (enstrophy == enstrophy[0]).all()


def test_the_current_directory_is_not_searched(tmp_path):
    run(FLOW, tmp_path, cwd=library("twin").parent, env={**os.environ, "VFSI_PLUGIN_PATH": ":"})


@pytest.fixture
def installation(tmp_path):
    """A host of its own, with only the libraries that FLOW needs."""
    for folder in ("bin", "lib/vfsi"):
        (tmp_path / folder).mkdir(parents=True)
    shutil.copy(HOST, tmp_path / "bin")
    shutil.copy(HOST.parents[1] / "lib/libvfsi.so.1", tmp_path / "lib")
    for path in BUILT_IN:
        if re.search("poisson|fft|remeshing|series", path.name):
            (tmp_path / "lib/vfsi" / path.name).symlink_to(path)
    (tmp_path / "link").symlink_to(tmp_path / "bin/vfsi-host")
    (tmp_path / "flow.xml").write_text(FLOW)
    return tmp_path


def run_installed(installation):
    return subprocess.run([installation / "link", "flow.xml"], cwd=installation, capture_output=True, text=True)


def test_deleting_a_library_gives_an_error_that_says_what_to_do(installation):
    (installation / "lib/vfsi/libvfsi-stage-poisson.so").unlink()
    done = run_installed(installation)
    assert done.returncode == 2
    assert all(part in done.stderr for part in ("flow.xml:10: unknown stage type 'poisson'", "libvfsi-stage-poisson.so",
                                                "--plugin-path", str(installation / "lib/vfsi")))


def test_a_build_for_this_processor_takes_the_place_of_the_plain_one(installation):
    with open("/proc/cpuinfo") as file:
        suits = {"avx2", "fma", "bmi2"} <= set(file.read().split())
    (installation / "lib/vfsi/x86-64-v3").mkdir()
    (installation / "lib/vfsi/x86-64-v3/libvfsi-stage-remeshing.so").symlink_to(library("twin"))
    assert run_installed(installation).returncode == 0
    assert ("x86-64-v3/libvfsi-stage-remeshing.so" in (installation / "out/flow/run.log").read_text()) == suits


def test_a_plugin_that_throws_at_load_is_named(tmp_path):
    message = run(TROUBLED, tmp_path, env={**os.environ, "TROUBLE_AT_LOAD": "1"}, status=2).stderr
    assert "libtrouble.so" in message and "trouble at load" in message


@pytest.mark.parametrize("when", ["create", "prepare", "start"])
def test_a_plugin_that_throws_before_the_run_is_an_input_error(when, tmp_path):
    result = run(TROUBLED, tmp_path, set={"trouble.when": when}, status=2)
    assert re.search(r"case.xml:11: stage 'trouble' \(.*libtrouble.so\): trouble as ordered", result.stderr)
    assert not result.folder.exists()


@pytest.mark.parametrize("when, cause", [("step", "trouble as ordered"), ("nan", "'vorticity' is not finite at")])
def test_a_failure_in_mid_run_is_placed_and_keeps_what_was_written(when, cause, tmp_path):
    result = run(TROUBLED, tmp_path, set={"trouble.when": when}, status=1)
    for text in (result.stderr, result.log):
        assert re.search(rf"error: step 3, t = 0.03: stage 'trouble' \(.*libtrouble.so\): .*{cause}", text)
    assert list(result.series["time"]) == [0, 0.02]
    assert (result.folder / "report.html").exists()


def test_check_plugin_passes_a_sound_material():
    assert "FAILED" not in host("--check-plugin", library("trouble")).stdout


@pytest.mark.parametrize("slip, trial", [("prestress", "zero stress at rest"), ("piola", "frame indifference"),
                                         ("factor", "stress is the derivative"), ("slow", "wave speed")])
def test_check_plugin_finds_a_slip_in_a_material(slip, trial):
    assert f"FAILED  {trial}" in host("--check-plugin", library("trouble"), "--set", f"slip={slip}", status=1).stdout


def test_new_plugin_names_the_type_after_the_folder_and_replaces_nothing(tmp_path):
    folder = tmp_path / "My Law"
    host("--new-plugin", "material", folder)
    assert '"my-law"' in (folder / "plugin.cpp").read_text() and '"my-law"' in (folder / "example.xml").read_text()
    (folder / "plugin.cpp").write_text("mine")
    assert "is there already" in host("--new-plugin", "stage", folder, status=2).stderr
    assert (folder / "plugin.cpp").read_text() == "mine"
    assert "did you mean 'material'" in host("--new-plugin", "materal", tmp_path / "other", status=2).stderr


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_no_plugin_links_the_kernel_or_another_plugin():
    assert BUILT_IN
    assert not re.search(r"NEEDED.*vfsi", output_of("readelf", "-d", *BUILT_IN))
    kernel = b"N4vfsi6kernel"  # the namespace, as it stands in a symbol
    assert kernel in (HOST.parents[1] / "lib/libvfsi.so.1").read_bytes()
    assert [path for path in BUILT_IN if kernel in path.read_bytes()] == []
    assert not re.search(r"NEEDED.*(vfsi|fftw)", output_of("readelf", "-d", HOST))


def test_a_plugin_includes_only_the_sdk_its_own_folder_and_system_libraries():
    ours = {path.name for path in (SOURCE_DIR / "framework").iterdir()} | {"..", "framework", "plugins"}
    for source in (SOURCE_DIR / "plugins").rglob("*.[ch]pp"):
        for included in re.findall(r'#include ["<](.*)[">]', source.read_text()):
            assert not ours & set(included.split("/")[:-1]), f"{source} includes {included}"
    commands = (BUILD_DIR / "compile_commands.json").read_text().splitlines()
    for command in (line for line in commands if '"command"' in line and f"-c {SOURCE_DIR}/plugins/" in line):
        assert f"-I{SOURCE_DIR}/framework" not in command
