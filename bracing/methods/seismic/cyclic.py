"""`cyclic`: the loads are held, and one node is driven through a history of sway."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bracing.analysis.frames.loadcase import LoadCase
from bracing.analysis.frames.mesh import Skeleton
from bracing.errors import InputError, NotApplicable, NotRequested
from bracing.methods.frame_design import outputs
from bracing.methods.frame_design.recipes import Found
from bracing.methods.seismic.bases import bases, long_arms
from bracing.model.consistency import unused_cases
from bracing.model.tables import refusal
from bracing.model.units import MOMENT
from bracing.results.frame import FrameResult
from bracing.results.result import Series, finite
from bracing.structure.joints import Hold
from bracing.structure.topology import Geometry
from fem.errors import Unstable
from fem.frame.members import Forces
from fem.frame.rocking import Base, Springs
from fem.frame.swaying import CORNER, Step, Swaying

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_YIELDS = "First yield is passed"


class Point(NamedTuple):
    sway: float
    shear: float


class Loop(NamedTuple):
    """One base at each point of the history. Moment and rotation are clockwise, as sway along X.

    `M0` is under the loads alone, and `axial` is positive in compression.
    """

    node: str
    M0: float
    M1: float
    opens: bool
    recenters: bool
    rotation: Series
    moment: Series
    axial: Series
    uplift: Series


@dataclass(frozen=True, kw_only=True)
class CyclicResult(FrameResult):
    """`residual_sway` is infinite if the frame falls. `recenters` is None if that is not known."""

    history: tuple[Point, ...] = field(default=(), repr=False)
    bases: tuple[Loop, ...] = field(default=(), repr=False)
    energy: float = math.nan
    residual_sway: float = math.inf
    recenters: bool | None = None

    @property
    def concern(self) -> tuple[float, ...]:
        return not self.stable, self.recenters is False, abs(self.residual_sway)

    def to_dict(self) -> dict[str, Any]:
        own = {key: getattr(self, key) for key in ("energy", "residual_sway", "recenters")}
        own |= {key: [row._asdict() for row in getattr(self, key)] for key in ("history", "bases")}
        return super().to_dict() | finite(own)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the hysteresis and each base's loop."""
        from bracing.report.frames.cyclic import loops

        return loops(self, figure)


def vet(geometry: Geometry) -> None:
    if geometry.model.cyclic is None:
        raise NotRequested(
            "cyclic: missing; add a [cyclic] table with node, the node to drive, and sway, the "
            "list of its turning points."
        )
    if not geometry.flat:
        raise NotApplicable(
            "cyclic: this is a 3D frame, and the method needs a planar one; give every node one z."
        )


def run(case: LoadCase) -> FrameResult:
    skeleton = case.skeleton
    geometry = case.skeleton.geometry
    table = case.skeleton.model.cyclic
    assert table
    (node,) = geometry.nodes.find("cyclic.node", [table.node])
    own = bases(skeleton)
    if not abs(skeleton.system.basis[[6 * node]]).sum():
        raise refusal("cyclic.node", table.node, "a support holds it along X; name a free node")
    springs = Springs(own, skeleton.system.size)
    held = skeleton.held(Hold(node, np.eye(6)[0]))
    frame = Swaying(held, 6 * node, springs, case.ties, max(map(abs, table.sway)))
    steps = list[Step]()
    stops = list[Step | None]()
    cause = ""
    try:
        steps.append(frame.at_rest(case.linear(case.gravity + case.lateral)))
        for target in table.sway:
            for step in frame.leg(steps[-1], target):
                steps.append(step)
        # A history that ends at zero pushes the bases shut, so the extremes are let go too.
        sways = np.array([step.sway for step in steps])
        ends = {len(steps) - 1, *(int(np.flatnonzero(sways == f(sways))[-1]) for f in (min, max))}
        stops = [frame.released(steps[index]) for index in sorted(ends)]
    except Unstable as reason:
        where = f"after a sway of {steps[-1].sway:.4g}" if steps else "under these loads"
        stops = [None]
        cause = f"unstable {where}, since {reason}"
    left_open = np.any(
        [springs.opened(s.openings) if s else np.ones(2 * len(own)) for s in stops], axis=0
    )
    warnings = (*unused_cases(skeleton.model), *long_arms(skeleton))
    fields: dict[str, Any] = {"governs": cause, "warnings": warnings}
    if steps:
        opened = np.any([springs.opened(step.openings) for step in steps], axis=0)
        flags: Any = np.reshape([opened, left_open], (2, -1, 2)).any(axis=2).T.tolist()
        loops = tuple(_loop(geometry, b, steps, *f) for b, f in zip(own, flags, strict=True))
        residual = max((s.sway - steps[0].sway if s else math.inf for s in stops), key=abs)
        residual *= abs(residual) > CORNER * frame.reach  # less is not resolved
        if springs.opened(steps[0].openings).any():
            fields["warnings"] += (f"A base is open under {case.name} before any sway is imposed.",)
        fields |= _members(skeleton, steps, fields["warnings"]) | {
            "history": tuple(Point(step.sway, step.shear) for step in steps),
            "bases": loops,
            "energy": float(steps[-1].lost) if opened.any() else 0.0,
            "residual_sway": residual + 0.0,
        }
        fields["governs"] = cause or _summary(geometry, loops, fields["energy"], residual + 0.0)
    recenters = not left_open.any() if own else None
    if not cause and any(warning.startswith(_YIELDS) for warning in fields["warnings"]):
        fields["governs"] = f"members yield, which is not modeled; if elastic: {fields['governs']}"
        recenters = None if recenters else recenters
    return outputs.result(
        geometry,
        skeleton.pieces,
        CyclicResult,
        method="cyclic",
        combination=case.name,
        load_ratio=math.nan,
        adequate=None,
        stable=not cause,
        recenters=recenters,
        **fields,
    )


def _loop(geometry: Geometry, base: Base, steps: list[Step], opens: bool, stays: bool) -> Loop:
    moves = np.array([step.state.solution.displacements[base.node] for step in steps])
    forces = np.array([step.reactions[base.node] for step in steps])
    M0 = float(forces[0, 1] + base.pretension) * base.lever_arm / 2
    M1 = (base.flange_slip + base.web_slip / 2) * base.lever_arm
    series = np.array([-moves[:, 5], forces[:, 5], forces[:, 1], moves[:, 1]]).tolist()
    name = geometry.nodes.names[base.node]
    return Loop(name, M0, M1, opens, not stays, *map(tuple, series))


def _summary(geometry: Geometry, loops: tuple[Loop, ...], energy: float, residual: float) -> str:
    if math.isinf(residual):
        return "does not recenter: let go, the frame sways on and falls"
    word = "recenters" if all(loop.recenters for loop in loops) else "does not recenter"
    word = word if any(loop.opens for loop in loops) else "no base rocks"
    lost = f"{energy:.5g} {geometry.units.label(MOMENT)}"
    return f"{word}; residual sway {residual:.3g} {geometry.units.length}, energy lost {lost}"


def _members(skeleton: Skeleton, steps: list[Step], warnings: tuple[str, ...]) -> dict[str, Any]:
    """The largest forces, the shape at the largest sway, and the warnings."""
    beams = skeleton.members
    geometry = skeleton.geometry
    ways = [step.state.forces() for step in steps]
    peak = int(np.argmax([abs(step.sway) for step in steps]))
    # `deflected` takes forces at the level of the design basis, and these are as analyzed.
    alpha = 1.6 if skeleton.model.design.basis == "ASD" else 1.0
    reduced = Forces(*(values / alpha for values in ways[peak]))
    shapes = outputs.deflected(skeleton, Found(reduced, steps[peak].state, 0.0))
    warnings += _yielding(skeleton, ways)
    if abs(steps[peak].sway) > 0.1 * (np.ptp(geometry.coordinates[:, 1]) or geometry.size):
        warnings += ("The sway passes a tenth of the height, and cyclic assumes small rotations.",)
    return {
        "members": outputs.member_table(geometry, beams.first, beams.x, ways, None, None),
        "shapes": replace(shapes, moment=alpha * shapes.moment),
        "warnings": warnings,
    }


def _yielding(skeleton: Skeleton, ways: list[Forces]) -> tuple[str, ...]:
    """By P/A + M/S, without residual stress."""
    try:
        s = skeleton.design_sections.at(skeleton.template)
        elastic = skeleton.section
    except InputError as reason:
        return (f"cyclic keeps the members elastic, and could not look for yield: {reason}",)
    moduli = np.array([np.minimum(s.Sxc, s.Sxt), 2 * elastic.Iy / np.maximum(s.bfc, s.bft)])
    stress = np.max([abs(f.axial) / elastic.A + (abs(f.moment) / moduli).sum(0) for f in ways], 0)
    used = skeleton.members.largest(stress / s.Fy)
    names = skeleton.geometry.members.names
    pairs = list(zip(names, skeleton.pieces, strict=True))
    found = []
    if passed := [names[i] for i in np.argsort(-used) if used[i] > 1 and pairs[i][1].checked]:
        found.append(
            f"{_YIELDS} in {outputs.listing(passed)}. cyclic keeps the members "
            "elastic, so its shear, energy and recentering do not hold that far."
        )
    if bare := [name for name, p in pairs if not p.checked and p.entry.type != "leaning"]:
        found.append(
            f"A section given by properties has no strength, so cyclic did not look for yield in "
            f"{outputs.listing(bare)}."
        )
    return tuple(found)
