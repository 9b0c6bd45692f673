"""Limit loads of imperfect fiber members by OpenSeesPy, run here on the same fibers."""

import importlib
from collections.abc import Iterator
from typing import Literal, NamedTuple

import bracing
from bracing.analysis.beams.fiber_sections import fibers
from bracing.analysis.beams.problem import Problem
from bracing.methods.appendix_1 import mesh as path_mesh
from validation.comparison import Comparison
from validation.models import analyses, ratio, span, thrust, uniform_moment
from validation.peers.opensees_model import Member, Peer, Stepping

TOLERANCE = 0.02
METHOD = "appendix-1.3-beam"
_ELEMENTS = 24
_STEPPING = Stepping(1e-4)


class Case(NamedTuple):
    """In kip and inch. The moment hogs, so that it adds to a camber."""

    name: str
    section: str
    length: float
    bow: Literal["sweep", "camber"]
    thrust: float = 0.0
    moment: float = 0.0

    def model(self) -> bracing.Model:
        loads = [thrust(self.thrust)] if self.thrust else []
        loads += [uniform_moment(-self.moment)] if self.moment else []
        imperfection = {"pattern": [{"type": self.bow}]}
        planar = self.bow == "camber"
        return span(self.length, self.section, loads, planar=planar, imperfection=imperfection)

    def problem(self) -> Problem:
        return path_mesh.prepared(analyses(self.model()), "default")

    def member(self, elements: int) -> Member:
        steel = fibers(self.problem(), 0.9, [])
        return Member(self.length, steel, self.bow, self.thrust, self.moment, elements)


CASES = (
    *(
        Case(f"minor-axis column, L/r = {n}, kip", "W8x31", n * 2.02, "sweep", thrust=1)
        for n in (40, 80, 140)
    ),
    *(
        Case(f"major-axis column, L/r = {n}, kip", "W8x31", n * 3.47, "camber", thrust=1)
        for n in (40, 80, 140)
    ),
    Case("planar beam-column, L/r = 60, M/P = 4 in., kip", "W8x40", 60 * 3.53, "camber", 1, 4),
    *(
        Case(f"uniform moment, L = {feet} ft, kip-in.", "W18x65", 12 * feet, "sweep", moment=1)
        for feet in (10, 14, 24)
    ),
)


def available() -> bool:
    try:
        importlib.import_module("openseespy.opensees")
    except (ImportError, RuntimeError):  # it raises the second where a system library is missing
        return False
    return True


def comparisons() -> Iterator[Comparison]:
    for case in CASES:
        peer = Peer(case.member(_ELEMENTS)).limit_load(_STEPPING)
        yield Comparison(
            f"{case.section} {case.name}", peer, ratio(case.model(), METHOD), TOLERANCE
        )
