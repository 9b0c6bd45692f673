"""The chevron's methods, as `bracing.check` runs them."""

import importlib
from collections.abc import Callable
from functools import partial
from typing import Any

from bracing.analysis.chevron.size import fineness
from bracing.methods.chevron import hand
from bracing.model.chevron import Chevron
from bracing.results.chevron import ChevronResults
from bracing.results.result import Result
from bracing.structure.chevron.forces import DEFAULT, Case
from bracing.structure.chevron.geometry import Joint

SUMMARIES = {
    hand.NET: "the braces' net vertical force as a point load on the beam",
    hand.EFFECT: "the interface forces as uniform loads on each half of the gusset's length",
    "shell-buckling": "elastic buckling of the joint as shells; no design check",
    "chevron-shell": "inelastic analysis of the imperfect joint as shells",
}
_MODULES = {"shell-buckling": "shell_buckling", "chevron-shell": "shell_path"}


def shell_method(name: str) -> Any:
    """Its module, imported late since it loads Numba."""
    return importlib.import_module(f"bracing.methods.chevron.{_MODULES[name]}")


class ChevronRunner:
    methods = tuple(SUMMARIES)
    everyday = (hand.NET, hand.EFFECT)

    def __init__(self, model: Chevron, progress: Callable[[str], None] | None) -> None:
        self.joint = Joint(model)
        self._progress = progress or (lambda _: None)
        self.combinations = model.combination or (DEFAULT,)
        self.gathered = partial(ChevronResults, model)
        self._meshes: dict[str, Any] = {}

    def vet(self, name: str) -> None:
        if name in _MODULES:
            fineness(self.joint, name)

    def run(self, name: str, combination: str) -> Result:
        case = Case(self.joint, combination)
        if name not in _MODULES:
            return hand.run(name, case)
        if name not in self._meshes:
            self.vet(name)
            self._progress(f"{name}: meshing (the first run also compiles)")
            self._meshes[name] = shell_method(name).shell_mesh(self.joint)
        return shell_method(name).run(self._meshes[name], case, self._progress)
