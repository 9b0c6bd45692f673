"""Findings become words only in the report, so each kind needs its phrase there."""

import pytest

from bracing.report import by_hand, failures, gaps, notices
from bracing.results.findings import Cause, Difference, Remark


@pytest.mark.parametrize(
    ("kinds", "phrases"),
    [(Cause, failures.PHRASES), (Remark, notices.PHRASES), (Difference, by_hand.PHRASES)],
)
def test_every_kind_has_a_phrase(kinds, phrases):
    assert set(kinds) == set(phrases)


def test_every_remedy_is_for_a_gap_that_has_words():
    assert set(gaps.REMEDIES) <= set(gaps.PHRASES)
