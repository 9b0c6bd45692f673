"""Appendix 6: each brace's stiffness and strength beside the requirement, and full bracing."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from bracing.aisc.stability_bracing import with_distortion
from bracing.analysis.beams.modes import peak
from bracing.analysis.beams.problem import Problem
from bracing.checks.brace_demands import Demand, Demands
from bracing.results.result import BraceCheck
from bracing.structure.line import PlacedBrace, in_series
from fem.arrays import Floats
from fem.beam.statics import State

_ENOUGH = 1 - 1e-9
_PER_LENGTH = ("continuous-lateral", "continuous-torsional")


def brace_checks(problem: Problem, state: State) -> tuple[BraceCheck, ...]:
    braces = problem.layout.braces
    demands = Demands(problem, state.forces)
    needs = [demands.of(brace) for brace in braces]
    points = _BracedPoints(demands, list(zip(braces, needs, strict=True)))
    carried = problem.mesh.held.forces(state.spring_forces, state.reactions)[
        len(problem.layout.supports) :
    ].tolist()
    checks = []
    for brace, need, load in zip(braces, needs, carried, strict=True):
        # Lateral loads and torques reach the braces directly, on top of the stability force.
        direct = {} if problem.in_plane else {"applied": load}
        force = need.strength + sum(direct.values())
        strength = brace.entry.strength
        full, combined, note = points.verdict(brace, need)
        checks.append(
            BraceCheck(
                name=brace.name,
                type=brace.entry.type,
                at=brace.at[0] if len(brace.at) == 1 else (brace.at[0], brace.at[1]),
                force=force,
                strength=strength,
                strong_enough=None if strength is None else strength >= _ENOUGH * force,
                required_stiffness=with_distortion(need.stiffness, brace.web),
                stiffness=_nominal(brace),
                combined_ratio=combined,
                full=full,
                clause=f"Appendix {need.clause}",
                terms=tuple((name, float(value)) for name, value in (need.terms | direct).items()),
                note=note,
                share=force / (demands.flange_force * _lever(demands, brace))
                if demands.flange_force and brace.entry.type not in _PER_LENGTH
                else None,
                appendix_6_force=force,
                force_at_full_load=force,
            )
        )
    return tuple(checks)


def with_forces(
    problem: Problem, load: float, forces: Floats, full: Floats | None, shapes: list[str]
) -> tuple[BraceCheck, ...]:
    """The checks, with an analysis's forces at the ratio `load`, and at full load if reached."""
    found = []
    for index, check in enumerate(brace_checks(problem, problem.linear)):
        force = float(forces[index])
        applied = None if full is None else float(full[index])
        needed = force if applied is None else applied
        found.append(
            replace(
                check,
                force=force,
                force_at_full_load=applied,
                strong_enough=None if check.strength is None else check.strength >= needed,
                share=check.share and check.share * force / (check.force * (load or 1.0)),
                imperfection=shapes[index],
            )
        )
    return tuple(found)


def most_loaded(problem: Problem, forces: Floats) -> dict[str, int]:
    """The index of the brace with the largest force in each entry."""
    names = np.array([brace.name for brace in problem.layout.braces])
    return {
        name: peak(np.where(names == name, forces + 1e-300, 0), 1e-3)[0]
        for name in dict.fromkeys(names.tolist())
    }


def _lever(demands: Demands, brace: PlacedBrace) -> float:
    """A torsional brace's moment is a pair of forces on the flanges."""
    ho = demands.line.at_nodes(demands.section.ho)[demands.nodes[id(brace)][0]]
    return float(ho) if brace.entry.torsional else 1.0


def _nominal(brace: PlacedBrace) -> float:
    return math.inf if brace.entry.stiffness == "rigid" else brace.entry.stiffness


def _ratio(brace: PlacedBrace, required: float) -> float:
    return in_series(_nominal(brace), brace.web) / required if required else math.inf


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
        if need.stiffness >= brace.web:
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
