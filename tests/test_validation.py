from types import SimpleNamespace

import pytest
from helpers import unavailable

from validation import sign_patterns
from validation.__main__ import SOURCES, main
from validation.comparison import Comparison


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.__name__)
def test_published_values_hold(source):
    if not getattr(source, "available", lambda: True)():
        unavailable(f"the peer of {source.__name__} is not installed")
    # Every second case of the slowest source still has both methods and each kind of brace.
    rows = list(source.comparisons(2) if source is sign_patterns else source.comparisons())
    assert rows
    assert [row for row in rows if row.missed] == []


@pytest.mark.parametrize(("computed", "status"), [(1.005, 0), (1.02, 1), (float("nan"), 1)])
def test_a_miss_fails_the_run(computed, status, capsys):
    source = SimpleNamespace(comparisons=lambda: [Comparison("case", 1.0, computed, 0.01)])
    assert main([source]) == status
    assert ("MISS" in capsys.readouterr().out) == bool(status)
