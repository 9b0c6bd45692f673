"""Point and line loads on a line of beams."""

from collections.abc import Iterator, Sequence

import numpy as np

from fem.arrays import Floats
from fem.beam.links import joined
from fem.beam.structure import Loads
from meshing.attachments import TRANSLATIONS, LineLoad, Load, PointLoad
from meshing.beam.line import BeamLine


def mesh_loads(line: BeamLine, loads: Sequence[Load]) -> Loads:
    """Loads in full, even where a position was merged into a neighboring station."""
    per_length = np.zeros((*line.points.shape, 5))
    line_height = np.zeros(line.points.shape)
    points = [load for load in loads if isinstance(load, PointLoad)]
    for load in loads:
        if isinstance(load, LineLoad):
            span = line.elements_between(load.start, load.end)
            force = intensity(line, load)[span]
            raised = force * line.cuts.level(load.height)[span]
            per_length[span, :, TRANSLATIONS.index(load.movement)] += force
            if load.movement == "vertical":
                line_height[span] += raised
            elif load.movement == "lateral":
                per_length[span, :, 3] += raised
            else:
                per_length[span, :, 4] -= raised
            points += _slivers(line, load)
    points += [couple for load in points for couple in _transfer_couple(line, load)]
    links = [line.links(load.movement, line.nodes_at([load.at]), load.height) for load in points]
    return Loads(joined(links), np.array([load.value for load in points]), per_length, line_height)


def intensity(line: BeamLine, load: LineLoad) -> Floats:
    values = np.interp(line.points, [load.start, load.end], load.values)
    return values * line.cuts.section.A if load.by_area else values


def _slivers(line: BeamLine, load: LineLoad) -> Iterator[PointLoad]:
    """The load between each true end and the node that stands for it."""
    if load.by_area:
        return
    start, end = line.x[line.nodes_at([load.start, load.end])]
    if start == end:
        total = sum(load.values) / 2 * (load.end - load.start)
        yield PointLoad(load.movement, (load.start + load.end) / 2, load.height, total)
        return
    for at, gap, value in zip(
        (load.start, load.end), (start - load.start, load.end - end), load.values, strict=True
    ):
        if gap:
            yield PointLoad(load.movement, at, load.height, value * gap)


def _transfer_couple(line: BeamLine, load: PointLoad) -> Iterator[PointLoad]:
    """The moment that a vertical force loses by moving to its node."""
    arm = load.at - line.x[line.nodes_at([load.at])[0]]
    if load.movement == "vertical" and abs(arm) > 1e-12 * line.member.length:
        yield PointLoad("major-rotation", load.at, load.height, load.value * arm)
