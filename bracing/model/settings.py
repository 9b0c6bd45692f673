"""The `[design]` and `[analysis]` tables."""

from typing import Annotated, Literal, TypeAlias

from bracing.model.tables import Table
from bracing.model.values import Size, Switch, one_of, whole
from meshing.stations import MOST_ELEMENTS

Edition: TypeAlias = Literal["360-22", "360-16"]
Basis: TypeAlias = Literal["LRFD", "ASD", "nominal"]
Equations: TypeAlias = Literal["current", "modified"]
Interaction: TypeAlias = Literal["H1", "linear"]
Notional: TypeAlias = Literal["loads", "lean", "none"]
SecondOrder: TypeAlias = Literal["analysis", "B1-B2"]
KSource: TypeAlias = Literal["story-stiffness", "story-buckling", "eigenvalue"]


class Design(Table):
    edition: Annotated[Edition, one_of(Edition)] = "360-22"
    basis: Annotated[Basis, one_of(Basis)] = "LRFD"
    equations: Annotated[Equations, one_of(Equations)] = "current"
    interaction: Annotated[Interaction, one_of(Interaction)] = "H1"
    torsional_factor: Annotated[int, whole(2, 3)] = 2


class MethodDesign(Design):
    """With what a chevron lacks: tension fields, and the choices of `dm` and its like."""

    tension_field: Switch = False
    notional: Annotated[Notional, one_of(Notional)] = "loads"
    second_order: Annotated[SecondOrder, one_of(SecondOrder)] = "analysis"
    K: Annotated[KSource, one_of(KSource)] = "story-stiffness"


class Analysis(Table):
    elements: Annotated[int, whole(1, MOST_ELEMENTS)] = 48
    modes: Annotated[int, whole(1, 20)] = 5
    shear_deformation: Switch = False
    flange_elements: Annotated[int, whole(2, 200)] | None = None
    web_elements: Annotated[int, whole(1, 200)] | None = None
    element_length: Size | None = None
