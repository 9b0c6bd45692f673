"""Stress-free shapes of a line of beams.

A shape is each element's own 14 offsets in global axes, so it may kink at the nodes, and shapes
add. Its three lines are the two flanges, which move laterally, and the axis, which moves up.
"""

from typing import Literal, TypeAlias

import numpy as np

from fem.arrays import FREEDOMS, RX, RY, RZ, UY, UZ, WARP, Floats, rotation_blocks
from fem.beam.element import Beams
from fem.beam.forces import at_points
from fem.interpolation import POINTS, derivative
from meshing.beam.line import BeamLine

Strand: TypeAlias = Literal["top", "bottom", "vertical"]
STRANDS: tuple[Strand, ...] = ("top", "bottom", "vertical")


def bow(line: BeamLine, strand: Strand, start: float, end: float) -> Floats:
    """A half sine wave of unit height."""
    ends = line.points[:, [0, -1]]
    inside = 1.0 * ((line.points[:, 2:3] > start) & (line.points[:, 2:3] < end))
    rate = np.pi / (end - start)
    angle = rate * (ends - start)
    return _shape(line, strand, inside * np.sin(angle), inside * rate * np.cos(angle))


def kink(line: BeamLine, strand: Strand, positions: Floats, heights: Floats) -> Floats:
    """Straight lines through the given heights."""
    values = np.interp(line.points[:, [0, -1]], positions, heights)
    return _shape(line, strand, values, np.diff(values) / line.beams.length[:, None] + 0 * values)


def spline(line: BeamLine, strand: Strand, positions: Floats, heights: Floats) -> Floats:
    """A natural cubic spline through the given heights."""
    from scipy.interpolate import CubicSpline  # late, since few models need it

    curve = CubicSpline(positions, heights, bc_type="natural")
    ends = line.points[:, [0, -1]]
    return _shape(line, strand, curve(ends), curve(ends, 1))


def twist(line: BeamLine, start: float, end: float) -> Floats:
    """A half sine wave of twist about the shear center, of one radian."""
    wave = (bow(line, "vertical", start, end) @ rotation_blocks(line.axes).T).reshape(
        -1, 2, FREEDOMS
    )
    local = np.zeros_like(wave)
    level = line.cuts.section.shear_center[:, [0, -1]]
    local[..., RX] = wave[..., UY]
    local[..., WARP] = wave[..., RZ]
    local[..., UZ] = -level * wave[..., UY]
    local[..., RY] = level * wave[..., RZ]
    return local.reshape(len(local), -1) @ rotation_blocks(line.axes)


def strands(beams: Beams, shape: Floats) -> Floats:
    """Where the shape puts the three lines, as (strand, element, point)."""
    f = beams.fields
    s = beams.section
    w = at_points(f.w, shape)
    turn = at_points(f.twist, shape)
    return np.array([w + s.top * turn, w + s.bottom * turn, at_points(f.v, shape)])


def camber(beams: Beams, shape: Floats) -> Floats:
    """The part of a shape that lies in the plane of the web."""
    kept = np.isin(np.arange(2 * FREEDOMS) % FREEDOMS, (UY, RZ))
    return at_points(beams.to_local.swapaxes(1, 2), kept * at_points(beams.to_local, shape))


def swept(line: BeamLine, shape: Floats, flange: Strand) -> Floats:
    """The shape with no twist: the other flange follows this one. Its camber stays."""
    f = line.beams.fields
    level = getattr(line.cuts.section, flange)
    w, slope, turn, rate = (at_points(field, shape) for field in (f.w, f.w1, f.twist, f.twist1))
    values = (w + level * turn)[:, [0, -1]]
    slopes = (slope + level * rate + derivative(level, line.beams.length) * turn)[:, [0, -1]]
    both = _shape(line, "top", values, slopes) + _shape(line, "bottom", values, slopes)
    return both + camber(line.beams, shape)


def halved(beams: Beams, shape: Floats) -> Floats:
    """The same shape on the mesh that has a node added at the middle of each element."""
    f = beams.fields
    local = np.zeros((len(shape), len(POINTS), FREEDOMS))
    for freedom, field in enumerate((f.u, f.v, f.w, f.twist, -f.w1, f.turn, f.twist1)):
        local[..., freedom] = at_points(field, shape)
    halves = local[:, [0, 2, 2, 4]].reshape(-1, 2, 2 * FREEDOMS)
    return (halves @ beams.to_local).reshape(-1, 2 * FREEDOMS)


def _shape(line: BeamLine, strand: Strand, values: Floats, slopes: Floats) -> Floats:
    """One line moves by `values` with `slopes` at each element's ends; the others stay."""
    local = np.zeros((*values.shape, FREEDOMS))
    if strand == "vertical":
        local[..., UY] = values
        local[..., RZ] = slopes
    else:
        s = line.cuts.section
        ends = (slice(None), [0, -1])
        own, other = (s.top, s.bottom) if strand == "top" else (s.bottom, s.top)
        arm = own - other
        length = line.beams.length
        turn = values / arm[ends]
        rate = (slopes - derivative(arm, length)[ends] * turn) / arm[ends]
        local[..., RX] = turn
        local[..., WARP] = rate
        local[..., UZ] = -other[ends] * turn
        local[..., RY] = other[ends] * rate + derivative(other, length)[ends] * turn
    return local.reshape(len(local), -1) @ rotation_blocks(line.axes)
