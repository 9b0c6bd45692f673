"""The manual's table of clauses stays in step with the registry of limit states."""

from pathlib import Path

from bracing.checks.registry import LIMIT_STATES
from bracing.results.findings import State

PAGE = Path(__file__).parents[2] / "docs" / "specification.md"
LINES = [line for line in PAGE.read_text("utf-8").splitlines() if line.startswith("| ")][1:]
ROWS = [[cell.strip(" `") for cell in line.split("|")[2:4]] for line in LINES]


def test_every_row_names_a_known_state_and_standing():
    assert {state for state, _ in ROWS} <= {"", *State}
    assert {standing for _, standing in ROWS} == {"checked", "adapted", "left"}


def test_every_registered_state_is_in_the_table():
    assert {entry.state for entry in LIMIT_STATES} <= {state for state, _ in ROWS}


def test_a_clause_is_left_exactly_if_it_cannot_hold_up_a_verdict():
    limits = {entry.state: entry.limits for entry in LIMIT_STATES} | {"": False}
    for state, standing in ROWS:
        assert limits.get(state, True) == (standing != "left"), state
