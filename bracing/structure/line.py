"""The model in the mesh's terms: a member, what holds it, and where it needs nodes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from bracing.aisc import stability_bracing
from bracing.model.consistency import extent, given_shapes, keyed
from bracing.model.loads import Axial
from bracing.model.restraints import Brace
from bracing.model.schema import Model, combinations
from bracing.model.tables import ABSENT, refusal
from bracing.model.units import SYSTEMS
from bracing.model.values import MOST_POSITIONS, Stiffness
from bracing.sections.design import member_geometry
from bracing.structure.loads import applied_loads, factored
from fem.arrays import Floats
from fem.interpolation import POINTS
from meshing.attachments import Foundation, Holder, Load, Panel, Restraint, positions
from meshing.beam.steps import pieces
from meshing.stations import Crowded, nearest, resolution, stations


@dataclass(frozen=True)
class PlacedBrace:
    """One brace, panel or run of an entry. `web` is βsec, infinite without distortion."""

    name: str
    entry: Brace
    at: tuple[float, ...]
    holder: Holder
    web: float = math.inf


class Layout:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.units = SYSTEMS[model.units]
        self.member = member_geometry(model)
        self.notes: list[str] = []
        self.loads = [applied_loads(load, self.member, self.units) for load in model.load]
        self.supports = self._supports()
        self.braces = [
            placed
            for number, brace in enumerate(model.brace, 1)
            for placed in self._placed(brace.name or f"brace {number}", brace)
        ]
        self.holders = [*self.supports, *(brace.holder for brace in self.braces)]
        self.stations = self._stations()
        self._note_doubled_braces()
        self._note_held_moments()

    def place(self, x: float) -> str:
        """A position in words, to about a thousandth of the length."""
        digits = 2 - math.floor(math.log10(self.member.length))
        return f"{round(x, max(digits, 0)) + 0.0:g} {self.units.length}"

    def factored_loads(self, combination: str, axial: slice = slice(None)) -> list[Load]:
        """`axial` picks among an axial load's parts: along and up at the start, then at the end."""
        factors = combinations(self.model)[combination]
        return [
            factored(load, factor)
            for entry, loads, factor in zip(self.model.load, self.loads, factors, strict=True)
            for load in (loads[axial] if isinstance(entry, Axial) else loads)
            if factor
        ]

    def _supports(self) -> list[Restraint]:
        restraints = []
        for support in self.model.support:
            for movement, stiffness in support.restraints.items():
                usual = "centroid" if movement == "axial" else "shear-center"
                height = usual if support.height is None else support.height
                restraints += [Restraint(movement, x, height, _rate(stiffness)) for x in support.at]
        if any(isinstance(load, Axial) for load in self.model.load):
            return self._with_one_axial_hold(restraints)
        return restraints

    def _with_one_axial_hold(self, restraints: list[Restraint]) -> list[Restraint]:
        """A second hold would take the axial load, and the member would be checked without it."""
        axial = [r for r in restraints if r.movement == "axial" and r.stiffness > 0]
        if not axial or np.ptp([r.at for r in axial]) < resolution(self.member.length):
            return restraints
        breaks = self.member.breaks
        section = self.member.cuts(breaks[:-1, None] + np.diff(breaks)[:, None] * POINTS).section
        straight = np.ptp(section.centroid) < 1e-9 * section.ho.max()
        if not straight or any(r.height != "centroid" for r in axial):
            raise refusal(
                "support",
                ABSENT,
                "axial movement is held at two places, so the supports would take the axial load; "
                'write type = "roller" or free = ["axial"] at one',
            )
        kept = max(axial, key=lambda r: r.stiffness)
        self.notes.append(
            f"Axial movement is held only at {self.place(kept.at)}, so that the member and not "
            "its other supports carries the axial load."
        )
        return [r for r in restraints if r.movement != "axial" or r is kept]

    def _placed(self, name: str, brace: Brace) -> Iterator[PlacedBrace]:
        rate = _rate(brace.stiffness)
        at = brace.at or ()
        height = "shear-center" if brace.height is None else brace.height
        if brace.type == "point":
            for x in at:
                yield PlacedBrace(name, brace, (x,), Restraint("lateral", x, height, rate))
        elif brace.type == "panel":
            for a, b in pairwise(at):
                if b - a >= resolution(self.member.length):
                    yield PlacedBrace(name, brace, (a, b), Panel(a, b, height, rate))
        elif brace.type == "torsional":
            for x in at:
                web = self._web_stiffness(x) if brace.distorts_web else math.inf
                holder = Restraint("twist", x, height, in_series(rate, web))
                yield PlacedBrace(name, brace, (x,), holder, web)
        else:
            ends = extent(brace, self.member.length)
            resists = {"continuous-lateral": "lateral", "continuous-shear": "shear"}
            run = Foundation(resists.get(brace.type, "twist"), *ends, height, rate)  # type: ignore[arg-type]
            if brace.distorts_web:
                yield from self._on_flexible_web(PlacedBrace(name, brace, ends, run), run)
            else:
                yield PlacedBrace(name, brace, ends, run)

    def _on_flexible_web(self, whole: PlacedBrace, run: Foundation) -> Iterator[PlacedBrace]:
        """A continuous torsional brace, split where the web changes."""
        inner = [float(x) for x in self.member.breaks[1:-1] if run.start < x < run.end]
        for a, b in pairwise([run.start, *inner, run.end]):
            plates = self.member.cuts(np.array([[a, b]])).plates
            web = np.ravel(
                stability_bracing.continuous_web_stiffness(self.member.E, plates.ho, plates.tw)
            )
            holder = replace(run, start=a, end=b, flexibility=(1 / web[0], 1 / web[1]))
            yield replace(whole, at=(a, b), holder=holder, web=float(web.min()))

    def _web_stiffness(self, x: float) -> float:
        """βsec with any stiffener there; at a step, that of the more flexible side."""
        hair = resolution(self.member.length)
        stiffener = max(
            (
                s.thickness * (s.sides * s.width) ** 3
                for s in self.model.stiffener
                if any(abs(at - x) < hair for at in s.at)
            ),
            default=0.0,
        )
        plates = self.member.cuts(np.array([[x - hair, x], [x, x + hair]])).plates
        sides = zip(plates.ho[[0, 1], [1, 0]], plates.tw[[0, 1], [1, 0]], strict=True)
        E = self.member.E
        return float(min(stability_bracing.web_stiffness(E, *side, stiffener) for side in sides))

    def _stations(self) -> Floats:
        ranked = [
            list(self.member.breaks),
            [support.at for support in self.supports],
            [x for brace in self.braces for x in brace.at],
            [x for entry in self.loads for load in entry for x in positions(load)],
            [
                x
                for h in self.holders
                for piece, _ in pieces(self.member, h)
                for x in positions(piece)
            ],
            [x for stiffener in self.model.stiffener for x in stiffener.at],
            [
                x
                for _, s in given_shapes(self.model)
                for x in (s.at, s.from_, s.to)
                if x is not None
            ],
        ]
        try:
            found = stations(self.member.length, ranked)
        except Crowded as run:
            raise refusal(
                self._busiest_key(run.start, run.end),
                ABSENT,
                f"the positions from {run.start:g} to {run.end:g} are too close to mesh; space "
                f"them by {resolution(self.member.length):.3g} or more, or use a continuous "
                "brace or a uniform load",
            ) from None
        if len(found) > MOST_POSITIONS + 1:
            raise refusal(
                self._busiest_key(0.0, self.member.length),
                ABSENT,
                f"the model has {len(found)} distinct positions and the limit is {MOST_POSITIONS}; "
                "use continuous braces or uniform loads",
            )
        return found

    def _busiest_key(self, start: float, end: float) -> str:
        counts = {
            f"{key}.at": sum(start <= x <= end for x in getattr(item, "at", None) or ())
            for key, item in keyed(self.model, "support", "brace", "stiffener", "load")
        }
        return max(counts, key=counts.__getitem__)

    def _note_doubled_braces(self) -> None:
        for key, brace in keyed(self.model, "brace"):
            if brace.type in ("point", "torsional"):
                nodes = nearest(self.stations, brace.at)
                for node in np.unique(nodes[1:][np.diff(nodes) == 0]):
                    where = self.place(float(self.stations[node]))
                    self.notes.append(f"{key}.at has {where} more than once; each counts in full.")

    def _note_held_moments(self) -> None:
        held = [
            s.at
            for s in self.supports
            if s.movement == "major-rotation" and math.isinf(s.stiffness)
        ]
        for key, load in keyed(self.model, "load"):
            for end, x in (("left", 0.0), ("right", self.member.length)):
                if getattr(load, end, 0) and nearest(self.stations, [x]) in nearest(
                    self.stations, held
                ):
                    self.notes.append(
                        f"{key}.{end} goes straight into a fixed support and does not bend the "
                        'member; to apply it, write free = ["major-rotation"] there.'
                    )


def in_series(first: float, second: float) -> float:
    if math.isinf(first) or math.isinf(second):
        return min(first, second)
    return first * second / (first + second)


def _rate(stiffness: Stiffness) -> float:
    return math.inf if stiffness == "rigid" else stiffness
