"""Loads on lines and joints, as the one-element members take them."""

from typing import Any, NamedTuple

import numpy as np

from bracing.analysis.cells import Cells
from bracing.analysis.frames.elements import Elements
from bracing.structure.loads import JointLoad, MemberLoad
from fem.arrays import Floats, Integers
from fem.frame.members import Applied
from fem.frame.system import FrameLoads, FrameSystem
from meshing.member import Height

_VERTICAL = np.array([0.0, 1.0, 0.0])


class SplitLoads(NamedTuple):
    """The horizontal loads, and all the others."""

    gravity: FrameLoads
    lateral: FrameLoads


class _Sums:
    """By cell and point, or by node, in the lines' axes: forces, and forces times their heights."""

    def __init__(self, *shape: int) -> None:
        self.force = np.zeros((*shape, 3))
        self.raised = np.zeros((*shape, 3))

    def part(self, up: Floats, vertical: bool, shear_center: Floats) -> Floats:
        """The forces and couples of the vertical part, or of the rest. `up` is in local axes."""
        force, raised = (
            np.einsum("...i,...i", values, up)[..., None] * up
            for values in (self.force, self.raised)
        )
        if not vertical:
            force = self.force - force
            raised = self.raised - raised
        torque = raised[..., 2] - shear_center * force[..., 2]
        return np.array([*np.moveaxis(force, -1, 0), torque, 0 * torque, -raised[..., 0]])


class Loading:
    """Gathers loads, and then splits them. A line has one more node than it has cells."""

    def __init__(self, cells: Cells, elements: Elements, system: FrameSystem) -> None:
        self._cells = cells
        self._elements = elements
        self._system = system
        node_count = len(cells.x) + len(cells.lines)
        self._lines = _Sums(*cells.x.shape)
        self._points = _Sums(node_count)
        self._unsplit = np.zeros((node_count, 6))  # couples, and loads that balance themselves
        self._at_joints = np.zeros((len(elements.coordinates), 6))
        self._levels: dict[Height, Floats] = {}

    def add_at_joint(self, load: JointLoad) -> None:
        self._at_joints[load.joint] += load.values

    def add(self, line: int, load: MemberLoad) -> None:
        mesh = self._cells.lines[line]
        first = 0
        last = len(mesh.elements.points)
        if load.start or load.end != mesh.line.length:
            first, last = mesh.elements.nodes_at([load.start, load.end]).tolist()
        if load.height not in self._levels:
            self._levels[load.height] = self._cells.cuts.level(load.height)
        level = self._levels[load.height]
        force: Any = np.array(load.force)
        if first < last:
            span = slice(mesh.cells.start + first, mesh.cells.start + last)
            if load.force != load.end_force:
                x = self._cells.x[span, :, None]
                force = force + (x - x[0, 0]) / (x[-1, -1] - x[0, 0]) * (load.end_force - force)
            if load.by_area:
                force = force * self._cells.section.A[span, :, None]
            self._lines.force[span] += force
            self._lines.raised[span] += force * level[span, :, None]
            return
        if load.start != load.end:  # too short for a cell of its own
            force = (force + load.end_force) / 2 * (load.end - load.start)
        node = mesh.cells.start + line + first
        height = mesh.elements.at_nodes(level[mesh.cells])[first]
        self._unsplit[node, 3:] += load.couple
        if load.thrust:
            self._unsplit[node] += [*force, 0.0, 0.0, -height * force[0]]
        else:
            self._points.force[node] += force
            self._points.raised[node] += height * force

    def split(self) -> SplitLoads:
        cells = self._cells
        starts = np.arange(len(cells.x)) + cells.line_of
        up = np.zeros(self._points.force.shape)
        up[starts] = up[starts + 1] = cells.axes @ _VERTICAL
        centers = np.zeros(len(up))
        centers[starts + 1] = cells.section.shear_center[:, -1]
        centers[starts] = cells.section.shear_center[:, 0]
        parts = []
        for vertical, kept in ((True, [0, 1, 0, 1, 1, 1]), (False, [1, 0, 1, 0, 0, 0])):
            line = self._lines.part(up[starts, None], vertical, cells.section.shear_center)
            points = self._points.part(up, vertical, centers)
            if vertical:
                points += self._unsplit.T
            parts.append(self._frame_loads(line, points, starts, self._at_joints * kept))
        return SplitLoads(*parts)

    def _frame_loads(
        self, line: Floats, points: Floats, starts: Integers, nodal: Floats
    ) -> FrameLoads:
        """What acts at an element's end goes to the joint, except a couple at a release."""
        elements = self._elements
        system = self._system
        beams = system.members
        ends_line = np.append(np.diff(elements.line) != 0, True)
        at_starts = points[:, starts]
        at_ends = np.array(
            [at_starts[:, beams.first], points[:, starts[beams.last] + 1] * ends_line]
        )
        passes = np.ones(at_ends.shape, bool)
        rigid = system.joined & (system.give == 0)
        passes[:, 4] = rigid[:, 1, :2].T
        passes[:, 5] = rigid[:, 0, :2].T
        twist_free = elements.twists_freely
        passes[:, 3] = ~twist_free.T
        passed = np.moveaxis(at_ends * passes, 2, 0).reshape(-1, 2, 2, 3) @ elements.axes[:, None]
        np.add.at(nodal, elements.ends, passed.reshape(-1, 2, 6))
        at_starts[:, beams.first], last = at_ends * ~passes
        noise = 1e-12 * max(abs(self._lines.force).max(), 1e-300)
        line[:3] *= abs(line[:3]) > noise
        return FrameLoads(nodal, beams.span_loads(Applied(line, at_starts, last), twist_free[:, 1]))
