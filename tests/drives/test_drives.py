"""Steps follow every formula of t, however few the records."""
import re

import numpy as np
import pytest
from vfsi_host import run


def case(body, stages="", sides='x="periodic" y="slip-wall"', children="", end=10, time=""):
    return f"""<simulation format="2"><parameter name="every" value="{end}"/>
      <domain size="2, 1" cells="48" {sides}>{children}</domain>
      <fluid density="1" viscosity="1"/><time end="{end}" {time}/>{body}
      <probe name="middle" at="1, 0.5"/>
      <pipeline base="standard">{stages}</pipeline><output type="series" every="every"/></simulation>"""


def pushed(force, **options):
    return case("", f'<stage type="forcing" force="{force}, 0"/>', **options)


PULSES = {"max(0, 1 - (2 * s)^2)": 2 / 3, "abs(s) &lt; 0.5": 1, "abs(s) &lt;= 0.5": 1, "max(0, 1 - 2 * abs(s))": 0.5,
          "exp(-(4 * s)^2)": np.sqrt(np.pi) / 4, "(abs(s) &lt; 0.5) * (s + 0.5)": 0.5}


@pytest.mark.parametrize("middle", [0.005, 0.0371, 2.5, 6.1803, 9.9])
@pytest.mark.parametrize("shape", PULSES)
def test_a_pulse_a_thousandth_as_long_as_the_run_leaves_its_impulse(shape, middle, tmp_path):
    force = shape.replace("abs", "ABS").replace("s", f"((t - {middle}) / 0.01)").replace("ABS", "abs")
    series = run(pushed(force), tmp_path).series
    assert series["middle.u"][-1] == pytest.approx(0.01 * PULSES[shape], rel=0.01)
    assert series["step"][-1] < 400


def test_the_log_counts_the_steps_under_each_limit(tmp_path):
    result = run(pushed("exp(-(100 * (t - 5))^2)"), tmp_path)
    counts = {limit: int(count) for limit, count in re.findall(r"steps limited by (.*): (\d+)", result.log)}
    assert sum(counts.values()) == result.series["step"][-1]
    assert counts["formula of t"] > 10


def test_a_pulse_in_a_part_of_the_domain_is_found(tmp_path):
    force = "(abs(x - 0.5) &lt; 0.25) * max(0, 1 - ((t - 4) / 0.1)^2)"
    assert run(pushed(force), tmp_path).series["middle.u"][-1] == pytest.approx(0.25 * 2 / 15, rel=0.01)


def test_a_step_ends_on_a_kink(tmp_path):
    times = run(pushed("1e-3 * max(t - pi, 0)"), tmp_path, {"every": 0}).series["time"]
    assert np.abs(times - np.pi).min() < 1e-8


def test_a_wave_is_followed_though_all_records_fall_on_its_zeros(tmp_path):
    series = run(pushed("sin(2 * pi * t)^2"), tmp_path, {"every": 1}).series
    assert series["middle.u"] == pytest.approx(series["time"] / 2, abs=0.005)


def test_a_straight_ramp_and_noise_cost_no_steps(tmp_path):
    steps = [run(pushed(f"1e-3 * ({force})"), tmp_path).series["step"][-1]
             for force in ("1", "1 + t / 100", "1 + 1e-3 * random(t)")]
    assert max(steps) < 2 * steps[0]


BEAD = '<rigid-body name="bead"><shape type="circle" center="0.9, 0.5" radius="0.15"/></rigid-body>'
BUMP = "max(0, 1 - ((t - 4) / 0.1)^2)"
DRIVEN = {
    "heat": (case("", f'<stage type="heat" diffusivity="0.1"><held wall="bottom" temperature="{BUMP}"/></stage>',
                  end=6), "middle.temperature"),
    "paddle": (case(BEAD + """<rigid-body name="paddle"><shape type="circle" center="0.3, 0.5" radius="0.15"/><motion
               type="prescribed" displacement="0.1 * (1 - cos(pi * clamp(t - 8, 0, 1))), 0"/></rigid-body>""",
                    sides='x="periodic" y="wall"'), "bead.x"),
    "outflow": (case(BEAD, sides='x="outflow" y="wall"', children=f'<outflow side="left" pressure="20 * {BUMP}"/>'),
                "bead.x"),
    "inflow": (case(BEAD, sides='x="inflow, outflow" y="wall"',
                    children=f'<inflow side="left" velocity="4 * y * (1 - y) * {BUMP}, 0"/>'), "bead.x"),
    "wall": (case(BEAD, sides='x="periodic" y="wall"', children=f'<wall side="top" velocity="{BUMP}"/>'), "bead.x"),
}


@pytest.mark.parametrize("kind", DRIVEN)
def test_one_record_gives_what_many_give(kind, tmp_path):
    xml, column = DRIVEN[kind]
    results = [run(xml, tmp_path, settings) for settings in ({}, {"every": 0.005})]
    assert [result.stderr for result in results] == ["", ""]
    one, many = (result.series[column] for result in results)
    assert np.ptp(many) > 0.01
    assert one[-1] == pytest.approx(many[-1], abs=0.01 * np.ptp(many))


def test_a_fixed_step_warns_only_if_it_passes_over_a_drive(tmp_path):
    warning = "the fixed step passes over a change in force="
    assert warning in run(pushed(BUMP, time='step="10 / 7"'), tmp_path).stderr
    for force in (BUMP, "sin(t)", "t > 3.33"):
        assert warning not in run(pushed(force, time='step="0.02"'), tmp_path).stderr


def test_a_run_that_is_resumed_just_after_a_pulse_takes_the_same_steps(tmp_path):
    xml = DRIVEN["wall"][0]
    whole = run(xml, tmp_path, {"every": 2.1})
    part = run(xml, tmp_path, {"every": 2.1, "time.end": 4.2})
    resumed = run(xml, tmp_path, {"every": 2.1}, ["--resume"], output=part.folder)
    after = [np.diff(each.series["step"])[2] for each in (whole, resumed)]
    assert after[0] > 10 and after[1] == pytest.approx(after[0], abs=1)
