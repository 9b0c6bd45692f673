"""Placing the file's braces and stiffeners on a line, and what must hold of the finished line."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Literal

import numpy as np

from bracing.aisc import stability_bracing
from bracing.model.consistency import extent, keyed
from bracing.model.frame import Frame
from bracing.model.restraints import Brace, Hinge, Stiffener
from bracing.model.schema import Model
from bracing.model.tables import ABSENT, refusal
from bracing.model.values import MOST_POSITIONS
from bracing.structure.line import Line, Member, PlacedBrace, PlacedStiffener
from bracing.structure.loads import MemberLoad
from fem.interpolation import POINTS
from meshing.attachments import Foundation, Holder, Movement, Panel, Restraint
from meshing.member import Height
from meshing.stations import Crowded, resolution

_OPPOSITE = {"top": "bottom", "bottom": "top", "top-face": "bottom-face", "bottom-face": "top-face"}
_RESISTS: dict[str, Literal["lateral", "shear", "twist"]] = {
    "continuous-lateral": "lateral",
    "continuous-shear": "shear",
    "continuous-torsional": "twist",
}


def height_on_line(member: Member, height: Height) -> Height:
    if not member.flipped:
        return height
    return _OPPOSITE.get(height, height) if isinstance(height, str) else -height


def rate(stiffness: float | Literal["rigid"]) -> float:
    return math.inf if stiffness == "rigid" else stiffness


def in_series(first: float, second: float) -> float:
    if math.isinf(first) or math.isinf(second):
        return min(first, second)
    return first * second / (first + second)


def usual_height(movement: Movement) -> Height:
    """Of a support that gives none."""
    return "centroid" if movement == "axial" else "shear-center"


def add_stiffeners(line: Line, member: Member, entry: Stiffener) -> None:
    line.stiffeners += [
        PlacedStiffener(member.on_line(at), entry.width, entry.thickness, entry.sides)
        for at in entry.at
    ]


def add_hinges(line: Line, member: Member, number: int, entry: Hinge) -> None:
    """The supports come first."""
    hair = 2 * resolution(line.length)
    turning = ("major-rotation", "minor-rotation", "warping")
    clamps = [support.at for support in line.supports if support.movement in turning]
    for at in entry.at:
        x = member.on_line(at)
        if min(at, member.length - at) < hair:
            remedy = "a hinge lies inside a member; at an end, free the support or the member's end"
            raise refusal(f"hinge.{number}.at", at, remedy)
        if any(abs(x - clamp) < hair for clamp in clamps):
            remedy = "a support holds the rotation there, of one side or the other; move the hinge"
            raise refusal(f"hinge.{number}.at", at, remedy)
        if all(abs(x - other) >= hair for other in line.hinges):
            line.hinges.append(x)


def add_braces(line: Line, member: Member, number: int, entry: Brace) -> None:
    """The stiffeners come first, since they stiffen the web at a torsional brace."""
    name = entry.name or f"brace {number}"
    height = height_on_line(member, "shear-center" if entry.height is None else entry.height)
    stiffness = rate(entry.stiffness)
    places = sorted(map(member.on_line, entry.at or extent(entry, member.length)))

    def add(at: tuple[float, ...], holder: Holder, web: float = math.inf) -> None:
        line.braces.append(PlacedBrace(name, entry, member, at, holder, web))

    if entry.type == "point":
        for x in places:
            add((x,), Restraint("lateral", x, height, stiffness))
    elif entry.type == "panel":
        for start, end in pairwise(places):
            if end - start >= resolution(line.length):
                add((start, end), Panel(start, end, height, stiffness))
    elif entry.type == "torsional":
        for x in places:
            web = _web_stiffness(line, x) if entry.distorts_web else math.inf
            add((x,), Restraint("twist", x, height, in_series(stiffness, web)), web)
    else:
        start, end = _joined_run(line, entry, height, *places)
        run = Foundation(_RESISTS[entry.type], start, end, height, stiffness)
        for piece, web in _on_flexible_web(line, run) if entry.distorts_web else [(run, math.inf)]:
            add((piece.start, piece.end), piece, web)


def _joined_run(
    line: Line, entry: Brace, height: Height, start: float, end: float
) -> tuple[float, float]:
    """A continuous brace that carries on from the member before takes that run's place."""
    for brace in reversed(line.braces.copy()):
        same = brace.entry is entry and brace.holder.height == height
        if same and abs(brace.at[-1] - start) < resolution(line.length):
            line.braces.remove(brace)
            start = brace.at[0]
    return start, end


def _on_flexible_web(line: Line, run: Foundation) -> Iterator[tuple[Foundation, float]]:
    """A continuous torsional brace, split where the web changes, with each piece's least βsec."""
    geometry = line.geometry
    inner = [float(x) for x in geometry.breaks[1:-1] if run.start < x < run.end]
    for start, end in pairwise([run.start, *inner, run.end]):
        plates = geometry.cuts(np.array([[start, end]])).plates
        web = np.ravel(stability_bracing.continuous_web_stiffness(geometry.E, plates.ho, plates.tw))
        flexibility = (1 / web[0], 1 / web[1])
        yield replace(run, start=start, end=end, flexibility=flexibility), float(web.min())


def _web_stiffness(line: Line, x: float) -> float:
    """βsec with any stiffener there; at a step, that of the more flexible side."""
    hair = resolution(line.length)
    here = [plate for plate in line.stiffeners if abs(plate.at - x) < hair]
    stiffener = max((p.thickness * (p.sides * p.width) ** 3 for p in here), default=0.0)
    plates = line.geometry.cuts(np.array([[x - hair, x], [x, x + hair]])).plates
    sides = zip(plates.ho[[0, 1], [1, 0]], plates.tw[[0, 1], [1, 0]], strict=True)
    E = line.geometry.E
    return float(min(stability_bracing.web_stiffness(E, *side, stiffener) for side in sides))


def on_its_flange(brace: PlacedBrace) -> Holder:
    """For a model whose web bends: a torsional brace at its own stiffness, on what it touches."""
    entry = brace.entry
    holder = replace(brace.holder, stiffness=rate(entry.stiffness))
    if isinstance(holder, Foundation):
        holder = replace(holder, flexibility=(0.0, 0.0))
    if entry.torsional:
        touched = entry.attached if entry.attached in ("top", "bottom") else "shear-center"
        holder = replace(holder, height=height_on_line(brace.member, touched))
    return holder


def keep_one_axial_hold(line: Line) -> None:
    """A second hold would take an axial load, and the member would be checked without it."""
    hair = resolution(line.length)
    holds = [r for r in line.supports if r.movement == "axial" and r.stiffness > 0]
    if len(holds) < 2 or np.ptp([hold.at for hold in holds]) < hair:
        return
    pushed = [load.start for load in line.loads if _pushes(line, load)]
    idle = [hold for hold in holds if all(abs(hold.at - x) >= hair for x in pushed)]
    if len(idle) == len(holds) and not any(load.thrust for load in line.loads):
        return
    if not straight_between(line, holds):
        remedy = (
            "axial movement is held at two places, so the supports would take the axial load; "
            'write type = "roller" or free = ["axial"] at one'
        )
        raise refusal("support", ABSENT, remedy)
    release_axial_holds(line, max(idle or holds, key=lambda hold: hold.stiffness))


def release_axial_holds(line: Line, kept: Restraint) -> None:
    line.only_axial_hold = kept.at
    numbers = [i for i, r in enumerate(line.supports) if r.movement != "axial" or r is kept]
    line.supports = [line.supports[i] for i in numbers]
    line.support_numbers = [line.support_numbers[i] for i in numbers]


def _pushes(line: Line, load: MemberLoad) -> bool:
    """Whether it is a point load that is meant to go along the member."""
    along = line.upright or not any(load.force[1:])
    return load.start == load.end and bool(load.force[0]) and along and not load.thrust


def straight_between(line: Line, holds: list[Restraint]) -> bool:
    """Whether these axial holds lie on one straight line of centroids, so that none arches it."""
    breaks = line.geometry.breaks
    section = line.geometry.cuts(breaks[:-1, None] + np.diff(breaks)[:, None] * POINTS).section
    straight = np.ptp(section.centroid) < 1e-9 * section.ho.max()
    return bool(straight) and all(h.height == "centroid" and not h.direction for h in holds)


def require_room(line: Line, model: Model | Frame) -> None:
    """Refuse positions that are too close, or too many, to have a node each."""
    try:
        count = len(line.stations)
    except Crowded as run:
        start, end = (line.place(x).at for x in (run.start, run.end))
        remedy = (
            f"the positions from {start:g} to {end:g} are too close to mesh; space them by "
            f"{resolution(line.length):.3g} or more, or use a continuous brace or a uniform load"
        )
        raise refusal(_busiest_key(model, start, end), ABSENT, remedy) from None
    if count > MOST_POSITIONS + len(line.members):
        remedy = (
            f"the model has {count} distinct positions and the limit is {MOST_POSITIONS}; "
            "use continuous braces or uniform loads"
        )
        raise refusal(_busiest_key(model, 0.0, line.length), ABSENT, remedy)


def _busiest_key(model: Model | Frame, start: float, end: float) -> str:
    counts = {
        f"{key}.at": sum(start <= x <= end for x in getattr(item, "at", None) or ())
        for key, item in keyed(model, "support", "brace", "stiffener", "load")
    }
    return max(counts, key=counts.__getitem__)
