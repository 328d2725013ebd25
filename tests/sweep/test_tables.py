"""Tables of cases, as spreadsheets save them and people type them."""
from urllib.parse import unquote

import numpy as np
import pytest
from sweeping import VORTICES, summary, sweep


def cases_in(table, folder):
    (folder / "cases.csv").write_bytes(table.encode() if isinstance(table, str) else table)
    return [unquote(line.split("\t")[2]) for line in sweep("--table", "cases.csv", "--list").stdout.splitlines()]


@pytest.mark.parametrize("table", [
    'mu,fluid.gravity\n0.1,"0, 1"\n0.2,\n',
    '\ufeffmu;fluid.gravity\r\n0.1;0, 1\r\n0.2;\r\n;\r\n',
    '\n"mu"\t fluid.gravity\n 0.1 \t0, 1\n\n0.2\t',
])
def test_an_empty_cell_leaves_the_files_own_value(table, tmp_path):
    assert cases_in(table, tmp_path) == ["fluid.gravity=0, 1,mu=0.1", "mu=0.2"]


@pytest.mark.parametrize("table", [
    "mu,end,\n0.1,1.5,\n0.25,2,\n",
    "mu,end\n0.1,1.5,,\n0.25,2,\n",
    "mu,end,\n0.1,1.5\n0.25,2\n",
    ",,,\n,mu,,end\n,0.1,,1.5\n,0.25,,2\n",
    "mu,end\r0.1,1.5\r0.25,2\r",
    "mu;end\n0,1;1,5\n0,25;2\n",
    "mu\tend\n0,1\t1,5\n0,25\t2\n",
    'mu,end\n"0,1","1,5"\n"0,25",2\n',
    "sep=;\r\nmu;end\r\n0,1;1,5\r\n0,25;2\r\n",
    '"sep=|"\nmu|end\n0.1|1.5\n0.25|2\n',
    "Runs of May, second try\n\nmu;end\n0.1;1.5\n0.25;2\n",
    "Viscosities,\nmu,end\n0.1,1.5\n0.25,2\n",
    "mu, and how long it runs\nmu,end\n0.1,1.5\n0.25,2\n",
    "MU,End\n0.1,1.5\n0.25,2\n",
    "mu\tend\r\n0.1\t1.5\r\n0.25\t2\r\n".encode("utf-16"),
    "Läufe;\nmu;end\n0,1;1,5\n0,25;2\n".encode("cp1252"),
])
def test_every_dialect_gives_the_same_cases(table, tmp_path):
    assert cases_in(table, tmp_path) == ["end=1.5,mu=0.1", "end=2,mu=0.25"]


@pytest.mark.parametrize("table", ["mu,\n0.1,\n0.25,\n", "mu\r0.1\r0.25", "mu\n0,1\n0,25\n", "Runs\nMu\n0.1;\n0.25;\n"])
def test_a_single_column_needs_no_separator(table, tmp_path):
    assert cases_in(table, tmp_path) == ["mu=0.1", "mu=0.25"]


def test_a_comma_in_a_vector_is_no_decimal_mark(tmp_path):
    assert cases_in("time.max-step;fluid.gravity;domain.cells\n0,005;0,1;32,32\n", tmp_path) == [
        "domain.cells=32,32,fluid.gravity=0,1,time.max-step=0.005"]


def test_names_that_differ_only_in_case_stay_apart(tmp_path):
    more = '<parameter name="Mu" value="1"/><probe name="Tip" at="1, 1"/><pipeline>'
    (tmp_path / "vortices.xml").write_text(VORTICES.replace("<pipeline>", more))
    assert cases_in("mu;Mu;MU;tip.at;Fluid.density\n1;2;3;0 0;4\n", tmp_path) == [
        "Fluid.density=4,MU=3,Mu=2,Tip.at=0 0,mu=1"]


def test_a_misspelt_name_is_not_taken_for_a_title(tmp_path):
    (tmp_path / "cases.csv").write_text("mu,ende\nend,end\n")
    assert "did you mean 'end'" in sweep("--table", "cases.csv", status=1).stderr


def test_decimal_commas_give_the_decay_of_their_viscosities(folder, tmp_path):
    (tmp_path / "cases.csv").write_text("Decay;\nMU;\n0,05;\n0,2;\n")
    sweep("--table", "cases.csv")
    table = summary(folder)
    assert list(table["kinetic_energy.last"] / table["kinetic_energy.max"]) == pytest.approx(
        np.exp([-0.1, -0.4]), rel=0.005)
