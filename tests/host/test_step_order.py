"""Format 2, in which each stage works at its place in the list, and format 1 as it is translated."""
import re

import pytest
from small_runs import differences
from vfsi_host import PIPELINES, run

TRAMPOLINE = (PIPELINES / "trampoline.xml").read_text(encoding="utf-8")
SHORT = {"n": 48, "time.end": 0.1}
TETHER = re.search(r'<stage type="tether".*?</stage>', TRAMPOLINE, re.S)[0]
SECOND = ("projection penalization viscosity stress baroclinic body-force contact tether poisson record inverse-map "
          "remeshing rigid-motion")
FIRST = ("poisson projection penalization record inverse-map stress baroclinic contact tether body-force remeshing "
         "rigid-motion")


def listing(names, version=2, text=TRAMPOLINE):
    special = {"record": "<record/>", "tether": TETHER}
    stages = "".join(special.get(name, f'<stage type="{name}"/>') for name in names.split())
    text = re.sub("<pipeline.*</pipeline>", f"<pipeline>{stages}</pipeline>", text, flags=re.S)
    return text.replace('format="2"', f'format="{version}"')


def in_effect(xml, tmp_path):
    return re.search("stages +(.*)", run(xml, tmp_path, SHORT, ["--check"]).stdout)[1]


def test_check_shows_a_list_of_format_2_as_it_is_written(tmp_path):
    assert in_effect(listing(SECOND), tmp_path) == ", ".join(SECOND.split()).replace("record", "<record/>")


def test_check_shows_the_terms_of_format_1_before_the_solve(tmp_path):
    before, after = in_effect(listing(FIRST, 1), tmp_path).split(", poisson, ")
    assert all(name in before for name in ("viscosity", "stress", "baroclinic", "contact", "tether"))
    assert not any(name in after for name in ("stress", "baroclinic", "contact", "tether"))


def test_the_two_formats_agree(tmp_path):
    first, second = (run(xml, tmp_path, {"n": 48, "time.end": 0.8}).series
                     for xml in (listing(FIRST, 1), listing(SECOND)))
    assert first["ball.y"] == pytest.approx(second["ball.y"], abs=0.05 / 48)


def test_a_term_after_the_solve_is_refused_with_its_place(tmp_path):
    late = listing(SECOND.replace("contact tether poisson", "tether poisson contact"))
    assert re.search(r"case.xml:\d+: stage 'contact' .* move it before 'poisson'", run(late, tmp_path, status=2).stderr)


def test_a_stage_that_adds_terms_and_steps_is_listed_at_both_places(tmp_path):
    late = SECOND.replace("viscosity ", "").replace("remeshing", "viscosity remeshing")
    assert '<terms of="viscosity"/>' in run(listing(late), tmp_path, status=2).stderr
    both = listing(late).replace('<stage type="stress"/>', '<terms of="viscosity"/><stage type="stress"/>')
    assert "terms of viscosity, stress" in in_effect(both, tmp_path)
    assert "did you mean 'viscosity'" in run(both.replace('of="viscosity', 'of="viscosty'), tmp_path, status=2).stderr


@pytest.mark.parametrize("setting, value", [("poisson.heavy-ratio", 2), ("projection.method", "average"),
                                            ("stress.position", "start")])
def test_a_setting_with_no_effect_gets_a_note(setting, value, tmp_path):
    plain, with_it = (run(TRAMPOLINE, tmp_path, {**SHORT, **more}) for more in ({}, {setting: value}))
    note = "'{1}' of stage '{0}' has no effect".format(*setting.split("."))
    assert note in with_it.log and "has no effect" not in plain.log and with_it.stderr == plain.stderr
    assert differences(plain.folder, with_it.folder) == []


def test_fields_that_no_stage_needs_can_still_be_written(tmp_path):
    result = run(TRAMPOLINE, tmp_path, {**SHORT, "frames.fields": "density, reaction, vorticity_change"})
    density = result.frame(-1)["density"][:]
    fluid, ball = (float(re.search(rf'<{tag} [^>]*density="(.*?)"', TRAMPOLINE)[1]) for tag in ("fluid", "rigid-body"))
    assert [density[0, 0], density.max()] == pytest.approx([fluid, ball])
    assert result.frame(-1)["reaction"][:].any()
