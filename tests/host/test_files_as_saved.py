"""A pipeline file gives the same result however it was saved, or else a message that names the cause."""
import os
import re
import resource

import pytest
from small_runs import FLOW
from vfsi_host import PIPELINES, host, run


def declared(encoding):
    return FLOW.replace("UTF-8", encoding)


SAME = {
    "byte-order mark": FLOW.encode("utf-8-sig"),
    "UTF-16": declared("UTF-16").encode("utf-16"),
    "UTF-16 big-endian with no mark, declared as UTF-8": FLOW.encode("utf-16-be"),
    "Latin-1": declared("ISO-8859-1").encode("latin-1"),
    "Windows-1252, declared as UTF-8": FLOW.replace("0, -1", "0, –1").encode("cp1252"),
    "UTF-8, declared as Latin-1": declared("ISO-8859-1").encode(),
    "CRLF": FLOW.replace("\n", "\r\n").encode(),
    "blank lines first": ("\n\n  " + FLOW).encode(),
    "comments": FLOW.replace("<record/>", "<!-- <stage type='x'/> --><record/>").encode(),
    "single quotes": FLOW.replace('"', "'").encode(),
    "spaces around values": re.sub(r'="([^"]*)"(?=.*/>)', r' = " \1 "', FLOW).encode(),
    "numbers": FLOW.replace("0.001", "1E-3").replace("0.5", ".5").replace('"1, 1"', '"+1, 1."').encode(),
    "Unicode minus": FLOW.replace("0.001", "1e−3").replace("-1", "−1").encode(),
    "vectors": FLOW.replace("0.5, 0.7", "(0.5, 0.7)").replace("0, -1", "0 -1").replace("n, n", "n").encode(),
    "letter case": re.sub("stage|type|poisson|periodic|viscosity|simulation", lambda m: m[0].upper(), FLOW).encode(),
    "accents in a parameter": FLOW.replace('"mu"', '"viscosité"').encode(),
    "a schema for the editor": FLOW.replace('name="flow"', 'xmlns:xsi="x" xsi:noNamespaceSchemaLocation="y"').encode(),
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return (run(FLOW, tmp_path_factory.mktemp("clean")).folder / "series.csv").read_bytes()


@pytest.mark.parametrize("variant", SAME)
def test_a_variant_gives_the_same_series(variant, clean, tmp_path):
    assert (run(SAME[variant], tmp_path).folder / "series.csv").read_bytes() == clean


def test_a_german_locale_and_spaces_in_paths_change_nothing(clean, tmp_path):
    result = run(FLOW, tmp_path / "Meine Läufe", env={**os.environ, "LC_ALL": "de_DE.UTF-8", "LANG": "de_DE.UTF-8"})
    assert (result.folder / "series.csv").read_bytes() == clean


def test_the_resolved_file_runs_again_from_its_folder(tmp_path):
    (tmp_path / "wedge.csv").write_text("0.3 0.3\n0.7 0.3\n0.5 0.6\n")
    body = '<repeat count="1"><rigid-body name="w{i}"><shape type="polygon" file="wedge.csv"/></rigid-body></repeat>'
    first = run(FLOW.replace("<pipeline>", body + "<pipeline>"), tmp_path, set={"n": 20, "series.every": 0.05})
    assert "<repeat" in (first.folder / "pipeline.xml").read_text()
    again = run(first.folder / "pipeline.xml", tmp_path, cwd="/")
    assert (again.folder / "series.csv").read_bytes() == (first.folder / "series.csv").read_bytes()


@pytest.mark.parametrize("old, new, line, cause", [
    ("0.001", "0,001", 4, "decimal comma"),
    ("0.001", "0.001 Pa s", 4, "units"),
    ("0.001", "NaN", 4, "not a finite number"),
    ("0.001", "-0.001", 6, "at least 0"),
    ('viscosity="mu"', 'viscosity="mue"', 6, "did you mean 'mu'"),
    ('viscosity="mu"', 'density="0"', 6, "above 0"),
    ('viscosity="mu"', 'viscosity="mu"\n viscosity="1"', 7, "duplicate attribute 'viscosity'"),
    ('viscosity="mu"', 'viscosity="mu" Viscosity="1"', 6, "duplicate attribute 'viscosity'"),
    ('viscosity="mu"', 'viscosity=“mu”', 6, "straight quotes"),
    ('name="mu"', 'name="n"', 4, "duplicate parameter 'n'"),
    ("<time", "<tmie", 7, "did you mean 'time'"),
    ("<time", "<fluid/><time", 7, "duplicate <fluid>"),
    ("<time", '<stage type="poisson"/><time', 7, "it belongs in <pipeline>"),
    ("0, -1", "0, -1, 0", 6, "2 numbers, not 3"),
    ("n, n", "n, 2 * n", 5, "not square"),
    ('x="periodic"', 'x="periodic, wall"', 5, "periodic"),
    ('"poisson"', '"poison"', 10, "did you mean 'poisson'"),
    ("<record/>", "<record>", 13, "<record> of line 11 is still open"),
    ("<record/>", "<record/> oops", 11, "stray text 'oops'"),
    ('format="1"', 'format="3"', 2, "later version"),
    ('name="flow"', 'name="../flow"', 2, "cannot be a name"),
    ("<simulation", '<!DOCTYPE s [<!ENTITY e "1">]><simulation', 2, "DOCTYPE"),
])
def test_a_mistake_is_refused_with_its_line_and_cause(old, new, line, cause, tmp_path):
    result = run(FLOW.replace(old, new), tmp_path, status=2)
    assert re.search(rf"^{re.escape(str(tmp_path))}/case.xml:{line}: .*{re.escape(cause)}", result.stderr, re.M)
    assert not result.folder.exists()


def cap_memory():
    if not os.environ.get("VFSI_SANITIZED"):
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def inserted(elements):
    return FLOW.replace("<pipeline>", elements + "<pipeline>")


TOO_MUCH = {
    "larger than 16 MiB": FLOW + " " * (17 << 20),
    "nested more than 64 deep": inserted('<repeat count="1">' * 100000),
    "at most 100000": inserted('<repeat count="1e9"><probe/></repeat>'),
    "expands to more than": inserted('<repeat count="1e5"><repeat index="j" count="1e5"><probe/></repeat></repeat>'),
    "longer than 4000": FLOW.replace("0.001", "(" * 50000 + "1" + ")" * 50000),
    "of memory": FLOW.replace('"16"', '"1000000"'),
}


@pytest.mark.parametrize("cause", TOO_MUCH)
def test_a_limit_is_enforced_under_a_memory_cap(cause, tmp_path):
    assert cause in run(TOO_MUCH[cause], tmp_path, status=2, preexec_fn=cap_memory).stderr


def test_what_is_no_pipeline_file_is_refused(tmp_path):
    assert "No such file" in host(tmp_path / "absent.xml", status=2).stderr
    assert "Is a directory" in host(tmp_path, status=2).stderr
    assert "empty" in run(b"", tmp_path, status=2).stderr
    assert "case.xml:1:" in run(bytes(range(256)), tmp_path, status=2).stderr


@pytest.mark.parametrize("settings", [
    {"fluid.vorticity": 0, "mu": 0, "time.max-step": ""},
    {"mu": 0},
    {"n": 17},
    {"domain.size": "1, 23 / 13", "domain.cells": "13, 23", "domain.y": "unbounded"},
    {"time.end": 0},
])
def test_an_ordinary_edge_case_runs_to_its_end(settings, tmp_path):
    assert run(FLOW, tmp_path, set=settings).series["time"][-1] == settings.get("time.end", 0.1)


@pytest.mark.skipif("VFSI_SANITIZED" in os.environ, reason="the sanitizers reserve more than the limit")
@pytest.mark.parametrize("cells", [2600, 3000, 3400])
def test_a_grid_whose_scratch_space_does_not_fit_is_refused_with_its_size(cells, tmp_path):
    result = run(PIPELINES / "trampoline.xml", tmp_path, {"n": cells, "time.end": 0}, status=None,
                 preexec_fn=cap_memory)
    assert result.status in (1, 2) and "bad_alloc" not in result.stderr
    assert re.search(r"memory.*1.0 GiB.*fewer cells", result.stderr)
