"""The cases of docs/examples.md, coarser or shorter, against the theory that the page gives."""
import re

import numpy as np
import pytest
from vfsi_host import SOURCE_DIR, run

DOCS = SOURCE_DIR / "docs"


def series_of(name, scratch, settings):
    result = run(DOCS / "examples" / f"{name}.xml", scratch, set=settings)
    assert result.stderr == ""
    return result.series


def test_the_listings_are_lines_of_the_files_that_they_name():
    page = (DOCS / "examples.md").read_text(encoding="utf-8")
    listings = re.findall(r"\]\((examples/\S+)\):\n\n```xml\n(.*?)```", page, re.DOTALL)
    assert len(listings) == page.count("```xml")
    for file, listing in listings:
        lines = [line.strip() for line in (DOCS / file).read_text(encoding="utf-8").splitlines()]
        assert [line for line in listing.splitlines() if line.strip() not in lines] == []


def test_the_finger_rings_about_its_arc_as_a_cantilever_with_added_mass(tmp_path):
    series = series_of("finger", tmp_path, {"across": 6, "time.end": 1.3})
    time, tip = series["time"], series["tip.x"]
    first, second = tip.argmax(), np.where(time > 0.9, tip, 0).argmax()
    length, thickness = 0.05, 0.005
    stiffness, mass = 5e4 * thickness**3 / 3, 1070 * thickness + 0.74 * 1000 * length
    assert tip[first:second].mean() == pytest.approx(2 * length**2 / 2, rel=0.03)
    assert 1 / (time[second] - time[first]) == pytest.approx(0.56 * np.sqrt(stiffness / mass) / length**2, rel=0.15)


def test_the_tail_has_the_speed_and_power_of_a_sheet_between_walls(tmp_path):
    series = series_of("tail", tmp_path, {"time.end": 0.25 / 30})
    k, b, omega = 2 * np.pi / 32e-6, 0.8e-6, 2 * np.pi * 30
    q = k * 16e-6 / 2
    speed = k * b**2 * omega / 2 * (np.sinh(q)**2 + q**2) / (np.sinh(q)**2 - q**2)
    power = 4 * np.pi * 1e-3 * (b * omega)**2 * (np.sinh(q) * np.cosh(q) + q) / (np.sinh(q)**2 - q**2)
    assert -series["tail.vx"][-1] == pytest.approx(speed, rel=0.04)
    assert np.gradient(series["energy_supplied"], series["time"])[-1] == pytest.approx(power, rel=0.04)


def test_the_cell_deforms_by_its_capillary_number_in_poiseuille_flow(tmp_path):
    last = {name: column[-1] for name, column in series_of("cell", tmp_path, {"n": 120}).items()}
    viscosity, speed, width, modulus = 1e-3, 0.2, 60e-6, 200
    deformation = np.sqrt(last["cell.strain_energy"] / (2 * modulus * last["cell.area"]))
    assert deformation == pytest.approx(viscosity * 3 * speed / width / modulus, rel=0.15)
    assert last["cell.vx"] == pytest.approx(9 / 8 * speed, rel=0.03)
    assert last["left.pressure"] == pytest.approx(36 * viscosity * speed / width, rel=0.02)


def test_steps_stay_implicit_once_they_have_become_so(tmp_path):
    """Explicit steps all the way would number 0.25 / 30 s over 0.225 (1e-6 m)^2 / (1e-6 m^2/s), or 37,000."""
    assert series_of("tail", tmp_path, {"n": 32, "time.end": 0.25 / 30})["step"][-1] < 200
