"""The `[[support]]`, `[[brace]]`, `[[stiffener]]` and `[[hinge]]` tables."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, ValidationInfo, field_validator, model_validator

from bracing.model import units
from bracing.model.members import AnySection, require_stiffness
from bracing.model.tables import Fault, Table, folded
from bracing.model.values import (
    WRITTEN,
    Bearing,
    Distance,
    Height,
    Positions,
    Size,
    Stiffness,
    Stress,
    Text,
    entries,
    one_of,
    quantity,
    stiffness,
)
from meshing.attachments import MOVEMENTS, Movement

SupportType: TypeAlias = Literal["pinned", "roller", "fixed"]
BraceType: TypeAlias = Literal[
    "point", "panel", "torsional", "continuous-lateral", "continuous-shear", "continuous-torsional"
]
Attachment: TypeAlias = Literal["both-flanges", "top", "bottom"]
Base: TypeAlias = Literal["pinned", "fixed"]
Movements = Annotated[tuple[Annotated[Movement, one_of(Movement)], ...], entries(14)]

_HELD = {"pinned": MOVEMENTS[:4], "roller": MOVEMENTS[1:4], "fixed": MOVEMENTS, None: ()}
_HELD["self-centering"] = MOVEMENTS  # a frame's, while it is closed
SPRING_DIMENSIONS = dict(
    zip(
        MOVEMENTS,
        [units.PER_LENGTH] * 3 + [units.MOMENT] * 3 + [units.Dimension(1, 3)],
        strict=True,
    )
)
# Of the stiffness and of the strength. A radian has no dimension.
BRACE_DIMENSIONS = {
    "point": (units.PER_LENGTH, units.FORCE),
    "panel": (units.PER_LENGTH, units.FORCE),
    "torsional": (units.MOMENT, units.MOMENT),
    "continuous-lateral": (units.STRESS, units.PER_LENGTH),
    "continuous-shear": (units.FORCE, units.FORCE),
    "continuous-torsional": (units.FORCE, units.FORCE),
}
WHERE = "a position, a list, or { from, to, every }"


class Springs(Table):
    axial: Stiffness | None = None
    vertical: Stiffness | None = None
    lateral: Stiffness | None = None
    twist: Stiffness | None = None
    major_rotation: Stiffness | None = Field(None, alias="major-rotation")
    minor_rotation: Stiffness | None = Field(None, alias="minor-rotation")
    warping: Stiffness | None = None

    @field_validator("*", mode="before")
    @classmethod
    def _stiffness(cls, value: Any, info: ValidationInfo) -> float | str:
        movement = next(name for name in MOVEMENTS if folded(name) == folded(info.field_name))
        return stiffness(value, SPRING_DIMENSIONS[movement])

    @property
    def given(self) -> dict[Movement, Stiffness]:
        rates = {movement: getattr(self, movement.replace("-", "_")) for movement in MOVEMENTS}
        return {movement: rate for movement, rate in rates.items() if rate is not None}


class Column(Table):
    """The column below a support, rigidly capped under the flange."""

    section: AnySection = Field(description='a name such as "HSS8x8x1/4" or "W8x31"')
    length: Size = Field(description="its length, from its base to the flange")
    base: Annotated[Base, one_of(Base)] = "pinned"
    Fy: Stress | None = None

    @model_validator(mode="after")
    def _stiff(self) -> Self:
        require_stiffness(self.section)
        return self


class Support(Table):
    at: Positions = Field(description=WHERE)
    type: Annotated[SupportType, one_of(SupportType)] | None = None
    hold: Movements = ()
    free: Movements = ()
    springs: Springs | None = None
    height: Height | None = None
    bearing: Bearing | None = None
    column: Column | None = None
    name: Text | None = None

    @model_validator(mode="after")
    def _unambiguous(self) -> Self:
        if self.column and self.height not in (None, "bottom", "bottom-face"):
            raise Fault(
                "height", "a column stands under the bottom flange; remove this", self.height
            )
        if self.column and "vertical" in self.free:
            raise Fault("free", 'a column holds "vertical"; remove one of the two', self.free)
        if self.type is None and not (self.hold or self.springs or self.column):
            raise Fault("type", 'missing; add "pinned", "roller" or "fixed", or a hold list')
        for movement in self.hold:
            if movement in self.free or (self.springs and movement in self.springs.given):
                remedy = f'"{movement}" is also free or on a spring; name it once'
                raise Fault("hold", remedy, self.hold)
        return self

    @property
    def restraints(self) -> dict[Movement, Stiffness]:
        """What it resists, less a column's part. That, or a spring, replaces the type's hold."""
        by_type: set[str] = set(_HELD[self.type])
        if self.column:
            by_type = (by_type | {"vertical"}) - {"lateral", "twist"}
        held = [m for m in MOVEMENTS if m in {*by_type, *self.hold} and m not in self.free]
        rigid: dict[Movement, Stiffness] = dict.fromkeys(held, "rigid")
        return rigid | (self.springs.given if self.springs else {})


class Brace(Table):
    name: Text | None = None
    type: Annotated[BraceType, one_of(BraceType)] = Field(
        description="one of " + ", ".join(BRACE_DIMENSIONS)
    )
    at: Positions | None = None
    from_: Distance | None = Field(None, alias="from")
    to: Distance | None = None
    height: Height | None = None
    attached: Annotated[Attachment, one_of(Attachment)] | None = None
    stiffness: Stiffness = Field(description='the nominal stiffness, or "rigid"')
    strength: Annotated[float, WRITTEN] | None = None

    @field_validator("stiffness", "strength", mode="before")
    @classmethod
    def _by_type(cls, value: Any, info: ValidationInfo) -> float | str:
        rate, force = BRACE_DIMENSIONS[info.data.get("type", "point")]
        if info.field_name == "stiffness":
            return stiffness(value, rate)
        return quantity(value, force, "positive")

    @model_validator(mode="after")
    def _keys_of_its_type(self) -> Self:
        if self.continuous and self.at is not None:
            raise Fault("at", 'a continuous brace takes "from" and "to" instead', self.at)
        for key, value in (("from", self.from_), ("to", self.to)):
            if not self.continuous and value is not None:
                raise Fault(key, f'a {self.type} brace takes "at" instead: {WHERE}', value)
        if not self.continuous and self.at is None:
            raise Fault("at", f"missing; add {WHERE}")
        if self.type == "panel" and len(set(self.at or ())) < 2:
            raise Fault("at", "a panel lies between two positions; give two or more", self.at)
        if not self.torsional and self.height is None:
            raise Fault("height", 'missing; add where the brace acts, such as "top"')
        if not self.torsional and self.attached is not None:
            raise Fault("attached", 'a lateral brace takes "height" instead', self.attached)
        if self.torsional and self.height is not None and self.attached is None:
            remedy = 'a torsional brace takes "attached" instead: both-flanges, top or bottom'
            raise Fault("height", remedy, self.height)
        return self

    @property
    def continuous(self) -> bool:
        return self.type.startswith("continuous")

    @property
    def torsional(self) -> bool:
        return self.type.endswith("torsional")

    @property
    def distorts_web(self) -> bool:
        return self.attached in ("top", "bottom")


class Stiffener(Table):
    at: Positions = Field(description=WHERE)
    width: Size = Field(description="the width of one plate")
    thickness: Size = Field(description="the plate's thickness")
    sides: Literal[1, 2] = 1
    name: Text | None = None

    @field_validator("sides", mode="before")
    @classmethod
    def _sides(cls, value: Any) -> int:
        words = {"1": 1, "1.0": 1, "one": 1, "2": 2, "2.0": 2, "two": 2, "both": 2}
        if (word := str(value).strip().casefold()) not in words:
            raise ValueError("write 1 for a single plate, or 2 for a pair")
        return words[word]


class Hinge(Table):
    at: Positions = Field(description=WHERE)
    name: Text | None = None
