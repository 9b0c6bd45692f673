"""Unit systems, and quantities written as text."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from bracing.model.tables import folded


class Dimension(NamedTuple):
    """Powers of force and length."""

    force: int
    length: int


NUMBER = Dimension(0, 0)
LENGTH = Dimension(0, 1)
FORCE = Dimension(1, 0)
MOMENT = Dimension(1, 1)
PER_LENGTH = Dimension(1, -1)
STRESS = Dimension(1, -2)
AREA = Dimension(0, 2)
INERTIA = Dimension(0, 4)
WARPING = Dimension(0, 6)

_NAMES = {
    NUMBER: "a plain number",
    LENGTH: "a length",
    FORCE: "a force",
    MOMENT: "a moment",
    PER_LENGTH: "a force per length",
    STRESS: "a force per area",
    AREA: "an area",
}
_INCH = 0.0254
_FOOT = 0.3048
_POUND = 4.4482216152605
_KIP = 1000 * _POUND

# The everyday units, in SI and in lower case. Pint knows the rest, but it is slow to load and
# reads "lb" as a mass and "k" as a constant.
_EVERYDAY = {
    name: (size, dimension)
    for names, size, dimension in [
        ("in inch inches", _INCH, LENGTH),
        ("ft foot feet", _FOOT, LENGTH),
        ("mm", 1e-3, LENGTH),
        ("cm", 1e-2, LENGTH),
        ("m", 1.0, LENGTH),
        ("lb lbs lbf pound pounds", _POUND, FORCE),
        ("k kip kips", _KIP, FORCE),
        ("n", 1.0, FORCE),
        ("kn", 1e3, FORCE),
        ("mn", 1e6, FORCE),
        ("nmm", 1e-3, MOMENT),
        ("nm", 1.0, MOMENT),
        ("knm", 1e3, MOMENT),
        ("plf", _POUND / _FOOT, PER_LENGTH),
        ("klf", _KIP / _FOOT, PER_LENGTH),
        ("psi", _POUND / _INCH**2, STRESS),
        ("ksi", _KIP / _INCH**2, STRESS),
        ("psf", _POUND / _FOOT**2, STRESS),
        ("ksf", _KIP / _FOOT**2, STRESS),
        ("pa", 1.0, STRESS),
        ("kpa", 1e3, STRESS),
        ("mpa", 1e6, STRESS),
        ("gpa", 1e9, STRESS),
        ("rad radian radians", 1.0, NUMBER),
        ("deg degree degrees", math.pi / 180, NUMBER),
    ]
    for name in names.split()
}

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_AMOUNT = rf"(?:(?:\d+[ -])?\d+ ?/ ?\d+|{_DECIMAL})"
_FEET_AND_INCHES = re.compile(
    rf"([-+]?) ?({_DECIMAL}) ?(?:'|ft|feet) ?-? ?({_AMOUNT}) ?(?:\"|in|inch|inches)?\.?", re.I
)
_QUANTITY = re.compile(rf"([-+]?) ?({_AMOUNT}) ?(.*)", re.I)
_POWER = re.compile(r"([^\W\d]+)\.?\^?(~?\d)?")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "‑": "-", "′": "'", "’": "'", "″": '"', "”": '"'})


@dataclass(frozen=True)
class UnitSystem:
    force: str
    length: str

    def label(self, dimension: Dimension) -> str:
        """The unit as an engineer writes it: "kip-in", "kN/m²"."""
        power = abs(dimension.length)
        length = self.length + ("" if power == 1 else "⁰¹²³⁴⁵⁶"[power]) if power else ""
        if not dimension.force or not length:
            return self.force if dimension.force else length
        label = self.force + ("-" if dimension.length > 0 else "/") + length
        return {"kip/in²": "ksi", "N/mm²": "MPa"}.get(label, label)

    def size(self, dimension: Dimension) -> float:
        """This system's unit of that dimension, in SI."""
        force = _EVERYDAY[self.force.lower()][0]
        length = _EVERYDAY[self.length][0]
        return force**dimension.force * length**dimension.length

    def from_kip_inch(self, value: float, dimension: Dimension) -> float:
        return value * (SYSTEMS["kip-in"].size(dimension) / self.size(dimension))

    def read(self, text: str, dimension: Dimension) -> float:
        """Text such as "1 1/2 in" in this system. A ValueError gives the remedy."""
        example = f'"12 {self.label(dimension)}"' if dimension != NUMBER else "1.2"
        text = _tidied(text)
        if match := _FEET_AND_INCHES.fullmatch(text):
            sign = match[1]
            amount = 12 * float(match[2]) + _amount(match[3])
            unit = "in"
        elif "," in text:
            raise ValueError("write the number with a decimal point and no commas")
        elif match := _QUANTITY.fullmatch(text):
            sign = match[1]
            amount = _amount(match[2])
            unit = match[3]
        else:
            raise ValueError(f"write a finite number, or a number and its unit such as {example}")
        if unit:
            size, found = _unit(unit)
            if found != dimension:
                needed = _NAMES.get(dimension, "a value")
                actual = _NAMES.get(found, "of another dimension")
                raise ValueError(f"this is {actual}; give {needed} such as {example}")
            # Rounded, so that 70 ft is 840 in and not a hair more.
            amount = float(f"{amount * (size / self.size(dimension)):.14g}")
        return -amount if sign == "-" else amount


SYSTEMS = {name: UnitSystem(*name.split("-")) for name in ("kip-in", "kip-ft", "N-mm", "kN-m")}


def system_named(name: Any) -> UnitSystem:
    """For an unknown name any system will do: that fault is reported before the others."""
    systems = {folded(known): system for known, system in SYSTEMS.items()}
    return systems.get(folded(name), SYSTEMS["kip-in"])


def is_unit(text: str) -> bool:
    try:
        return bool(_unit(_tidied(text)))
    except ValueError:
        return False


def _tidied(text: str) -> str:
    """Undo what word processors do to quotes, dashes, fractions and exponents."""
    text = re.sub("([¼-¾⅐-⅞])", r" \1", text[:200].translate(_TYPOGRAPHY))
    text = re.sub(r"(?<=\d)([⁰¹²³⁴-⁹])", r"^\1", text)
    text = unicodedata.normalize("NFKC", text).replace("⁄", "/").replace("−", "-")
    return " ".join(text.replace("''", '"').split())


def _amount(text: str) -> float:
    if "/" not in text:
        return float(text)
    *whole, numerator, denominator = map(float, re.findall(r"\d+", text))
    if not denominator:
        raise ValueError("the fraction divides by zero; correct it")
    return sum(whole) + numerator / denominator


def _unit(text: str) -> tuple[float, Dimension]:
    """A product of units in SI. A hyphen multiplies, and all that follows a slash divides."""
    text = {"'": "ft", '"': "in"}.get(text, text).replace("**", "^").replace("^-", "^~")
    size = 1.0
    force = 0
    length = 0
    for index, part in enumerate(text.split("/")):
        for word in re.split(r"[-*·⋅ ()]+|\.(?=[^\W\d])", part.strip("() ")):
            match = _POWER.fullmatch(word)
            if not match:
                raise ValueError(f'"{text}" is not a unit; write it like "kip-ft" or "kN/m^2"')
            known = None if match[1] == "mN" else _EVERYDAY.get(match[1].lower())  # milli, not mega
            one, dimension = known or _uncommon(match[1])
            power = int((match[2] or "1").replace("~", "-")) * (-1 if index else 1)
            size *= one**power
            force = force + power * dimension.force
            length = length + power * dimension.length
    return size, Dimension(force, length)


def _uncommon(name: str) -> tuple[float, Dimension]:
    registry = _registry()
    for spelling in (name, name.lower()):
        if registry.parse_unit_name(spelling):
            one = registry.Quantity(1.0, spelling)
            for dimension in (LENGTH, FORCE, STRESS):
                base = registry.newton**dimension.force * registry.meter**dimension.length
                if one.is_compatible_with(base):
                    return one.to(base).magnitude, dimension
    raise ValueError(f'"{name}" is no unit of length or force; use in, ft, mm, m, kip, lb, N or kN')


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
