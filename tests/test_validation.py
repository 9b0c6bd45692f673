import pytest
from helpers import unavailable

from validation.__main__ import SOURCES, main, print_and_judge
from validation.comparison import Comparison
from validation.peers import calculix
from validation.published import ncci

SLOW = ("strength_curves", "sign_patterns", "opensees", "calculix", "roof_girder_shells")
SLOW += ("plastic_design", "design_guide_28_frames", "design_guide_28", "plates", "sze")
SLOW += ("column_base_peer", "nonlinear_closed_forms", "sabelli", "shaking_peer", "lab_tests")
SLOW += ("oscillator", "roof_girder")


def marked(source):
    name = source.__name__.rpartition(".")[2]
    marks = [pytest.mark.slow] if name in SLOW else []
    return pytest.param(source, id=name, marks=marks)


@pytest.mark.parametrize("source", [marked(source) for source in SOURCES])
def test_published_values_hold(source):
    if not getattr(source, "available", lambda: True)():
        unavailable(f"the peer of {source.__name__} is not installed")
    rows = list(source.comparisons())
    assert rows
    assert [row for row in rows if row.missed] == []


@pytest.mark.parametrize(("computed", "status"), [(1.005, 0), (1.02, 1), (float("nan"), 1)])
def test_a_miss_fails_the_run(computed, status, capsys):
    assert print_and_judge("Title", [Comparison("case", 1.0, computed, 0.01)]) == status
    assert ("MISS" in capsys.readouterr().out) == bool(status)


def test_the_run_judges_all_sources_and_skips_a_missing_peer(monkeypatch, capsys):
    monkeypatch.setattr(ncci, "comparisons", lambda: [Comparison("case", 1.0, 1.02, 0.01)])
    monkeypatch.setattr(calculix, "available", lambda: False)
    assert main([ncci, calculix]) == 1
    printed = capsys.readouterr().out
    assert "Not run: install CalculiX" in printed
    assert "0 hold, 1 missed" in printed
