"""A prismatic, doubly symmetric member on forks, as OpenSeesPy fiber beams."""

from importlib import import_module
from itertools import pairwise
from math import pi, sin
from typing import Any, Literal, NamedTuple

import numpy as np

from fem.beam.section_laws import Fibers

POINTS = 5
STRAIGHTNESS = 1000
_MOST_STEPS = 1000
# OpenSees counts freedoms from 1.
_Y = 2
_Z = 3


class Member(NamedTuple):
    """The loads grow together. A positive moment bends the member toward positive y."""

    length: float
    fibers: Fibers
    bow: Literal["sweep", "camber"]
    thrust: float
    moment: float
    elements: int

    @property
    def twists(self) -> bool:
        return self.bow == "sweep" and self.moment != 0


class Stepping(NamedTuple):
    """`step` moves the middle along its bow, as a share of the length."""

    step: float
    tolerance: float = 1e-6  # on the norm of a correction to the displacements
    drop: float = 0.99  # of the peak, where the path ends


class Peer:
    """Builds the model. OpenSees holds one at a time, so a new `Peer` ends the last."""

    def __init__(self, member: Member) -> None:
        self.member = member
        self._freedoms = 7 if member.twists else 6
        self._ops: Any = import_module("openseespy.opensees")
        self._ops.wipe()
        self._ops.model("basic", "-ndm", 3, "-ndf", self._freedoms)
        self._nodes()
        self._section()
        self._elements()
        self._loads()

    def limit_load(self, stepping: Stepping) -> float:
        """The highest load on a path that went on to fall; raises if it did not."""
        ops = self._ops
        peak = 0.0
        self._start(stepping)
        for _ in range(_MOST_STEPS):
            if ops.analyze(1):
                break
            load = ops.getLoadFactor(1)
            peak = max(peak, load)
            if 0 < load < stepping.drop * peak:
                return peak
        raise RuntimeError(f"OpenSees did not pass a peak; its highest load was {peak:.5g}")

    def _start(self, stepping: Stepping) -> None:
        ops = self._ops
        m = self.member
        ops.constraints("Plain")
        ops.numberer("Plain")
        ops.system("BandGeneral")
        ops.test("NormDispIncr", stepping.tolerance, 100)
        ops.algorithm("KrylovNewton")  # plain Newton stalls on the warping element near its peak
        middle = ("DisplacementControl", m.elements // 2)
        ops.integrator(*middle, _Y, m.length / 2000)
        ops.analysis("Static")
        # An unloaded beam has no tendency to move sideways, so it is first bent in its plane.
        if m.twists and ops.analyze(2):
            raise RuntimeError("OpenSees could not bend the beam in its plane")
        ops.integrator(*middle, _Z if m.bow == "sweep" else _Y, stepping.step * m.length)

    def _nodes(self) -> None:
        m = self.member
        planar = self.member.bow == "camber"
        for node, x in enumerate(np.linspace(0, m.length, m.elements + 1)):
            bow = m.length / STRAIGHTNESS * sin(pi * x / m.length)
            end = node in (0, m.elements)
            if planar:
                self._ops.node(node, x, bow, 0.0)
            else:
                self._ops.node(node, x, 0.0, bow)
            held = (node == 0, end, end or planar, end or planar, planar, False, False)
            if any(held):
                self._ops.fix(node, *map(int, held[: self._freedoms]))

    def _section(self) -> None:
        """Each fiber has its own material, whose initial strain gives the residual stress."""
        ops = self._ops
        f = self.member.fibers
        twists = self.member.twists
        ops.section("FiberWarping" if twists else "Fiber", 1, "-GJ", f.GJ[0, 0])
        columns = (values[0, 0] for values in (f.y, f.z, f.area, f.Fy, f.residual))
        for tag, (y, z, area, Fy, residual) in enumerate(zip(*columns, strict=True)):
            ops.uniaxialMaterial("ElasticPP", tag, f.E, Fy / f.E, -Fy / f.E, -residual / f.E)
            # FiberWarping also takes the sectorial coordinate. It puts a fiber at −y, so that
            # +y·z is the sign for which a flange that stays straight has no bending stress.
            if twists:
                ops.fiber(y, z, area, tag, y * z)
            else:
                ops.fiber(y, z, area, tag)

    def _elements(self) -> None:
        ops = self._ops
        ops.geomTransf("Corotational", 1, 0.0, 0.0, 1.0)
        ops.beamIntegration("Lobatto", 1, 1, POINTS)
        kind = "dispBeamColumnWarping" if self.member.twists else "dispBeamColumn"
        for start, end in pairwise(range(self.member.elements + 1)):
            ops.element(kind, start, start, end, 1, 1)

    def _loads(self) -> None:
        ops = self._ops
        m = self.member
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for node, thrust, moment in ((0, 0.0, m.moment), (m.elements, -m.thrust, -m.moment)):
            ops.load(node, *(thrust, 0.0, 0.0, 0.0, 0.0, moment, 0.0)[: self._freedoms])
