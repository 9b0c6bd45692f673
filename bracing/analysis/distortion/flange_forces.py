"""The forces that act on the flanges of webs that bend."""

import numpy as np

from bracing.analysis.beams.problem import Problem
from bracing.analysis.distortion.mesh import WebMesh
from bracing.structure.structure import LineEnd
from fem.web.bending import Heights
from fem.web.strip import side_of
from meshing.attachments import LineLoad, bearing_ends, centered
from meshing.beam.loads import intensity
from meshing.member import Height

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


class FlangeForces:
    """Upward forces on the flanges, as `PlaneStress.addition` and `Webs.geometric` take them."""

    def __init__(self, web: WebMesh) -> None:
        self._web = web
        self._cells = web.beams.cells
        shape = web.strips.half.shape
        self.work = np.zeros((shape[0], 4, 2))
        self.heights = Heights(np.zeros((*shape, 2)), np.zeros(shape))

    def add_all(self, problem: Problem) -> None:
        """The loads, the reactions and the posts' forces of its first-order equilibrium."""
        structure = problem.structure
        state = problem.linear
        held = iter(problem.mesh.held.totals(state.spring_forces, state.reactions))
        for index, line in enumerate(structure.lines):
            reactions = [(support, next(held)) for support in line.supports]
            if index not in self._web.flexible.lines:
                continue
            for s, force in reactions:
                if s.bearing is not None and (up := line.direction(s)[:3] @ line.axes[1]):
                    self._add_point(index, s.at, s.height, force * up, s.bearing)
            for load in line.factored_loads(structure.factors(problem.combination)):
                if load.movement != "vertical":
                    continue
                if isinstance(load, LineLoad):
                    self._add_line(index, load)
                elif load.bearing is not None:
                    length = centered(load, line.length)
                    self._add_point(index, load.at, load.height, load.value, length)
        for post, beam, flange in self._web.flexible.posts():
            tension = state.forces.N[self._cells.point_at(post.line, post.at)]
            up = tension * structure.away(post) @ structure.lines[beam.line].axes[1]
            self._add_post(post, beam, flange, up / len(structure.cap_at(beam).beams))

    def _add_post(self, post: LineEnd, beam: LineEnd, flange: int, force: float) -> None:
        """The beams take its force at their axis. A rigid post reaches that on an arm."""
        structure = self._web.structure
        self._spread(beam.line, beam.at, structure.cap_ends(beam, post), flange, force)
        point = self._web.point_at(beam.line, beam.at)
        level = self._web.strips.flange_levels[point][side_of(flange)]
        if structure.turns_with_flange(post, beam):
            self.heights.beyond[point][side_of(flange)] -= force * level
        else:
            self.heights.of_section[point] += force * level

    def _add_point(
        self, index: int, at: float, height: Height, force: float, bearing: float
    ) -> None:
        line = self._web.structure.lines[index]
        if flange := line.geometry.flange_at(at, height):
            self._spread(index, at, bearing_ends(at, bearing, line.length), flange, force)
            point = self._web.point_at(index, at)
            level = self._cells.cuts.level(height)[self._cells.point_at(index, at)]
            side = side_of(flange)
            arm = level - self._web.strips.flange_levels[point][side]
            self.heights.beyond[point][side] += force * arm

    def _spread(
        self, index: int, at: float, ends: tuple[float, float], flange: int, force: float
    ) -> None:
        """Evenly between `ends`, or at its node if they are one."""
        mesh = self._cells.lines[index]
        side = side_of(flange)
        if ends[1] - ends[0] < 1e-6 * mesh.line.length:
            element, point = self._web.point_at(index, at)
            self.work[element, 2 if point else 0, side] += force
            return
        x = mesh.elements.x
        covered = np.clip(x, *ends)
        size = np.diff(x)[:, None]
        t = (covered[:-1, None] + np.diff(covered)[:, None] * _GAUSS - x[:-1, None]) / size
        rising = t**2 * (3 - 2 * t)
        cubics = [1 - rising, size * t * (1 - t) ** 2, rising, size * t**2 * (t - 1)]
        shares = np.mean(cubics, axis=2) * np.diff(covered) / (ends[1] - ends[0])
        first = self._web.point_at(index, 0.0)[0]
        self.work[first : first + len(size), :, side] += force * shares.T

    def _add_line(self, index: int, load: LineLoad) -> None:
        mesh = self._cells.lines[index]
        if not (flange := mesh.line.geometry.flange_at(load.start, load.height)):
            return
        strips = self._web.strips
        side = side_of(flange)
        span = mesh.elements.elements_between(load.start, load.end)
        own = self._web.point_at(index, 0.0)[0] + np.arange(span.start, span.stop)
        forces = intensity(mesh.elements, load)[span] * strips.lengths[own]
        self.work[own, :, side] += np.einsum("ep,epi->ei", forces, strips.along.value[own])
        arms = mesh.elements.cuts.level(load.height)[span] - strips.flange_levels[own, :, side]
        self.heights.beyond[own, :, side] += forces * arms
