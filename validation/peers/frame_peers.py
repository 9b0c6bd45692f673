"""Second-order forces in a space frame by OpenSeesPy and by Pynite, at 0.8 of nominal stiffness."""

from collections.abc import Iterator
from importlib import import_module
from itertools import pairwise
from typing import Any

import numpy as np

import bracing
from bracing.model import shapes
from bracing.structure import frame_loads as loading
from bracing.structure.topology import Geometry
from fem.arrays import Floats
from validation.comparison import Comparison
from validation.frame_models import building, solved
from validation.peers import opensees

TOLERANCE = 0.01
E = 0.8 * 29_000
G = 0.8 * 29_000 / 2.6
available = opensees.available


class Peer:
    """For a `building`. Forces come as (member; P, the largest major and minor end moments)."""

    def __init__(self, model: bracing.Frame) -> None:
        self.geometry = geometry = Geometry(model)
        self.sections = [shapes.find(str(member.section)) for member in model.member]
        self._loads = [list(loading.placed(geometry, i)) for i in range(len(model.load))]

    def loads(self, combination: str) -> tuple[Floats, Floats]:
        """At the nodes, with the notional loads of a gravity combination; and along the members."""
        geometry = self.geometry
        nodal = np.zeros((len(geometry.coordinates), 6))
        line = np.zeros(len(geometry.length))
        for loads, factor in zip(self._loads, loading.factors(geometry, combination), strict=True):
            for load in loads if factor else ():
                if isinstance(load, loading.AtNode):
                    nodal[load.node] += factor * load.values
                else:
                    line[load.member] += factor * load.values[0, 1]
        if not nodal.any():
            np.add.at(nodal[:, 0], geometry.ends, -0.001 * (line * geometry.length)[:, None])
        return nodal, line

    def opensees(
        self, pieces: int, combinations: list[str], system: str = "BandSPD"
    ) -> list[Floats]:
        """Each column is so many P-Delta elements. One factorization serves each combination."""
        ops = import_module("openseespy.opensees")
        ends = self._build(ops, pieces)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system(system)
        ops.test("RelativeNormDispIncr", 1e-3, 50)
        ops.algorithm("KrylovNewton", "-maxDim", 10)
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        ops.timeSeries("Constant", 1)
        found = []
        for combination in combinations:
            nodal, line = self.loads(combination)
            ops.pattern("Plain", 1, 1)
            for node in np.flatnonzero(nodal.any(axis=1)).tolist():
                ops.load(node + 1, *nodal[node].tolist())
            for member in np.flatnonzero(line).tolist():
                ops.eleLoad("-ele", ends[member][0], "-type", "-beamUniform", line[member], 0.0)
            if ops.analyze(1):
                raise RuntimeError(f"OpenSees did not converge under {combination}")
            first, last = (
                np.array([ops.eleResponse(e[i], "localForce") for e in ends]) for i in (0, 1)
            )
            found.append(_summary(first[:, :6], last[:, 6:]))
            ops.remove("loadPattern", 1)
        ops.wipe()
        return found

    def _build(self, ops: Any, pieces: int) -> list[tuple[int, int]]:
        geometry = self.geometry
        ends = []
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for node, place in enumerate(geometry.coordinates.tolist(), 1):
            ops.node(node, *place)
        for node in geometry.supports:
            ops.fix(node + 1, *[1] * 6)
        node = len(geometry.coordinates)
        element = 0
        for member, s in enumerate(self.sections):
            count = pieces if geometry.upright[member] else 1
            (start, end) = geometry.ends[member].tolist()
            ops.geomTransf("PDelta", member + 1, *geometry.axes[member, 2].tolist())
            chain = [start + 1, *range(node + 1, node + count), end + 1]
            node += count - 1
            for tag, place in zip(
                chain[1:-1],
                np.linspace(geometry.coordinates[start], geometry.coordinates[end], count + 1)[
                    1:
                ].tolist(),
                strict=False,
            ):
                ops.node(tag, *place)
            for pair in pairwise(chain):
                ops.element(
                    "elasticBeamColumn",
                    element := element + 1,
                    *pair,
                    s.A,
                    E,
                    G,
                    s.J,
                    s.Iy,
                    s.Ix,
                    member + 1,
                )
            ends.append((element - count + 1, element))
        return ends

    def pynite(self, combinations: list[str]) -> list[Floats]:
        """Its element has a cubic geometric stiffness, so one serves for each member."""
        geometry = self.geometry
        model = import_module("Pynite").FEModel3D()
        model.add_material("steel", E, G, 0.3, 0.0)
        for s in set(self.sections):
            model.add_section(s.name, s.A, s.Iy, s.Ix, s.J)
        for node, place in enumerate(geometry.coordinates.tolist()):
            model.add_node(f"N{node}", *place)
        for node in geometry.supports:
            model.def_support(f"N{node}", *[True] * 6)
        for member, (s, entry) in enumerate(zip(self.sections, geometry.model.member, strict=True)):
            model.add_member(
                f"M{member}", *(f"N{n}" for n in geometry.ends[member]), "steel", s.name, entry.roll
            )
        for name in combinations:
            nodal, line = self.loads(name)
            for node, axis in np.argwhere(nodal).tolist():
                model.add_node_load(f"N{node}", "F" + "XYZ"[axis], nodal[node, axis], name)
            for member in np.flatnonzero(line).tolist():
                model.add_member_dist_load(
                    f"M{member}", "FY", line[member], line[member], case=name
                )
            model.add_load_combo(name, {name: 1.0})
        model.analyze_PDelta(check_stability=False)
        every = [next(iter(member.sub_members.values())) for member in model.members.values()]
        forces = [np.array([member.f(name).ravel() for member in every]) for name in combinations]
        return [_summary(own[:, :6], own[:, 6:]) for own in forces]


def _summary(first: Floats, last: Floats) -> Floats:
    return np.column_stack([first[:, 0], np.maximum(abs(first), abs(last))[:, [5, 4]]])


def ours(result: Any) -> Floats:
    return np.array([(m.axial, m.max_moment, m.max_minor_moment) for m in result.members])


def difference(own: Floats, peer: Floats) -> Floats:
    """The largest in any member, over that force's largest value."""
    return abs(own - peer).max(axis=0) / abs(peer).max(axis=0)


def comparisons() -> Iterator[Comparison]:
    """Wind along both axes at once."""
    factors = [{"name": "skew", "factors": {"D": 1.2, "L": 1.6, "X": 3, "Z": 2}}]
    model = building(5, 2, combination=factors, steel={"Fy": 100})
    own = ours(solved(model, "dm")[0])
    (peer,) = Peer(model).opensees(8, ["skew"])
    for index, name in enumerate(("axial force", "major-axis moment", "minor-axis moment")):
        sizable = np.flatnonzero(abs(peer[:, index]) > 0.2 * abs(peer[:, index]).max())
        worst = sizable[abs(own[sizable, index] / peer[sizable, index] - 1).argmax()]
        yield Comparison(
            f"Five stories: the {name} that differs most",
            peer[worst, index],
            own[worst, index],
            TOLERANCE,
        )
