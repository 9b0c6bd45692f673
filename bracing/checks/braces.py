"""Appendix 6: each brace's stiffness and strength beside the requirement, and full bracing."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bracing.aisc.stability_bracing import with_distortion
from bracing.analysis.cells import LineMesh, peak
from bracing.analysis.solution import Solution
from bracing.checks.brace_demands import Demand, Demands
from bracing.results.records import BraceCheck
from bracing.structure.attach import in_series, rate
from bracing.structure.line import PlacedBrace
from bracing.structure.structure import Structure
from fem.arrays import Floats

_ENOUGH = 1 - 1e-9
_PER_LENGTH = ("continuous-lateral", "continuous-torsional")


def brace_checks(solution: Solution) -> tuple[BraceCheck, ...]:
    """One for each of the structure's braces, in their order."""
    direct = iter(() if solution.brace_forces is None else solution.brace_forces.tolist())
    braced = (mesh for mesh in solution.cells.lines if mesh.line.braces)
    return tuple(check for mesh in braced for check in _on_line(mesh, solution, direct))


def _on_line(mesh: LineMesh, solution: Solution, direct: Iterator[float]) -> Iterator[BraceCheck]:
    demands = Demands(mesh, solution)
    needs = [(brace, demands.of(brace)) for brace in mesh.line.braces]
    points = _BracedPoints(demands, needs)
    for brace, need in needs:
        terms = dict(need.terms)
        force = need.strength
        # Lateral loads and torques reach the braces directly, on top of the stability force.
        if (applied := next(direct, None)) is not None:
            terms["applied"] = applied
            force += applied
        strength = brace.entry.strength
        full, combined, note = points.verdict(brace, need)
        at = sorted(map(brace.member.on_member, brace.at))
        share = None
        if demands.flange_force and brace.entry.type not in _PER_LENGTH:
            share = force / (demands.flange_force * _lever(demands, brace))
        yield BraceCheck(
            name=brace.name,
            type=brace.entry.type,
            at=at[0] if len(at) == 1 else (at[0], at[1]),
            force=force,
            strength=strength,
            strong_enough=_carries(strength, force),
            required_stiffness=with_distortion(need.stiffness, brace.web),
            stiffness=rate(brace.entry.stiffness),
            combined_ratio=combined,
            full=full,
            clause=f"Appendix {need.clause}",
            terms=tuple((name, float(value)) for name, value in terms.items()),
            note=note,
            share=share,
            appendix_6_force=force,
            force_at_full_load=force,
            member=brace.member.name if solution.structure.nodes else "",
        )


def with_path_forces(
    first_order: Solution, load: float, forces: Floats, full: Floats | None, shapes: list[str]
) -> tuple[BraceCheck, ...]:
    """The checks, with a path's forces at the ratio `load`, and at full load if it was reached.

    In a frame not every brace gets its own worst shape, so each is held to Appendix 6 as well.
    """
    checks = []
    for index, check in enumerate(brace_checks(first_order)):
        force = float(forces[index])
        applied = None if full is None else float(full[index])
        if not first_order.structure.lone:
            applied = max(force if applied is None else applied, check.force)
        checks.append(
            replace(
                check,
                force=force,
                force_at_full_load=applied,
                strong_enough=_carries(check.strength, force if applied is None else applied),
                share=check.share and check.share * force / (check.force * (load or 1.0)),
                imperfection=shapes[index],
            )
        )
    return tuple(checks)


def most_loaded(structure: Structure, forces: Floats) -> dict[str, int]:
    """The index of the brace with the largest force in each entry."""
    names = np.array([brace.name for brace in structure.braces])
    return {
        name: peak(np.where(names == name, forces + 1e-300, 0), 1e-3)[0]
        for name in dict.fromkeys(names.tolist())
    }


def _carries(strength: float | None, force: float) -> bool | None:
    return None if strength is None else strength >= _ENOUGH * force


def _lever(demands: Demands, brace: PlacedBrace) -> float:
    """A torsional brace's moment is a pair of forces on the flanges."""
    ho = demands.elements.at_nodes(demands.section.ho)[demands.nodes[id(brace)][0]]
    return float(ho) if brace.entry.torsional else 1.0


def _ratio(brace: PlacedBrace, required: float) -> float:
    if math.isinf(required):
        return 0.0
    return in_series(rate(brace.entry.stiffness), brace.web) / required if required else math.inf


class _BracedPoints:
    """The share of full bracing that the lateral and the torsional braces give at each node."""

    def __init__(self, demands: Demands, needs: list[tuple[PlacedBrace, Demand]]) -> None:
        self._demands = demands
        self._forks = set(demands.supported("twist")) & set(demands.supported("lateral"))
        self._lateral: dict[int, float] = defaultdict(float)
        self._torsional: dict[int, float] = defaultdict(float)
        self._axial: dict[int, float] = defaultdict(float)
        self._sides: dict[int, set[int | None]] = defaultdict(set)
        for brace, need in needs:
            share = _ratio(brace, need.stiffness)
            for node in self._nodes(brace):
                if brace.entry.torsional:
                    self._torsional[node] = max(self._torsional[node], share)
                    continue
                self._sides[node].add(demands.side(brace))
                self._axial[node] = max(self._axial[node], _ratio(brace, need.axial_stiffness))
                if demands.on_compression_flange(brace, node):
                    self._lateral[node] = max(self._lateral[node], share)

    def verdict(self, brace: PlacedBrace, need: Demand) -> tuple[bool, float | None, str]:
        """Whether it gives full bracing, the Commentary's sum where that applies, and why not."""
        own = _ratio(brace, need.stiffness)
        nodes = self._nodes(brace)
        notes = set()
        sums = []
        full = True
        for node in nodes:
            if brace.entry.torsional:
                share = own
                partner = self._lateral[node]
                axial = self._axial[node] if self._compressed(node) else math.inf
                if axial < _ENOUGH:
                    notes.add("the axial force needs a lateral brace here as well")
            else:
                share = own
                partner = self._torsional[node]
                axial = _ratio(brace, need.axial_stiffness)
                if not self._demands.on_compression_flange(brace, node):
                    share = 0.0
                    partner = partner + self._lateral[node]
                    notes.add("not on the compression flange")
                elif self._twists(node):
                    share = 0.0
                    notes.add("the column can twist about a brace on one flange")
            sums.append(share + partner if share and partner else None)
            full = full and min(share + partner, axial) >= _ENOUGH
        if not self._demands.anchored(brace):
            notes.add("it reaches no support, so all of it can move sideways")
        elif need.stiffness >= brace.web:
            notes.add("the web is too flexible for any brace; add a stiffener or hold both flanges")
        combined = min(filter(None, sums)) if sums and all(sums) else None
        if full and (notes or own < _ENOUGH):
            return True, combined, "together with the other braces here"
        return full, combined, "; ".join(sorted(notes))

    def _nodes(self, brace: PlacedBrace) -> list[int]:
        nodes = self._demands.nodes[id(brace)]
        covered = range(nodes[0], nodes[-1] + 1) if brace.entry.continuous else nodes
        # At a fork the support does the work.
        return [node for node in covered if node not in self._forks]

    def _twists(self, node: int) -> bool:
        """Section 6.2 presumes that a column is braced at its shear center or against twist."""
        column = not self._demands.M.any() and self._compressed(node)
        return column and self._sides[node] in ({1}, {-1}) and not self._torsional[node]

    def _compressed(self, node: int) -> bool:
        return bool((self._demands.P[max(node - 1, 0) : node + 1] > 0).any())
