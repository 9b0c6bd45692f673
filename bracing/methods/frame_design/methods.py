"""A frame's methods, as `bracing.check` runs them."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property, partial

from threadpoolctl import ThreadpoolController

from bracing.analysis.frames.loadcase import LoadCase
from bracing.analysis.frames.mesh import Skeleton
from bracing.analysis.frames.stories import Stories
from bracing.checks.members import MemberChecks
from bracing.methods.appendix_1 import frames as paths
from bracing.methods.buckling import frames as buckling
from bracing.methods.frame_design import design
from bracing.methods.frame_design.recipes import RECIPES, Recipe, prepared
from bracing.methods.frame_design.summaries import SUMMARIES
from bracing.methods.plastic.method import Plastic, require_scope
from bracing.methods.seismic import bases, cyclic
from bracing.model.frame import Frame
from bracing.results.frame import FrameResults
from bracing.results.result import Result
from bracing.structure.pieces import pieces
from bracing.structure.topology import Geometry

_blas = cache(ThreadpoolController)


class FrameRunner:
    methods = tuple(SUMMARIES)

    def __init__(self, model: Frame, progress: Callable[[str], None] | None) -> None:
        self.model = model
        self.progress = progress or (lambda _: None)
        self.everyday = ("dm",) if model.planar else ("dm", "inba")
        self.combinations = tuple(c.name for c in model.combination) or ("default",)
        self.gathered = partial(FrameResults, model)
        self._recipes: dict[str, tuple[dict[str, Recipe], str]] = {}

    @cached_property
    def geometry(self) -> Geometry:
        return Geometry(self.model)

    @cached_property
    def skeleton(self) -> Skeleton:
        return Skeleton(self.geometry, pieces(self.geometry))

    @cached_property
    def checks(self) -> MemberChecks:
        return MemberChecks(self.skeleton)

    @cached_property
    def plastic(self) -> Plastic:
        return Plastic(self.checks)

    @cached_property
    def cases(self) -> dict[str, LoadCase]:
        stories = Stories(self.skeleton)
        return {name: LoadCase(self.skeleton, stories, name) for name in self.combinations}

    def vet(self, name: str) -> None:
        if name == "plastic":
            require_scope(self.geometry)
        elif name == "cyclic":
            cyclic.vet(self.geometry)
        elif name not in RECIPES:
            buckling.require_size(self.geometry, name)

    def run(self, name: str, combination: str) -> Result:
        with _blas().limit(limits=1):  # a band's factors take longer on two threads than on one
            result = self._run(name, combination)
            if name == "cyclic" or not self.geometry.rocking:
                return result
            opened = bases.warnings(self.cases[combination])
            return replace(result, warnings=(*opened, *result.warnings))

    def _run(self, name: str, combination: str) -> Result:
        self.vet(name)
        if name == "plastic":
            return self.plastic.run(self.cases[combination])
        if name == "cyclic":
            return cyclic.run(self.cases[combination])
        if name in paths.METHODS:
            return paths.run(name, self.cases[combination], self.progress)
        if name not in RECIPES:
            return buckling.run(name, self.cases[combination], self.progress)
        if name not in self._recipes:
            cases = list(self.cases.values())
            recipes = {case.name: RECIPES[name](case, self.checks, cases) for case in cases}
            self._recipes = {name: (recipes, prepared(list(recipes.values())))}
        recipes, objection = self._recipes[name]
        return design.run(recipes.pop(combination), objection)
