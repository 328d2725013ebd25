"""The stage `average`: its order in time, and its span on resuming."""
import numpy as np
import pytest
from vfsi_host import run

STREAM = """<simulation format="2">
  <domain size="1, 1" cells="8" x="periodic" y="periodic"/>
  <fluid viscosity="0" free-stream="exp(t / 10), 0"/><time end="10" step="0.25"/>
  <pipeline base="standard"><stage type="average" field="velocity" from="2.1"/></pipeline>
  <output type="frames" every="10" fields="velocity_mean"/>
</simulation>"""


def error(result, begin, end):
    exact = 10 * (np.exp(end / 10) - np.exp(begin / 10)) / (end - begin)
    return abs(result.frame(-1)["velocity_mean"][0, 0, 0] - exact)


def test_the_mean_is_of_second_order_in_the_step(tmp_path):
    long, short = (error(run(STREAM, tmp_path, {"time.step": step}), 2.1, 10) for step in (0.5, 0.125))
    assert short < 2e-4 and long / short == pytest.approx(16, rel=0.2)


@pytest.mark.parametrize("before, after, begin, end", [
    ({}, {}, 2.1, 20), ({}, {"average.from": 14}, 14, 20), ({}, {"average.to": 15}, 2.1, 15),
    ({"average.from": 12}, {"average.from": 11}, 11, 20)])
def test_a_span_that_the_checkpoint_allows_gives_the_right_mean(before, after, begin, end, tmp_path):
    folder = run(STREAM, tmp_path, before).folder
    assert error(run(STREAM, tmp_path, {**after, "time.end": 20}, ["--resume"], output=folder), begin, end) < 2e-3


@pytest.mark.parametrize("before, after", [({"average.from": 12}, {"average.from": 4}), ({}, {"average.from": 4}),
                                           ({"average.to": 6}, {}), ({}, {"average.to": 6})])
def test_a_span_that_needs_what_was_not_kept_is_refused(before, after, tmp_path):
    folder = run(STREAM, tmp_path, before).folder
    refusal = run(STREAM, tmp_path, {**after, "time.end": 20}, ["--resume"], output=folder, status=1)
    assert "does not hold the mean of 'velocity'" in refusal.stderr
    run(STREAM, tmp_path, {**before, "time.end": 20}, ["--resume"], output=folder)
