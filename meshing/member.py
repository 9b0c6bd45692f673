"""The geometry of a member: segments of constant or tapering I-section along a straight axis."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np

from fem.arrays import Floats, Integers
from fem.beam.sections import Plates, Section, i_section

StraightLine: TypeAlias = Literal["top", "bottom", "centroid"]
Height: TypeAlias = str | float
_Record = TypeVar("_Record")
FLANGES = {"top": 1, "top-face": 1, "bottom": -1, "bottom-face": -1}
_AT_FLANGE = 0.05  # of ho: a height typed as a distance may fall this far short of its flange


class Outline(NamedTuple):
    """One section's plates, in the order of `fem.beam.sections.Plates`."""

    bf_top: float
    tf_top: float
    bf_bottom: float
    tf_bottom: float
    h: float
    tw: float


@dataclass(frozen=True)
class Profile:
    """A section's plates, with any properties that replace the plates' own (fillets, say)."""

    outline: Outline
    given: tuple[tuple[str, float], ...] = ()

    @cached_property
    def corrections(self) -> dict[str, float]:
        """Each given property over that of the plates."""
        if not self.given:
            return {}
        plain = i_section(Plates(*(np.array(size) for size in self.outline)))
        return {name: value / float(getattr(plain, name)) for name, value in self.given}

    @property
    def area(self) -> float:
        o = self.outline
        return dict(self.given).get(
            "A", o.bf_top * o.tf_top + o.bf_bottom * o.tf_bottom + o.h * o.tw
        )


@dataclass(frozen=True)
class Segment:
    """Every plate size varies linearly from `start` to `end`; `straight` follows the axis."""

    length: float
    start: Profile
    end: Profile
    straight: StraightLine = "centroid"

    def cut(self, fraction: Floats) -> tuple[Plates, Section]:
        """Sections at fractions of the length, with levels above the straight line."""
        sizes = zip(self.start.outline, self.end.outline, strict=True)
        plates = Plates(*(a + (b - a) * fraction for a, b in sizes))
        section = i_section(plates)
        first = self.start.corrections
        last = self.end.corrections
        for name in first | last:
            a = first.get(name, 1.0)
            b = last.get(name, 1.0)
            section = replace(section, **{name: getattr(section, name) * (a + (b - a) * fraction)})
        return plates, section.raised(-getattr(section, self.straight))


@dataclass(frozen=True)
class Cuts:
    """Cross sections at an array of positions."""

    plates: Plates
    section: Section

    def level(self, height: Height) -> Floats:
        """Height above the axis of a named level, or of a distance above the shear center."""
        s = self.section
        if height == "top-face":
            return s.top + self.plates.tf_top / 2
        if height == "bottom-face":
            return s.bottom - self.plates.tf_bottom / 2
        if isinstance(height, str):
            return getattr(s, height.replace("-", "_"))
        return s.shear_center + height


@dataclass(frozen=True)
class MemberGeometry:
    """`levels` are the heights above the axis of each segment's straight line, at its two ends.

    By default that line runs on from the same line of the segment before.
    """

    segments: tuple[Segment, ...]
    E: float
    G: float
    levels: tuple[tuple[float, float], ...] | None = None

    @cached_property
    def breaks(self) -> Floats:
        """Positions of the ends of the segments."""
        return np.cumsum([0.0, *(segment.length for segment in self.segments)])

    @property
    def length(self) -> float:
        return float(self.breaks[-1])

    @cached_property
    def rises(self) -> tuple[tuple[float, float], ...]:
        """`levels`, with its default."""
        if self.levels is not None:
            return self.levels
        rises = [0.0]
        for before, segment in zip(self.segments, self.segments[1:], strict=False):
            rises.append(rises[-1] + float(getattr(before.cut(np.array(1.0))[1], segment.straight)))
        return tuple((rise, rise) for rise in rises)

    def segment_at(self, x: Floats) -> Integers:
        return np.searchsorted(self.breaks[1:-1], x)

    def flange_at(self, x: float, height: Height) -> int:
        """1 for a height at or beyond the top flange, −1 for the bottom one, and 0 in the web."""
        if isinstance(height, str):
            return FLANGES.get(height, 0)
        cuts = self.cuts(np.array([[x]]))
        rise = ((cuts.level(height) - cuts.section.bottom) / cuts.section.ho).item()
        return (rise >= 1 - _AT_FLANGE) - (rise <= _AT_FLANGE)

    def cuts(self, x: Floats) -> Cuts:
        """Sections at ascending rows of positions, each row within one segment."""
        owner = self.segment_at(x.mean(axis=1))
        plates = []
        sections = []
        for index in np.unique(owner):
            segment = self.segments[index]
            fraction = np.clip((x[owner == index] - self.breaks[index]) / segment.length, 0, 1)
            sizes, section = segment.cut(fraction)
            plates.append(sizes)
            start, end = self.rises[index]
            sections.append(section.raised(start + (end - start) * fraction))
        return Cuts(stacked(plates), stacked(sections))


def stacked(parts: list[_Record]) -> _Record:
    """Dataclasses of arrays, joined along their first axis."""
    if len(parts) == 1:
        return parts[0]
    names = [field.name for field in fields(parts[0])]  # type: ignore[arg-type]
    return type(parts[0])(*(np.concatenate([getattr(p, name) for p in parts]) for name in names))
