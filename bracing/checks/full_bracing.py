"""Whether the braces that meet at a node give full bracing there, alone or together."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from bracing.aisc import stability_bracing as rules
from bracing.aisc.compression import critical_stress
from bracing.checks.brace_demands import Demand, Demands
from bracing.checks.braced_line import BETWEEN, BOTH, TOP, BracedLine
from bracing.structure.attach import in_series, rate
from bracing.structure.line import PlacedBrace
from bracing.structure.structure import Structure

ENOUGH = 1 - 1e-9


class Judged(NamedTuple):
    """`combined` is the Commentary's sum, Eq. C-A-6-12, where other braces take a part."""

    full: bool
    combined: float | None
    note: str


class AtNode(NamedTuple):
    """The shares of full bracing that a brace gives by itself and with the others."""

    alone: float
    together: float
    faults: list[str]
    full: bool


class FullBracing:
    """A share is a brace's stiffness over what it would need alone."""

    def __init__(self, braced: BracedLine, structure: Structure) -> None:
        self._braced = braced
        self._structure = structure
        demands = Demands(braced, structure)
        self.needs: list[Demand] = [demands.of(brace) for brace in braced.line.braces]
        # The largest share at each node, by side.
        self._shares: dict[int | None, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        self._axial: dict[int, float] = defaultdict(float)
        self._levers: set[int] = set()  # where a brace on either flange holds the other one too
        for brace, need in zip(braced.line.braces, self.needs, strict=True):
            share = _share(brace, need.stiffness)
            shares = self._shares[braced.side(brace)]
            lever = 0.0
            if brace.entry.torsional:
                lever = max(share, _share(brace, demands.beside_tension_flange(brace)))
            for node in braced.nodes(brace):
                shares[node] = max(shares[node], share)
                if lever >= ENOUGH:
                    self._levers.add(node)
                if not brace.entry.torsional:
                    self._axial[node] = max(self._axial[node], _share(brace, need.axial_stiffness))

    def judged(self, brace: PlacedBrace, need: Demand) -> Judged:
        nodes = list(self._at_nodes(brace, need).values())
        full = all(node.full for node in nodes)
        combined = None
        relies = any(node.alone < ENOUGH for node in nodes)
        if nodes and (all(node.together > node.alone for node in nodes) or (full and relies)):
            least = min(node.together for node in nodes)
            combined = least if math.isfinite(least) else None
        if full:
            together = relies and combined is not None
            return Judged(True, combined, "together with the other braces here" if together else "")
        faults = {fault for node in nodes if not node.full for fault in node.faults}
        if not self._braced.anchored(brace):
            faults.add("it reaches no support, so all of it can move sideways")
        elif need.stiffness >= brace.web:
            faults.add(
                "the web is too flexible for any brace, so add a stiffener or hold both flanges"
            )
        return Judged(False, combined, "; ".join(sorted(faults)))

    def braced_nodes(self) -> set[int]:
        """The forks, and the nodes at which some brace gives full bracing."""
        nodes = set(self._braced.forks)
        for brace, need in zip(self._braced.line.braces, self.needs, strict=True):
            nodes.update(node for node, own in self._at_nodes(brace, need).items() if own.full)
        return nodes

    def holds(self, node: int, flange: int) -> bool:
        """Whether a fork, or braces that are stiff enough, keep this flange in place there."""
        lateral = self._shares[flange][node]
        if node in self._levers:
            lateral = max(lateral, self._shares[-flange][node])
        return node in self._braced.forks or self._shares[None][node] + lateral >= ENOUGH

    def _at_nodes(self, brace: PlacedBrace, need: Demand) -> dict[int, AtNode]:
        """At a fork the support does the work."""
        nodes = (node for node in self._braced.nodes(brace) if node not in self._braced.forks)
        return {node: self._at(brace, need, node) for node in nodes}

    def _at(self, brace: PlacedBrace, need: Demand, node: int) -> AtNode:
        braced = self._braced
        side = braced.side(brace)
        own = _share(brace, need.stiffness)
        # Its own share counts, and not that of the next panel.
        shares = {other: self._shares[other][node] for other in (*BOTH, BETWEEN, None)}
        shares[side] = own
        flanges = braced.flanges_to_hold(node)
        lateral = min((shares[flange] for flange in flanges), default=math.inf)
        alone = own if side is None or flanges <= {side} else 0.0
        if not braced.M.any():  # Section 6.2 braces a column at its shear center
            lateral = max(lateral, shares[BETWEEN])
            alone = own if side == BETWEEN else alone
        faults = [] if lateral or side is None else [self._wrong_place(node, flanges)]
        if not lateral and node in self._levers:
            lateral = max(shares[flange] for flange in BOTH)
        together = shares[None] + lateral

        holds_axial = True
        if braced.compressed(node):
            axial = self._axial[node] if side is None else _share(brace, need.axial_stiffness)
            holds_axial = axial >= ENOUGH
            if side is None and not holds_axial:
                faults.append("the axial force needs a lateral brace here as well")
            if side and self._other_flange_too_slender(node, -side):
                holds_axial = False
                faults.append(f"the other flange's L/r is over {rules.MOST_FLANGE_SLENDERNESS}")
        return AtNode(alone, together, faults, holds_axial and together >= ENOUGH)

    def _wrong_place(self, node: int, flanges: frozenset[int]) -> str:
        if not self._braced.M.any():
            return "the column can twist about a brace on one flange"
        if flanges == BOTH:
            return "both flanges need holding"
        tip = node in (0, self._braced.last) and node not in self._braced.supported("vertical")
        return (
            "a free end needs its tension flange held" if tip else "not on the compression flange"
        )

    def _other_flange_too_slender(self, node: int, flange: int) -> bool:
        """Commentary 6.4, with Pc the least by Eqs. E3-4 and E4-10."""
        braced = self._braced
        held = braced.forks | braced.holders[None] | braced.holders[flange]
        span = braced.span_around(node, node, np.array(sorted(held), int))
        if node in held:
            halves = (slice(span.start, node), slice(node, span.stop))
            span = max(halves, key=braced.length)
        length = braced.length(span)
        width = (braced.section.bfc if flange == TOP else braced.section.bft)[span].min()
        if length / (width / math.sqrt(12)) <= rules.MOST_FLANGE_SLENDERNESS:
            return False
        s = braced.section
        in_plane = braced.length(braced.span_around(node, node, braced.supported("vertical")))
        twisting = np.pi**2 * s.E * s.Iy * s.ho**2 / (2 * length**2) + self._structure.G * s.J
        Fe = np.minimum(
            np.pi**2 * s.E * s.Ix / (s.A * in_plane**2),
            twisting / (s.Ix + s.Iy + s.A * s.ho**2 / 4),
        )
        Fn = critical_stress(Fe, braced.strength.Fy)
        Pc = self._structure.basis.factor() * Fn * braced.strength.area.at_stress(Fn)
        return bool((rules.NOTABLE_AXIAL * Pc < braced.P)[span].any())


def _share(brace: PlacedBrace, required: float) -> float:
    if math.isinf(required):
        return 0.0
    return in_series(rate(brace.entry.stiffness), brace.web) / required if required else math.inf
