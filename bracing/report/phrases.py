"""Filling a phrase with the figures of a failure or a notice."""

from collections.abc import Sequence
from typing import Any

from bracing.model.frame import Frame
from bracing.model.schema import Document
from bracing.model.units import MOMENT, SYSTEMS
from bracing.results.findings import Figures
from bracing.structure.line import Place

_MOST_NAMED = 4


def listing(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    text = ", ".join(names[:most])
    return f"{text} and {len(names) - most} more" if len(names) > most else text


def position_of(place: Place, model: Document) -> str:
    """As "120 in", or in a frame as "120 in of girder"."""
    text = place.worded(SYSTEMS[model.units].length)
    return f"{text} of {place.member}" if isinstance(model, Frame) else text


def filled(phrase: str, figures: Figures, model: Document, **more: Any) -> str:
    """A phrase may name any of the figures, and the units `length_unit` and `moment_unit`.

    A tuple of names or of places becomes a list of them.
    """
    units = SYSTEMS[model.units]
    values: dict[str, Any] = {"length_unit": units.length, "moment_unit": units.label(MOMENT)}
    for name, value in figures:
        if isinstance(value, Place):
            value = position_of(value, model)
        elif isinstance(value, tuple):
            value = listing([position_of(v, model) if isinstance(v, Place) else v for v in value])
        values[name] = value
    return phrase.format_map(more | values)
