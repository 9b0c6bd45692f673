"""The discretized models of one structure, made once and shared by methods and combinations."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import count
from typing import Any, TypeVar

import numpy as np

from bracing.analysis.beams.mesh import Mesh, UnmodeledBracing
from bracing.analysis.beams.problem import Problem
from bracing.analysis.convergence import Refinement, Solved, converged
from bracing.analysis.distortion.mesh import WebMesh
from bracing.analysis.distortion.problem import WebProblem
from bracing.analysis.distortion.webs import FlexibleWebs
from bracing.analysis.frames.load_case import LoadCase
from bracing.analysis.frames.mesh import FrameMesh
from bracing.analysis.frames.stories import Stories
from bracing.analysis.solution import NotionalLoads
from bracing.errors import NotApplicable
from bracing.structure import structure_of
from bracing.structure.line import Role
from bracing.structure.structure import Structure
from fem.arrays import Floats
from meshing.stations import subdivided

MOST_MEMBERS = 200  # for the methods that use warping beam elements
_MOST_FRAME_HALVINGS = 3  # a lone line goes on to the finest mesh that rounding error allows

_Found = TypeVar("_Found")


class Analyses:
    """`progress` takes a line of text. `shared` keeps what one method leaves for a later one."""

    def __init__(self, structure: Structure, progress: Callable[[str], None] | None = None) -> None:
        self.structure = structure
        self.progress = progress or (lambda _: None)
        self.shared: dict[Any, Any] = {}
        self._meshes: dict[Any, Mesh] = {}
        self._web_meshes: dict[Any, WebMesh] = {}

    @cached_property
    def frame(self) -> FrameMesh:
        return FrameMesh(self.structure)

    @cached_property
    def cases(self) -> dict[str, LoadCase]:
        stories = Stories(self.frame)
        names = (*self.structure.combinations, *self.structure.service)
        return {name: LoadCase(self.frame, stories, name) for name in names}

    @cached_property
    def unjoined(self) -> "Analyses":
        """Of the same frame with each member a line of its own."""
        structure = self.structure
        if len(structure.lines) == len(structure.members):
            return self
        unjoined = structure_of(structure.model, joined=False)
        if structure.growth is not None:
            unjoined = unjoined.grown(structure.combinations[0], structure.growth)
        return Analyses(unjoined, self.progress)

    def grown(self, combination: str, growth: float) -> "Analyses":
        """With the growing loads at this multiple. Every method needs the one without them."""
        key = (Analyses, combination)
        if growth == 0 and key in self.shared:
            return self.shared[key]
        grown = Analyses(self.structure.grown(combination, growth), self.progress)
        if growth == 0 and self.structure.lone:  # a frame's is too large to keep
            self.shared[key] = grown
        return grown

    @cached_property
    def in_space(self) -> "Analyses":
        """Of a planar structure that is let buckle out of its plane, between its joints."""
        if not self.structure.planar:
            return self
        freed = Analyses(self.structure.in_space(), self.progress)
        freed.frame = self.frame  # for the notional loads and the slack ties
        freed.cases = self.cases
        return freed

    def announce(self, method: str, problem: Problem) -> None:
        """A lone line is solved before anyone could read this."""
        if not self.structure.lone:
            self.progress(f"{method}: {problem.combination}, {len(problem.cells.x):,} elements")

    def require_few_members(self, method: str) -> None:
        if (count := len(self.structure.members)) > MOST_MEMBERS:
            raise NotApplicable(
                f"member: the frame has {count} and {method} takes at most {MOST_MEMBERS}; "
                "use dm, or model one bent."
            )

    def lean_directions(self, combination: str) -> list[Floats]:
        """A flat frame leans in its plane only. A lone line is held to its own column curve."""
        structure = self.structure
        if structure.lone or structure.design.notional == "none":
            return [np.zeros(3)]
        case = self.cases[combination]
        sideways = structure.flat and case.gravity_only
        return [way for way in case.notional_directions if not (sideways and way[2])]

    def slack_ties(self, combination: str, direction: Floats) -> frozenset[int]:
        """The lines that a sway in this direction would shorten."""
        if not any(line.role is Role.TIE for line in self.structure.lines):
            return frozenset()
        slack = self.cases[combination].slack_ties(direction)
        return frozenset(self.frame.elements.line[slack].tolist())

    def nodes(self, halvings: int) -> list[Floats]:
        """The positions of the beam elements' nodes on each line."""
        structure = self.structure
        nodes = []
        for line in structure.lines:
            spans = 1 if structure.lone else len(line.joints) - 1
            if line.role is Role.BEAM:
                nodes.append(subdivided(line.stations, spans * structure.elements / 2, halvings))
            else:
                nodes.append(line.stations)
        return nodes

    def mesh(
        self,
        halvings: int,
        slack: frozenset[int] = frozenset(),
        unmodeled: UnmodeledBracing | None = None,
    ) -> Mesh:
        key = (halvings, slack, unmodeled or UnmodeledBracing())
        if key not in self._meshes:
            self.refuse_mechanism()
            self._meshes[key] = Mesh(self.structure, self.nodes(halvings), None, slack, unmodeled)
        return self._meshes[key]

    def refuse_mechanism(self) -> None:
        """A lone line without releases needs no frame for this: its beam mesh can tell."""
        structure = self.structure
        if not (structure.lone and all(end.rigid for end in structure.line.ends)):
            _ = self.frame

    def problem(
        self,
        combination: str,
        halvings: int,
        direction: Floats | None = None,
        notional: bool = False,
        unmodeled: UnmodeledBracing | None = None,
    ) -> Problem:
        """Leaning in `direction`, which slackens ties and, if asked, has notional loads."""
        direction = self.lean_directions(combination)[0] if direction is None else direction
        mesh = self.mesh(halvings, self.slack_ties(combination, direction), unmodeled)
        return Problem(mesh, combination, self._notional(combination, direction, notional))

    def web_problem(
        self,
        combination: str,
        direction: Floats,
        notional: bool,
        lines: frozenset[int],
        unmodeled: UnmodeledBracing,
    ) -> WebProblem:
        """As `problem`, with the webs of these lines bending."""
        key = (lines, self.slack_ties(combination, direction), unmodeled)
        if key not in self._web_meshes:
            self.refuse_mechanism()
            self._web_meshes[key] = WebMesh(FlexibleWebs(self.structure, lines), *key[1:])
        loads = self._notional(combination, direction, notional)
        return WebProblem(self._web_meshes[key], combination, loads)

    def _notional(self, combination: str, direction: Floats, wanted: bool) -> NotionalLoads | None:
        if not (wanted and direction.any()):
            return None
        return self.cases[combination].notional_loads(direction, self.structure.basis.notional)

    def converged(
        self,
        problems: Sequence[Callable[[int], Problem]],
        solve: Callable[[Problem], tuple[_Found, Sequence[float]]],
    ) -> tuple[_Found, Refinement]:
        """Of these problems, each made for a number of halvings, refine the weakest."""

        def solved(problem: Problem) -> Solved[_Found]:
            return Solved(*solve(problem), len(problem.cells.x))

        def meshes() -> Iterator[Solved[_Found]]:
            rivals = [(solved(make(0)), make) for make in problems]
            last, weakest = min(rivals, key=lambda rival: rival[0].ratios[0])
            yield last
            for halvings in count(1):
                if halvings > _MOST_FRAME_HALVINGS and not self.structure.lone:
                    return
                problem = weakest(halvings)
                if len(problem.cells.x) == last.elements:
                    return
                yield (last := solved(problem))

        return converged(meshes())
