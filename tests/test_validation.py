from types import SimpleNamespace

import pytest
from helpers import unavailable

from validation.__main__ import SOURCES, main
from validation.comparison import Comparison

SLOW = ("strength_curves", "sign_patterns", "opensees", "calculix", "roof_girder_shells")


def marked(source):
    name = source.__name__.rpartition(".")[2]
    return pytest.param(source, id=name, marks=[pytest.mark.slow] * (name in SLOW))


@pytest.mark.parametrize("source", [marked(source) for source in SOURCES])
def test_published_values_hold(source):
    if not getattr(source, "available", lambda: True)():
        unavailable(f"the peer of {source.__name__} is not installed")
    rows = list(source.comparisons())
    assert rows
    assert [row for row in rows if row.missed] == []


@pytest.mark.parametrize(("computed", "status"), [(1.005, 0), (1.02, 1), (float("nan"), 1)])
def test_a_miss_fails_the_run(computed, status, capsys):
    source = SimpleNamespace(comparisons=lambda: [Comparison("case", 1.0, computed, 0.01)])
    assert main([source]) == status
    assert ("MISS" in capsys.readouterr().out) == bool(status)
