"""The kinds of cross section. Nothing outside this folder asks which kind it has.

`cross_section` makes a `CrossSection` of what a file says. Others ask that for its `profile`
(the stiffness), its `design` properties, and traits such as `has_plates`.
"""

from functools import cache

from bracing.model import shapes
from bracing.model.hollow import HollowSection
from bracing.model.members import PlateSection, PropertySection
from bracing.model.units import LENGTH, UnitSystem
from bracing.sections.base import CrossSection
from bracing.sections.closed import Closed
from bracing.sections.filleted import Filleted
from bracing.sections.i_sections import Rolled, Welded
from bracing.sections.properties import by_properties, stiff_link
from meshing.member import Outline

__all__ = ["CrossSection", "cross_section"]


def cross_section(
    entry: str | PlateSection | PropertySection | HollowSection | None,
    units: UnitSystem,
    length: float,
) -> CrossSection:
    """The member's `length` sizes whatever a link or a tie leaves out."""
    if isinstance(entry, str):
        return _rolled(entry, units)
    if isinstance(entry, PlateSection):
        top = entry.top_flange or entry.flanges
        bottom = entry.bottom_flange or entry.flanges
        assert top and bottom
        plates = (Outline(*top, *bottom, *entry.web), entry.J, entry.Fy_web)
        flanges = (entry.Fy_top, entry.Fy_bottom)
        return (
            Filleted(*plates, flanges, entry.fillet) if entry.fillet else Welded(*plates, flanges)
        )
    if isinstance(entry, HollowSection):
        return Closed(entry, entry.properties(units.from_kip_inch(1.0, LENGTH)))
    return stiff_link(length) if entry is None else by_properties(entry, length)


@cache
def _rolled(name: str, units: UnitSystem) -> Rolled:
    return Rolled(shapes.find(name).converted(units))
