"""Second-order forces in a space frame by OpenSeesPy and by Pynite, at 0.8 of nominal stiffness."""

from collections.abc import Iterator
from importlib import import_module
from itertools import pairwise
from typing import Any

import numpy as np

import bracing
from bracing.model import shapes
from bracing.model.frame import LineLoad, PointLoad
from bracing.model.topology import UPRIGHT, Topology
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
        self.topology = Topology(model)
        self.sections = [shapes.find(str(member.section)) for member in model.member]

    def loads(self, combination: str) -> tuple[Floats, Floats]:
        """At the nodes, with the notional loads of a gravity combination; and along the members."""
        topology = self.topology
        model = topology.model
        nodal = np.zeros((len(topology.coordinates), 6))
        line = np.zeros(len(topology.length))
        table = next(table for table in model.combination if table.name == combination)
        for load, (nodes, members) in zip(model.load, topology.loaded, strict=True):
            factor = table.factor(load.case)
            if isinstance(load, PointLoad):
                nodal[nodes, :3] += factor * np.array([load.right, -load.down, load.lateral])
            else:
                assert isinstance(load, LineLoad)
                line[members] -= factor * load.down[0]
        if not nodal.any():
            np.add.at(nodal[:, 0], topology.ends, -0.001 * (line * topology.length)[:, None])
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
        forces = []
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
            forces.append(_summary(first[:, :6], last[:, 6:]))
            ops.remove("loadPattern", 1)
        ops.wipe()
        return forces

    def _build(self, ops: Any, pieces: int) -> list[tuple[int, int]]:
        topology = self.topology
        ends = []
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for node, place in enumerate(topology.coordinates.tolist(), 1):
            ops.node(node, *place)
        for node in topology.supports:
            ops.fix(node + 1, *[1] * 6)
        node = len(topology.coordinates)
        element = 0
        for member, s in enumerate(self.sections):
            count = pieces if abs(topology.axes[member, 0, 1]) > UPRIGHT else 1
            (start, end) = topology.ends[member].tolist()
            ops.geomTransf("PDelta", member + 1, *topology.axes[member, 2].tolist())
            chain = [start + 1, *range(node + 1, node + count), end + 1]
            node += count - 1
            for tag, place in zip(
                chain[1:-1],
                np.linspace(topology.coordinates[start], topology.coordinates[end], count + 1)[
                    1:
                ].tolist(),
                strict=False,
            ):
                ops.node(tag, *place)
            for pair in pairwise(chain):
                element += 1
                ops.element(
                    "elasticBeamColumn",
                    element,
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
        topology = self.topology
        model = import_module("Pynite").FEModel3D()
        model.add_material("steel", E, G, 0.3, 0.0)
        for s in set(self.sections):
            model.add_section(s.name, s.A, s.Iy, s.Ix, s.J)
        for node, place in enumerate(topology.coordinates.tolist()):
            model.add_node(f"N{node}", *place)
        for node in topology.supports:
            model.def_support(f"N{node}", *[True] * 6)
        for member, (s, entry) in enumerate(zip(self.sections, topology.model.member, strict=True)):
            model.add_member(
                f"M{member}", *(f"N{n}" for n in topology.ends[member]), "steel", s.name, entry.roll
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
        return [_summary(ends[:, :6], ends[:, 6:]) for ends in forces]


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
    computed = ours(solved(model, "dm")[0])
    (peer,) = Peer(model).opensees(8, ["skew"])
    for index, name in enumerate(("axial force", "major-axis moment", "minor-axis moment")):
        sizable = np.flatnonzero(abs(peer[:, index]) > 0.2 * abs(peer[:, index]).max())
        worst = sizable[abs(computed[sizable, index] / peer[sizable, index] - 1).argmax()]
        yield Comparison(
            f"Five stories: the {name} that differs most",
            peer[worst, index],
            computed[worst, index],
            TOLERANCE,
        )
