"""Faults that show only when a model's tables are read together."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from bracing.model.loads import Point, case_key
from bracing.model.members import PropertySection
from bracing.model.tables import ABSENT, refusal, suggestion
from bracing.model.units import SYSTEMS
from meshing.stations import MOST_ELEMENTS, resolution

if TYPE_CHECKING:
    from bracing.model.schema import Document, Model

_LISTS = ("support", "brace", "stiffener", "hinge", "load")
_MOST_ITEMS = 5000


def verify(model: "Model") -> None:
    if len(model.member) != 1:
        remedy = "give one [[member]], with [[member.segment]] entries where its section changes"
        raise refusal("member", ABSENT, f"there are {len(model.member)} entries; {remedy}")
    if not model.load:
        raise refusal("load", [], "add a [[load]] table")
    for check in (_sections, _positions, _heights, names_and_cases, _planar_loads):
        check(model)


def keyed(model: "Document", *tables: str) -> Iterator[tuple[str, Any]]:
    """The entries of these lists, each with its key."""
    for table in tables:
        for number, item in enumerate(getattr(model, table), 1):
            yield f"{table}.{number}", item


def given_shapes(model: "Model") -> list[tuple[str, Any]]:
    pattern = model.imperfection.pattern
    shapes = () if isinstance(pattern, str) else pattern
    return [(f"imperfection.pattern.{number}", shape) for number, shape in enumerate(shapes, 1)]


def extent(item: Any, length: float) -> tuple[float, float]:
    """`from` and `to`, which default to the member's ends."""
    return item.from_ or 0.0, length if item.to is None else item.to


def _sections(model: "Model") -> None:
    member = model.member[0]
    for key, part in member.parts.items():
        if (part.length or 0.0) < 2 * resolution(member.span):
            remedy = (
                f"make it at least 1/{MOST_ELEMENTS // 2} of the member, or join it to the next"
            )
            raise refusal(f"{key}.length", part.length, remedy)
        section = part.section
        if isinstance(section, PropertySection) and model.analysis.shear_deformation:
            remedy = "shear deformation needs the web's size; give a shape name or plates"
            raise refusal("analysis.shear_deformation", True, remedy)
        if isinstance(section, PropertySection) and not model.planar:
            for name in ("Iy", "J", "Cw", "ho"):
                if getattr(section, name) is None:
                    remedy = "missing; add it, or write planar = true at the top of the file"
                    raise refusal(f"{key}.section.{name}", ABSENT, remedy)
            if not section.J and not section.Cw:
                remedy = "with Cw = 0 too, nothing resists twist; give one a value above zero"
                raise refusal(f"{key}.section.J", section.J, remedy)


def _positions(model: "Model") -> None:
    length = model.member[0].span
    unit = SYSTEMS[model.units].length
    count = 0
    for key, item in [*keyed(model, *_LISTS), *given_shapes(model)]:
        at = getattr(item, "at", None)
        given = [("at", x) for x in ((at,) if isinstance(at, float) else at or ())]
        if ranged := hasattr(item, "to") and not given:
            given = list(zip(("from", "to"), extent(item, length), strict=True))
        for name, x in given:
            if not -1e-4 <= x / length <= 1 + 1e-4:
                remedy = f"off the member; give a position from 0 to {length:g} {unit}"
                raise refusal(f"{key}.{name}", x, remedy)
        if ranged and given[1][1] <= given[0][1]:
            remedy = f'make it more than "from" ({given[0][1]:g} {unit})'
            raise refusal(f"{key}.to", given[1][1], remedy)
        if (count := count + len(given)) > _MOST_ITEMS:
            raise refusal(key, ABSENT, f"the model has over {_MOST_ITEMS} positions; give fewer")


def _heights(model: "Model") -> None:
    sections = [part.section for part in model.member[0].parts.values()]
    bare = [section for section in sections if isinstance(section, PropertySection)]
    for key, item in keyed(model, "support", "brace", "load") if bare else ():
        if item.height in ("top-face", "bottom-face"):
            remedy = "a section given by properties has no faces; give a distance"
            raise refusal(f"{key}.height", item.height, remedy)
        if getattr(item, "distorts_web", False):
            remedy = "web distortion needs the web's thickness; give a shape name or plates"
            raise refusal(f"{key}.attached", item.attached, remedy)
        flange = key.startswith("support") and item.height in ("top", "bottom")
        if flange and any(section.ho is None for section in bare):
            raise refusal(f"{key}.height", item.height, "give the section its ho, or a distance")


def names_and_cases(model: Any) -> None:
    _names(model)
    _cases(model)


def unused_cases(model: Any) -> list[str]:
    """The load cases that are in no combination."""
    used = {case_key(case) for c in model.combination for case, _ in c.factors}
    if not used:
        return []
    cases = dict.fromkeys(load.case or "" for load in model.load)
    return [case for case in cases if case_key(case) not in used]


def _names(model: "Model") -> None:
    for table in ("brace", "combination"):
        seen = set()
        for key, item in keyed(model, table):
            if item.name and item.name.casefold() in seen:
                raise refusal(f"{key}.name", item.name, f"another {table} has it; rename one")
            seen.add((item.name or "").casefold())


def _cases(model: "Model") -> None:
    cases = {case_key(load.case): load.case for load in model.load if load.case}
    for key, load in keyed(model, "load"):
        if model.combination and not load.case:
            remedy = "missing, so no combination would include this load; add its case"
            raise refusal(f"{key}.case", ABSENT, remedy)
    for key, combination in keyed(model, "combination"):
        for case, factor in combination.factors:
            if case_key(case) not in cases:
                remedy = f"no load has this case; {suggestion(case, cases.values())}"
                raise refusal(f"{key}.factors.{case}", factor, remedy)


def _planar_loads(model: "Model") -> None:
    for key, load in keyed(model, "load"):
        for name in ("lateral", "torque"):
            if model.planar and isinstance(load, Point) and getattr(load, name):
                remedy = "a planar model cannot carry this; remove it, or remove planar = true"
                raise refusal(f"{key}.{name}", getattr(load, name), remedy)
