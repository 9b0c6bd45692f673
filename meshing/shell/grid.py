"""The nodes and quadrilaterals of a member: rings of nodes around its cross sections."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Integers
from meshing.diaphragms import GENTLE_STEP
from meshing.member import Height, MemberGeometry
from meshing.stations import nearest

TOP, WEB, BOTTOM, STIFFENER = range(4)
PARTS = ("top flange", "web", "bottom flange", "stiffener")


class Density(NamedTuple):
    """Elements across a flange (an even number), down the web, and their greatest length."""

    flange: int
    web: int
    length: float

    def counts(self, stations: Floats) -> Floats:
        return np.maximum(np.ceil(np.diff(stations) / self.length - 1e-6), 1)


class Rib(NamedTuple):
    """A full-depth stiffener; a single one stands on the +Z side."""

    at: float
    width: float
    thickness: float
    sides: int


class Grid:
    """`top` and `bottom` are (ring, node from −Z to +Z), and `web` is (ring, node from below).

    A bay lies between the rings `bays` and `bays` + 1. Where the depth steps, and at a hinge, two
    rings share one position, and the first is among the `splices`; at a hinge it is among the
    `hinges` too. Each quadrilateral starts along the member.
    """

    def __init__(
        self,
        member: MemberGeometry,
        stations: Floats,
        density: Density,
        ribs: Sequence[Rib] = (),
        hinges: Sequence[float] = (),
    ) -> None:
        self.member = member
        self.stations = stations
        self.density = density
        counts = density.counts(stations).astype(int)
        x = np.interp(np.arange(counts.sum() + 1), np.cumsum([0, *counts]), stations)
        self.ends = np.column_stack([x[:-1], x[1:]])
        self.cuts = member.cuts(self.ends)
        outline, spliced = self._outline(x)
        spliced = np.union1d(spliced, nearest(x, hinges)).astype(int)
        self.bays = np.arange(len(x) - 1) + np.searchsorted(spliced, np.arange(len(x) - 1), "right")
        self.splices = self.bays[spliced] - 1
        self.x = self.on_rings(self.ends)
        self.hinges = [self.ring_at(at) for at in hinges]
        top, bottom, top_width, bottom_width = map(self.on_rings, outline)
        self.ho = top - bottom
        self._rises: dict[Height, Floats] = {}

        across = np.linspace(-0.5, 0.5, density.flange + 1)
        rows = density.web
        rise = np.concatenate([1 + 0 * across, np.arange(1, rows) / rows, 0 * across])
        z = np.hstack(
            [
                np.outer(top_width, across),
                np.zeros((len(top), rows - 1)),
                np.outer(bottom_width, across),
            ]
        )
        numbers = np.arange(z.size).reshape(z.shape)
        middle = density.flange // 2
        self.top, inner, self.bottom = np.split(numbers, [len(across), -len(across)], axis=1)
        self.web = np.column_stack([self.bottom[:, middle], inner, self.top[:, middle]])
        self.ring = np.repeat(np.arange(len(z)), len(rise))
        self.rise = np.tile(rise, len(z))
        self._z = z.ravel()
        self._column = np.tile(np.concatenate([across, np.zeros(rows - 1), across]), len(z))

        plates = (self.top, self.web, self.bottom)
        quads = [_quads(nodes[self.bays], nodes[self.bays + 1]) for nodes in plates]
        self.quads = np.concatenate(quads, axis=1).reshape(-1, 4)
        self.part = np.tile(np.repeat([TOP, WEB, BOTTOM], [q.shape[1] for q in quads]), len(x) - 1)
        p = self.cuts.plates
        sizes = np.column_stack([t.mean(axis=1) for t in (p.tf_top, p.tw, p.tf_bottom)])
        self.bay = np.repeat(np.arange(len(x) - 1), 2 * density.flange + rows)
        self.thickness = sizes[self.bay, self.part]
        self.ribbed = self._add_ribs(ribs)
        y = bottom[self.ring] + self.rise * self.ho[self.ring]
        self.coordinates = np.column_stack([self.x[self.ring], y, self._z])
        self.places = np.column_stack([self.ring, self.rise, self._column])

    def on_rings(self, by_end: Floats) -> Floats:
        """A value for each ring from those at each bay's two ends; the mean where they differ."""
        rings = (self.bays[:, None] + [0, 1]).ravel()
        return np.bincount(rings, by_end.ravel()) / np.bincount(rings)

    def ring_at(self, x: float) -> int:
        """The ring of the station that stands for this position."""
        station = self.stations[nearest(self.stations, [x])[0]]
        return int(np.searchsorted(self.x, station - 1e-9 * self.member.length))

    def rise_of(self, height: Height) -> Floats:
        """A level at each ring, from 0 at the bottom flange to 1 at the top."""
        if height not in self._rises:
            s = self.cuts.section
            self._rises[height] = self.on_rings((self.cuts.level(height) - s.bottom) / s.ho)
        return self._rises[height]

    def _outline(self, x: Floats) -> tuple[Floats, Integers]:
        """The flanges' levels and widths at each bay's ends; and the bays that follow a splice.

        At a small step the stronger side is trimmed to meet the weaker, which keeps its size.
        """
        s = self.cuts.section
        p = self.cuts.plates
        outline = np.array([s.top, s.bottom, p.bf_top, p.bf_bottom])
        spliced = []
        joints = np.unique(nearest(x, self.member.breaks))
        for before, bay, after in zip(joints, joints[1:], joints[2:], strict=False):
            jump = outline[:, bay, 0] - outline[:, bay - 1, 1]
            depth = min(s.ho[bay, 0], s.ho[bay - 1, 1])
            if abs(jump[:2]).max() > GENTLE_STEP * depth:
                spliced.append(bay)
                continue
            sides = ((slice(before, bay), 1.0), (slice(bay, after), -1.0))
            for side, (segment, sense) in enumerate(sides):
                away = abs(self.ends[segment] - x[bay])
                if side == (s.Ix[bay, 0] > s.Ix[bay - 1, 1]):
                    ramp = np.maximum(1 - away / min(depth, away.max()), 0.0)
                    outline[:2, segment] += sense * jump[:2, None, None] * ramp
                wider = np.maximum(-sense * jump[2:, None, None], 0.0)
                outline[2:, segment] -= np.maximum(
                    wider - away * np.maximum(2, wider / away.max()), 0
                )
        return outline, np.array(spliced, int)

    def _add_ribs(self, ribs: Sequence[Rib]) -> list[int]:
        """The stiffest rib at each ring, with its ends on the flange nodes nearest its width."""
        ranked = sorted(ribs, key=lambda rib: rib.thickness * (rib.sides * rib.width) ** 3)
        chosen = {self.ring_at(rib.at): rib for rib in ranked}
        middle = self.density.flange // 2
        for ring, rib in chosen.items():
            bay = min(int(np.searchsorted(self.bays, ring)), len(self.bays) - 1)
            edge = rib.width + self.cuts.plates.tw[bay].mean() / 2
            web = self.web[ring]
            pitch = self._z[[self.top[ring, middle + 1], self.bottom[ring, middle + 1]]].mean()
            columns = np.arange(1, np.clip(round(edge / pitch), 1, middle) + 1)
            for side in (1, -1)[: rib.sides]:
                shape = (len(columns), len(web) - 2)
                on_flange = middle + side * columns
                inner = len(self.ring) + np.arange(np.prod(shape)).reshape(shape)
                sheet = np.column_stack(
                    [self.bottom[ring, on_flange], inner, self.top[ring, on_flange]]
                )
                quads = _quads(np.vstack([web, sheet[:-1]]), sheet).reshape(-1, 4)
                out = np.repeat(side * columns, shape[1])
                self.ring = np.append(self.ring, np.full(inner.size, ring))
                self.rise = np.append(self.rise, np.tile(self.rise[web[1:-1]], len(columns)))
                self._z = np.append(self._z, edge * out / len(columns))
                self._column = np.append(self._column, out / self.density.flange)
                self.quads = np.vstack([self.quads, quads])
                self.part = np.append(self.part, np.full(len(quads), STIFFENER))
                self.bay = np.append(self.bay, np.full(len(quads), bay))
                self.thickness = np.append(self.thickness, np.full(len(quads), rib.thickness))
        return sorted(chosen)


def _quads(first: Integers, second: Integers) -> Integers:
    """Between two matching rows of nodes."""
    return np.stack([first[:, :-1], second[:, :-1], second[:, 1:], first[:, 1:]], axis=-1)
