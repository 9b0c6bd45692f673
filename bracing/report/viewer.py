"""Showing a buckled shape: in a window, in a file, or in the caller's plotter."""

import os
import sys
from typing import Any

from bracing.errors import InputError
from bracing.model.frame import Frame
from bracing.model.schema import Document, Model
from bracing.model.tables import keyword, refusal
from bracing.report.files import destination, write_whole
from bracing.report.snapshot import Choice, NoRendering, colors, snapshot
from bracing.results.chevron import ChevronResult
from bracing.results.result import Result

_LACKING = {
    "lateral": "",
    "reduction": "reduces no stiffness; use ilba or inba",
    "yield": "does not yield; use appendix-1.3-beam or {path}",
    "stress": "has no shells; use shell-buckling or {path}",
    "residual": "has no shells with residual stress; use {path}",
}


def view(
    result: Result,
    mode: int,
    color: str | None,
    step: int | None,
    screenshot: str | os.PathLike[str] | None,
    plotter: Any,
) -> None:
    choice = Choice(_mode(result, mode), _color(result, color), checked_step(result, step))
    if screenshot is not None:
        target = destination(screenshot, ".png")
        try:
            write_whole(target, snapshot(result, choice))
        except NoRendering as reason:
            raise InputError(f"{screenshot}: 3D rendering is unavailable; {reason}.") from None
        return
    if plotter is None:
        require_screen()

    from bracing.report.scene import own_plotter, scene

    if plotter is not None:
        scene(plotter, result, choice, close_up=False)
        return
    shown = own_plotter(result, choice, off_screen=False)
    shown.bind_keys()
    shown.plotter.show()


def drawn_as_frame(result: Result) -> bool:
    """A member file's result is too, if its method is a frame's and has no modes."""
    return isinstance(result.model, Frame) or result.shapes is not None


def path_method(model: Document) -> str:
    """The method that follows this kind of model's shells to their limit."""
    return "appendix-1.3-shell" if isinstance(model, Model) else "chevron-shell"


def known_color(color: str) -> str:
    try:
        return keyword(color, _LACKING)
    except ValueError as error:
        raise refusal("color", color, str(error)) from None


def checked_step(result: Result, step: int | None) -> int | None:
    if step is None:
        return None
    if not (result.shell and result.curves):
        raise refusal(
            "step", step, f"{result.method} keeps no load steps; use {path_method(result.model)}"
        )
    if step not in range(len(result.shell.frames)):
        limit = f"the limit is step {result.shell.governing}"
        raise refusal("step", step, f"give 0 to {len(result.shell.frames) - 1}; {limit}")
    return step


def require_screen() -> None:
    """A notebook counts: PyVista draws into it."""
    display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if not display and sys.platform.startswith("linux") and "ipykernel" not in sys.modules:
        raise InputError("There is no screen for a window; add --screenshot shape.png.")


def _mode(result: Result, mode: int) -> int:
    """Its place in the list. A mode found among many lower ones answers to its number too."""
    if drawn_as_frame(result) and not result.modes and mode == 1:
        if not (result.shapes and result.shapes.moves):
            raise InputError(
                f"{result.method} has no shape to show ({result.governs}); try elastic."
            )
        return 1
    if isinstance(result, ChevronResult) and not result.shell:
        raise refusal(
            "method", result.method, "it has no shape; use shell-buckling or chevron-shell"
        )
    if not result.modes:
        raise InputError(
            f"These loads cannot cause buckling, so {result.method} has no shape to show."
        )
    if mode == result.modes[-1].number > len(result.modes):
        return len(result.modes)
    if mode not in range(1, len(result.modes) + 1):
        raise refusal("mode", mode, f"give 1 to {len(result.modes)}, or raise analysis.modes")
    return mode


def _color(result: Result, color: str | None) -> str:
    color = known_color(color or colors(result)[0])
    if color not in colors(result):
        remedy = _LACKING[color].format(path=path_method(result.model))
        remedy = "colors a frame by its movement only" if drawn_as_frame(result) else remedy
        raise refusal("color", color, f"{result.method} {remedy}")
    return color
