"""The whole model."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, ValidationError

from bracing.model import consistency
from bracing.model.imperfections import Imperfection, ResidualStress
from bracing.model.loads import Combination, Load
from bracing.model.members import Member
from bracing.model.quoting import quote, quoting, remember, typed_keys
from bracing.model.restraints import Brace, Hinge, Stiffener, Support
from bracing.model.settings import Analysis, MethodDesign
from bracing.model.steel import Steel, default_modulus
from bracing.model.tables import ABSENT, Table, entry, explained, folded, refusal, suggestion
from bracing.model.units import SYSTEMS, system_named
from bracing.model.values import Switch, Text, entries, one_of, reading_in

FORMAT = 1
_KINDS = ("member", "chevron", "frame")
Units: TypeAlias = Literal["kip-in", "kip-ft", "N-mm", "kN-m"]


class Document(Table):
    """What every kind of model file has.

    Tables are given as dicts, and lists of tables as lists of dicts. Every quantity is stored
    as a number in `units`. A fault raises `InputError`.
    """

    format: Literal[1] = 1
    title: Text = ""
    units: Annotated[Units, one_of(Units)] = Field(description="one of " + ", ".join(SYSTEMS))

    def __init__(self, /, **keys: Any) -> None:
        _refuse_other_kinds(keys, member=isinstance(self, Model))
        token = reading_in.set(system_named(entry(keys, "units")))
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise quote(explained(error), keys) from None
        finally:
            reading_in.reset(token)
        remember(self, keys)
        with quoting(self):
            self._verify()

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy, whose refusals still quote what was typed for the values that it keeps."""
        copy = super().model_copy(update=update, deep=deep)
        remember(copy, typed_keys(self))
        return copy

    def _verify(self) -> None:
        """Refuse what shows only when the tables are read together."""


class Model(Document):
    """A member with its supports, braces and loads, in the words of the model file.

    With `kind="chevron"` the keys are those of a `Chevron`, and so is the result; with nodes, a
    `Frame`.
    """

    kind: Annotated[Literal["member"], one_of(Literal["member"])] = "member"
    planar: Switch = False
    steel: Steel = Field(default_factory=Steel)
    member: Annotated[tuple[Member, ...], entries(100)] = Field(description="a [[member]] table")
    support: Annotated[tuple[Support, ...], entries(500)] = ()
    brace: Annotated[tuple[Brace, ...], entries(500)] = ()
    stiffener: Annotated[tuple[Stiffener, ...], entries(500)] = ()
    hinge: Annotated[tuple[Hinge, ...], entries(500)] = ()
    load: Annotated[tuple[Load, ...], entries(500)] = Field(description="a [[load]] table")
    combination: Annotated[tuple[Combination, ...], entries(100)] = ()
    design: MethodDesign = Field(default_factory=MethodDesign)
    analysis: Analysis = Field(default_factory=Analysis)
    imperfection: Imperfection = Field(default_factory=Imperfection)
    residual_stress: ResidualStress = Field(default_factory=ResidualStress)

    def __new__(cls, /, **keys: Any) -> Any:
        kind = entry(keys, "kind")
        if folded(kind) == "chevron":
            from bracing.model.chevron import Chevron

            return Chevron(**keys)
        if folded(kind) == "frame" or (kind is ABSENT and entry(keys, "node") is not ABSENT):
            from bracing.model.frame import Frame

            return Frame(**keys)
        return super().__new__(cls)

    def _verify(self) -> None:
        consistency.verify(self)


def moduli(steel: Steel, units: str) -> tuple[float, float]:
    """E and G, with their defaults."""
    E = steel.E or default_modulus(SYSTEMS[units])
    return E, steel.G or E / 2.6


def _refuse_other_kinds(keys: dict[str, Any], member: bool) -> None:
    """Say so first, since the other keys of such a file would only seem misspelled."""
    version = entry(keys, "format")
    kind = entry(keys, "kind")
    if version is not ABSENT and (isinstance(version, bool) or version != FORMAT):
        remedy = f"this version reads format = {FORMAT}; write that, or upgrade steel-bracing"
        raise refusal("format", version, remedy)
    if kind is not ABSENT and folded(kind) not in _KINDS:
        raise refusal("kind", kind, f"not known; {suggestion(kind, _KINDS)}")
    if entry(keys, "gusset") is not ABSENT and folded(kind) != "chevron" and member:
        raise refusal("kind", kind, 'a file with gussets needs kind = "chevron" at its top')
    if entry(keys, "node") is not ABSENT and member:
        raise refusal("kind", kind, "a file with nodes is a frame; remove this key")
