"""The rows and series that a result is made of. All numbers are in the model's units."""

import math
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from bracing.model.schema import Document
from bracing.results import presenting
from bracing.results.findings import Difference, Failure, State
from fem.arrays import Floats, Integers
from meshing.attachments import MOVEMENTS

Series = tuple[float, ...]
MODE_SERIES = tuple(movement.replace("-", "_") for movement in MOVEMENTS)
_ROUNDING = 1e-9  # a demand this much over its capacity still holds


@dataclass(frozen=True)
class Check:
    """A check that stands apart from the load ratio, at its worst position.

    One that is `geometric` limits a size or a proportion, and does not grow with the load.
    """

    name: str
    clause: str
    at: float
    demand: float
    capacity: float
    unit: str
    ok: bool
    note: str = ""
    _: KW_ONLY
    limit_state: State
    member: str = ""
    geometric: bool = False

    @classmethod
    def of(
        cls,
        limit_state: State,
        name: str,
        clause: str,
        at: float,
        demand: float,
        capacity: float,
        unit: str = "",
        note: str = "",
        *,
        member: str = "",
        geometric: bool = False,
    ) -> "Check":
        figures = (float(at), float(abs(demand)), float(capacity))
        ok = bool(abs(demand) <= capacity * (1 + _ROUNDING))
        labels: dict[str, Any] = {"member": member, "geometric": geometric}
        return cls(name, clause, *figures, unit, ok, note, limit_state=limit_state, **labels)

    @property
    def utilization(self) -> float:
        return self.demand / self.capacity if self.capacity else math.inf


@dataclass(frozen=True)
class BraceCheck:
    """One brace, panel or continuous run. Appendix 6 is taken under the applied loads.

    `force` is that of Appendix 6, or the one that a load-deflection method finds; `share` is it
    over the largest flange force at the same load. An infinite `stiffness` is rigid, and an
    infinite `required_stiffness` means that no stiffness would do, as on a web too flexible.
    `connection_force` is what its connection to the member must carry.
    """

    name: str
    type: str
    at: float | tuple[float, float]
    force: float
    strength: float | None
    strong_enough: bool | None
    required_stiffness: float
    stiffness: float
    combined_ratio: float | None
    full: bool
    clause: str
    terms: tuple[tuple[str, float], ...]
    note: str
    share: float | None
    appendix_6_force: float
    force_at_full_load: float | None
    imperfection: str = ""
    member: str = ""
    connection_force: float = math.nan

    @property
    def required_strength(self) -> float:
        return self.force if self.force_at_full_load is None else self.force_at_full_load

    @property
    def utilization(self) -> float:
        """0 if no strength was given."""
        return self.required_strength / self.strength if self.strength else 0.0


@dataclass(frozen=True)
class HandCheck:
    """Chapters E, F and H on the forces of `dm`, at the point that governs them.

    `unity` is under the applied loads. A strength is None if the member has no such force.
    `Lc` has the lengths for buckling about the major axis, the minor axis, and in torsion.
    """

    member: str
    at: float
    load_ratio: float
    unity: float
    Pc: float | None
    Lc: tuple[float, ...]
    Mcx: float | None
    Lb: float
    Cb: float
    Mcy: float | None
    difference: Difference


class Reaction(NamedTuple):
    """What a support applies to the structure, in global axes. It has an `at` or a `node`."""

    name: str
    at: float | None
    node: str | None
    FX: float
    FY: float
    FZ: float
    MX: float
    MY: float
    MZ: float


class Displacement(NamedTuple):
    """The movement of the centroid at a station or a node, in global axes and radians."""

    at: float | None
    node: str | None
    DX: float
    DY: float
    DZ: float
    RX: float
    RY: float
    RZ: float


class MemberResult(NamedTuple):
    """The largest values under the applied loads, over the directions of the notional loads.

    `axial` is positive in compression, and the rest are magnitudes. `unity` is NaN for a member
    that is not checked, and `ratios` are its axial, major and minor terms where it is largest.
    """

    name: str
    axial: float
    max_moment: float
    max_minor_moment: float
    max_shear: float
    unity: float = math.nan
    shear_unity: float = math.nan
    at: float = math.nan
    ratios: tuple[float, ...] = ()
    governs: str = ""
    K: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Story:
    """One story in one direction. Drifts are at the method's stiffness and α times the loads."""

    bottom: float
    top: float
    direction: str
    load: float
    notional_load: float
    first_order_drift: float
    drift: float
    drift_ratio: float
    B2: float
    B3: float
    stability_coefficient: float


@dataclass(frozen=True)
class Shortfall:
    """How far Appendix 1.3 is below `inba`, by cause. All are load ratios or differences of them.

    `default` and `eased` are by the fibers, the second at Lb/2000 and half the residual stress. The
    four causes after those add up to `inba` less `default`. `distortion`, with local buckling, is
    what the shells lose beyond that, or None if they were not run.
    """

    combination: str
    inba: float
    default: float
    eased: float
    imperfection_size: float
    residual_stress: float
    independent_flanges: float
    design_curves: float
    distortion: float | None


@dataclass(frozen=True, eq=False)
class Shapes:
    """For pictures: by (cell, point), each cell's member, the positions on it and the moments.

    `moves` has, for each mode or deflected shape, the movement and the twist at those points.
    """

    owner: Integers
    x: Floats
    moment: Floats
    moves: tuple[Floats, ...]


@dataclass(frozen=True)
class Stations:
    """Values at the start, middle and end of each element of a member file.

    The forces are under the applied loads, with compression and sagging positive. `unity` and
    `stiffness_reduction` are at the load ratio, and are empty for the elastic method. The rest
    come from load-deflection methods: the yielded share of each plate at the load ratio, and the
    others under the applied loads, if those are reached.
    """

    x: Series = ()
    axial: Series = ()
    shear: Series = ()
    moment: Series = ()
    unity: Series = ()
    stiffness_reduction: Series = ()
    minor_moment: Series = ()
    twist: Series = ()
    lateral: Series = ()
    vertical: Series = ()
    yielded_top: Series = ()
    yielded_web: Series = ()
    yielded_bottom: Series = ()


@dataclass(frozen=True)
class ImperfectShape:
    """The shape that governs the strength or a brace entry: three offsets at the stations."""

    governs: str
    description: str
    top: Series = field(repr=False)
    bottom: Series = field(repr=False)
    vertical: Series = field(repr=False)


@dataclass(frozen=True)
class Curves:
    """The governing path, and for each brace entry its name, load ratios and largest force."""

    ending: str
    load_ratio: Series
    lateral: Series
    vertical: Series
    braces: tuple[tuple[str, Series, Series], ...]


@dataclass(frozen=True)
class DistortedSection:
    """One cross section of a mode. Heights are above the bottom flange, and pairs start at the top.

    `lateral` is the web's movement at `levels`, and `tilts` are the flanges' own twists.
    """

    levels: Series
    lateral: Series
    tilts: Series
    widths: Series
    thicknesses: Series
    web: float


@dataclass(frozen=True)
class Mode:
    """A buckled shape at the stations: the shear center's movements, with a flange moving by 1.

    `kind` is "local", "distortional" or "global". `number` is its place among all the modes.
    The shape of a frame or a chevron is in its result's `shapes` or `shell` instead. Where webs
    bend, `section` is the most distorted one, and `distortion` has the amplitudes of the web's
    shapes at the stations.
    """

    load_ratio: float
    failure: Failure
    model: Document = field(repr=False, compare=False)
    axial: Series = field(default=(), repr=False)
    vertical: Series = field(default=(), repr=False)
    lateral: Series = field(default=(), repr=False)
    twist: Series = field(default=(), repr=False)
    major_rotation: Series = field(default=(), repr=False)
    minor_rotation: Series = field(default=(), repr=False)
    warping: Series = field(default=(), repr=False)
    _: KW_ONLY
    kind: str = "global"
    number: int = 1
    section: DistortedSection | None = field(default=None, repr=False)
    distortion: tuple[Series, ...] = field(default=(), repr=False)

    @property
    def at(self) -> float:
        return self.failure.place.at if self.failure.place else math.nan

    @property
    def description(self) -> str:
        return presenting.described(self.failure, self.model)


def series(values: Floats) -> Series:
    """Of values by (element, point), those at each element's start, middle and end."""
    return tuple((values[:, ::2] + 0.0).ravel().tolist())


def finite(value: Any) -> Any:
    """Plain JSON types, with None for a number that is not finite."""
    if isinstance(value, dict):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [finite(item) for item in value]
    if isinstance(value, StrEnum):
        return value.value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def located(row: Reaction | Displacement) -> dict[str, Any]:
    """Its keys, with whichever of `at` and `node` it has."""
    return {key: value for key, value in row._asdict().items() if value is not None}
