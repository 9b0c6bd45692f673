"""The structure with one element from joint to joint, and its loads."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from bracing.analysis.cells import Cells
from bracing.analysis.frames.elements import Elements, Hold
from bracing.analysis.frames.loading import Loading, SplitLoads
from bracing.analysis.solution import (
    Solution,
    less_notional,
    support_reactions,
    twisting_stress,
    without_noise,
)
from bracing.errors import InputError, Mechanism
from bracing.model.tables import refusal
from bracing.structure.line import PlacedBrace, Role
from bracing.structure.loads import JointLoad, MemberLoad
from bracing.structure.structure import Structure, idle_loads
from fem.arrays import Flags, Floats
from fem.frame.equilibrium import Balanced
from fem.frame.members import BeamColumns, Forces, Rigidities
from fem.frame.system import FrameLoads, FrameSystem, Tangent
from meshing.beam.line import BeamLine
from meshing.beam.restraints import POINT_SHARE
from meshing.stations import subdivided

_WAYS = [f"{verb} {axis}" for verb in ("move along", "turn about") for axis in "XYZ"]
# Cells between two joints, at least. A lone line has more, for its diagrams.
_CELLS = 4
_TAPERED_CELLS = 8
_LONE_CELLS = 24
_NEAR_AN_END = 0.05  # of an element's length: a brace so near holds the joint
_HALF = 0.505
_LEAST_THRUST = 0.5  # of an axial load, that must reach the member that it is put on
_MANY = 100  # members: with fewer, a stiffness lost in rounding error is as good as none
_ROUNDING = 1e-8  # of the largest force
# St Venant's shear stress over E, about 1 ksi. The warping stress that goes with it is up to
# twice as much, and these elements have none.
_NOTABLE_TORSION = 3.5e-5


class _Case(NamedTuple):
    """Loads that always have the same factor."""

    name: str | None
    constant: bool


class FrameMesh:
    """`beams` are the elements' mechanics, and `linear` is the frame's first-order stiffness."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.cells = cells = Cells(structure, _line_meshes(structure))
        self.elements = elements = Elements(cells)
        s = cells.section
        sheared = cells.of_lines([mesh.elements.shear_deformation for mesh in cells.lines])
        GAs = np.where(sheared, structure.G * s.shear_area, np.inf)
        rigidities = Rigidities(
            EA=structure.E * s.A,
            # Warping is left out, so an open section with no J keeps a trace of it.
            GJ=structure.G * np.maximum(s.J, 1e-9 * s.Iy),
            EI=structure.E * np.stack([s.Ix, s.Iy]),
            GAs=np.stack([GAs, np.full(GAs.shape, np.inf)]),
            offset=s.centroid,
        )
        x = cells.x - elements.start[elements.owner, None]
        self.beams = BeamColumns(elements.owner, x, rigidities)
        self._holds = [*elements.holds(), *self._braced_joints()]
        self.system = self.held()
        spans = self.beams.span_loads(self.beams.unloaded(), np.zeros(len(elements), bool))
        self.nothing = FrameLoads(np.zeros((len(structure.joints), 6)), spans)
        self._cases: dict[_Case, SplitLoads] = {}
        self._refuse_mechanism()
        self.linear = Tangent(self.system, self.system.linear(), self.nothing.spans)
        self._refuse_lost_thrust()

    def at_joints(self, nodal: Floats) -> FrameLoads:
        return FrameLoads(nodal, self.nothing.spans)

    def applied(self, combination: str) -> SplitLoads:
        gravity = lateral = self.nothing
        for case, factor in self._case_factors(combination).items():
            gravity += self._case(case).gravity.scaled(factor)
            lateral += self._case(case).lateral.scaled(factor)
        parts = (gravity, lateral)
        if not any(self.system.nodal(part).any() or part.spans.moment.any() for part in parts):
            raise idle_loads(self.structure, combination)
        return SplitLoads(*parts)

    def gravity_of(self, combination: str, cases: set[str]) -> FrameLoads | None:
        """The gravity loads of these cases, named in lower case, if the combination has any."""
        parts = [
            self._case(case).gravity.scaled(factor)
            for case, factor in self._case_factors(combination).items()
            if (case.name or "").casefold() in cases
        ]
        return sum(parts[1:], parts[0]) if parts else None

    def split(
        self, on_lines: Iterable[tuple[int, MemberLoad]], on_joints: Iterable[JointLoad] = ()
    ) -> SplitLoads:
        loading = Loading(self.cells, self.elements, self.system)
        for line, load in on_lines:
            loading.add(line, load)
        for joint_load in on_joints:
            loading.add_at_joint(joint_load)
        return loading.split()

    def held(self, *more: Hold) -> FrameSystem:
        """The frame on its supports, and on any `more`."""
        elements = self.elements
        springs = np.zeros((len(elements.coordinates), 6, 6))
        rigid = []
        for hold in (*self._holds, *more):
            if math.isinf(hold.stiffness):
                rigid.append(hold)
            else:
                springs[hold.joint] += hold.stiffness * np.outer(hold.row, hold.row)
        columns = np.ravel([6 * hold.joint + np.arange(6) for hold in rigid]).astype(int)
        entries = (np.ravel([hold.row for hold in rigid]), columns, 6 * np.arange(len(rigid) + 1))
        rows = sparse.csr_array(entries, shape=(len(rigid), springs.size // 6))
        shares = np.array([POINT_SHARE if hold.movement else 1.0 for hold in rigid])
        ends = self._end_springs()
        return FrameSystem(
            self.beams, elements.ends, elements.axes, ends, self._bows(), rows, springs, shares
        )

    def solution(
        self, state: Balanced, forces: Forces, level: float = 1.0, applied: FrameLoads | None = None
    ) -> Solution:
        """Of a `state` at `level` times the applied loads; `forces` are under those loads.

        Given the `applied` loads, any others in the state are notional.
        """
        cells = self.cells
        tangent = state.tangent
        reactions = self._reactions(state)
        if applied is not None:
            notional = state.loads + applied.scaled(-level)
            if abs(notional.nodal).max() > _ROUNDING * abs(self.system.nodal(state.loads)).max():
                linear = self.linear
                if self.elements.ties.any():
                    setting = self.system.linear()._replace(taut=tangent.setting.taut)
                    linear = Tangent(self.system, setting, self.nothing.spans)
                alone = Balanced(linear, linear.solve(notional), notional)
                reactions = less_notional(reactions, self._reactions(alone))
        return Solution(
            cells=cells,
            **_forces(cells, forces),
            sideways=cells.by_line(state.loads.spans.shear[1] != 0),
            movements=self._movements(state) * (tangent.setting.rest / level),
            reactions=reactions / level,
        )

    def straightened(self, shape: Floats) -> Floats:
        """Without the bow of a member that is in several elements: its own check allows for it."""
        if not self._splices.any():
            return shape
        return self._straightening(shape * ~self._splices[:, None])

    def _case_factors(self, combination: str) -> dict[_Case, float]:
        pairs = zip(self.structure.model.load, self.structure.factors(combination), strict=True)
        return {_Case(load.case, load.constant): factor for load, factor in pairs if factor}

    def _case(self, case: _Case) -> SplitLoads:
        if case not in self._cases:
            entries = [(load.case, load.constant) == case for load in self.structure.model.load]
            self._cases[case] = self.split(
                [(line, load) for line, load in self.structure.line_loads() if entries[load.entry]],
                [load for load in self.structure.joint_loads if entries[load.entry]],
            )
        return self._cases[case]

    def _end_springs(self) -> Floats:
        """As `FrameSystem` takes them: by (element, plane), the two ends and the third force."""
        springs = np.full((len(self.elements), 2, 3), np.inf)
        for element, ends in enumerate(self.elements.joined_by):
            for side, end in enumerate(ends):
                if end.rigid:
                    continue
                for plane, name in enumerate(("major-rotation", "minor-rotation")):
                    if name in end.released:
                        springs[element, plane, side] = 0.0
                if "twist" in end.released:
                    springs[element, 1, 2] = 0.0
                if end.spring:
                    springs[element, 0, side] = end.spring
        return springs

    def _bows(self) -> Floats:
        """As (element, plane): the share of its axial force that amplifies its own bow."""
        elements = self.elements
        bows = (
            np.ones((len(elements), 2)) * elements.of_lines(lambda a: a.role is Role.BEAM)[:, None]
        )
        # Between braces, bowing sideways is left to the member's own check.
        Ly = np.array([np.nan if m.Ly is None else m.Ly for m in self.structure.members])
        given = self.beams.largest(Ly[self.cells.member_of, None])
        # An Ly of over half the length leaves most of the bow, which softens the frame's sway too.
        share = np.fmin(given / elements.length, 1.0)
        bows[:, 1] *= np.where(share > _HALF, share**2, 0.0)
        for element in np.flatnonzero(elements.of_lines(lambda line: bool(line.braces))).tolist():
            if np.isnan(given[element]) and any(map(_holds_sideways, elements.braces(element))):
                bows[element, 1] = 0.0
        if self.structure.planar:
            bows *= abs(elements.axes[:, 1:, 2]) < 0.5
        return bows

    def _braced_joints(self) -> Iterator[Hold]:
        """A flat frame's braces stand for what holds it out of its plane, except at a bare tip."""
        structure = self.structure
        elements = self.elements
        if not (structure.braces and (structure.flat or structure.lone)):
            return
        for element, joints in enumerate(elements.ends.tolist()):
            side = elements.axes[element, 2]
            braces = list(filter(_holds_sideways, elements.braces(element)))
            if not braces or not (structure.lone or abs(side[2]) > 0.5):
                continue
            places = np.array([x for brace in braces for x in brace.at]) - elements.start[element]
            normal = side if structure.lone else np.eye(3)[2]
            for end, joint in enumerate(joints):
                gap = abs(places / elements.length[element] - end).min()
                joined = len(structure.meeting[joint]) > 1 and not elements.bare(element, end)
                if joined or gap < _NEAR_AN_END:
                    yield Hold(joint, np.append(normal, np.zeros(3)))

    def _reactions(self, state: Balanced) -> Floats:
        tangent = state.tangent
        unbalanced = tangent.reactions(state.solution, self.system.nodal(state.loads))
        rigid = iter(self.system.elimination.reactions(unbalanced.ravel()).tolist())
        forces = np.zeros(len(self.structure.restraints) + 1)  # the last is for all other holds
        for hold in self._holds:
            if math.isinf(hold.stiffness):
                forces[hold.number] = next(rigid)
            else:
                moved = hold.row @ state.solution.displacements[hold.joint]
                forces[hold.number] = -tangent.setting.rest * hold.stiffness * moved
        return support_reactions(self.structure, forces)

    def _movements(self, state: Balanced) -> Floats:
        beams = self.beams
        elements = self.elements
        setting = state.tangent.setting
        # Each end's translation and rotation, in the element's axes.
        ends = state.solution.displacements[elements.ends].reshape(-1, 4, 3)
        ends = ends @ elements.axes.swapaxes(1, 2)
        chord = (ends[:, 2] - ends[:, 0]) / beams.length[:, None]
        twists = ends[:, 1::2, 0]
        twists = np.where(elements.twists_freely, twists[:, ::-1], twists)
        local = beams.deformed(state.forces(), setting.bending, setting.rest)
        owner = beams.owner
        local[:3] += ends[owner, 0].T[..., None] + chord[owner].T[..., None] * beams.x
        local[3] += twists[owner, :1] + np.diff(twists)[owner] * beams.x / beams.length[owner, None]
        local[4] -= chord[owner, 2:]
        local[5] += chord[owner, 1:2]
        s = self.cells.section
        local[0] -= s.centroid * local[5]
        local[2] += (s.centroid - s.shear_center) * local[3]
        vectors = np.moveaxis(local, 0, -1).reshape(len(owner), -1, 3)
        return (vectors @ self.cells.axes).reshape(*beams.x.shape, 6)

    @cached_property
    def _splices(self) -> Flags:
        elements = self.elements
        rigid = np.all(self.system.joined[:, :, :2], 1)
        splices = np.zeros(len(elements.meeting), bool)
        for joint, meeting in enumerate(elements.meeting):
            if len(meeting) == 2 and joint not in elements.supports:
                a, b = (elements.axes[element, 0] * (1 - 2 * end) for element, end in meeting)
                splices[joint] = a @ b < -0.9999 and all(rigid[end] for end in meeting)
        return splices

    @cached_property
    def _straightening(self) -> Callable[[Floats], Floats]:
        elements = self.elements
        matrix = sparse.eye_array(len(self._splices), format="lil")
        for joint in np.flatnonzero(self._splices):
            pair, ends = np.transpose(elements.meeting[joint])
            near = 1 / elements.length[pair]
            matrix[joint, elements.ends[pair, 1 - ends]] = -near / near.sum()
        solve: Callable[[Floats], Floats] = splu(matrix.tocsc()).solve
        return solve

    def _refuse_mechanism(self) -> None:
        if (softest := self.system.softest_movement(self.nothing)) is None:
            return
        structure = self.structure
        movement, free = softest
        moves = abs(movement) * [1, 1, 1, 0.05, 0.05, 0.05]  # a translation names it best
        joint, freedom = np.unravel_index(np.round(moves / moves.max(), 3).argmax(), moves.shape)
        name = structure.joints[joint].name
        where = f'node "{name}"' if structure.nodes else f"the point at {name}"
        if not free and len(structure.members) > _MANY:
            raise InputError(
                f"member: the frame is too large to solve: "
                f"with {len(structure.members):,} members, "
                f"rounding error hides its stiffness at {where}; use fewer and longer members."
            )
        remedy = "add a support or a brace, or remove a release"
        if structure.flat and freedom in (2, 3, 4):
            remedy += ", or write planar = true"
        if structure.lone and structure.braces:
            remedy = "dm and the methods like it need supports for that, so add one, or use inba"
        raise Mechanism(
            f"support: the frame is a mechanism: {where} is free to {_WAYS[freedom]}; {remedy}."
        )

    def _refuse_lost_thrust(self) -> None:
        """An axial load on a member that others hold at both ends would go past it."""
        structure = self.structure
        thrusts = [(line, load) for line, load in structure.line_loads() if load.thrust]
        if structure.lone:
            return
        for entry in sorted({load.entry for _, load in thrusts}):
            own = [(line, load) for line, load in thrusts if load.entry == entry]
            loads = self.split(own).gravity
            axial = Balanced(self.linear, self.linear.solve(loads), loads).forces().axial
            carried = self.cells.by_line(abs(axial))
            for line, load in own:
                if carried[line] < _LEAST_THRUST * abs(load.force[0]):
                    remedy = (
                        f'"{structure.lines[line].place(load.start).member}" is held along its '
                        "axis at both ends, so it would not carry this; free one end"
                    )
                    raise refusal(f"load.{entry + 1}.type", "axial", remedy)


def with_forces(solution: Solution, forces: Forces) -> Solution:
    """With other forces, and the same movements and reactions."""
    return replace(solution, **_forces(solution.cells, forces))


def _forces(cells: Cells, forces: Forces) -> dict[str, Any]:
    structure = cells.structure
    axial, moment, minor, torque = without_noise(
        cells, _ROUNDING, forces.axial, *forces.moment, forces.torque
    )
    stress = cells.by_line(twisting_stress(cells, abs(torque)))
    has_plates = structure.traits.has_plates
    return {
        "axial": axial,
        "moment": moment,
        "minor_moment": minor,
        "shear": forces.shear[0],
        "minor_shear": forces.shear[1] * cells.of_lines(cells.by_line(minor != 0)),
        "torque": torque,
        "twisted": has_plates & (stress > _NOTABLE_TORSION * structure.E),
    }


def _holds_sideways(brace: PlacedBrace) -> bool:
    return bool(brace.entry.stiffness) and not brace.entry.torsional


def _line_meshes(structure: Structure) -> list[BeamLine]:
    """Like lines share one."""
    sheared = structure.model.analysis.shear_deformation
    known: dict[Any, BeamLine] = {}
    meshes = []
    for line in structure.lines:
        spans = len(line.joints) - 1
        key = (id(line.geometry), line.stations.tobytes(), spans, line.role, line.check)
        if key not in known:
            least = _CELLS if line.prismatic else _TAPERED_CELLS
            least = _LONE_CELLS if structure.lone else least
            x = subdivided(line.stations, spans * least / 2, 1)
            known[key] = BeamLine(line.geometry, line.stations, x, sheared and line.has_plates)
        meshes.append(known[key])
    return meshes
