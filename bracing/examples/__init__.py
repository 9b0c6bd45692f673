"""The models that ship with the program."""

from collections.abc import Mapping
from importlib.resources import files
from typing import Any, Literal, overload

from bracing.model.chevron import Chevron
from bracing.model.reading import parse
from bracing.model.schema import Document, Model
from bracing.model.tables import keyword, refusal


def names() -> list[str]:
    found = (file.name for file in files(__package__).iterdir())
    return sorted(name.removesuffix(".toml") for name in found if name.endswith(".toml"))


def source(name: str) -> str:
    try:
        known = keyword(name.removesuffix(".toml"), names())
    except ValueError as error:
        raise refusal("example", name, str(error)) from None
    return files(__package__).joinpath(f"{known}.toml").read_text("utf-8")


@overload
def example(name: Literal["chevron"], overrides: Mapping[str, Any] | None = None) -> Chevron: ...  # type: ignore[overload-overlap]
@overload
def example(name: str, overrides: Mapping[str, Any] | None = None) -> Model: ...
def example(name: str, overrides: Mapping[str, Any] | None = None) -> Document:
    """A shipped model, with `overrides` as in `load`."""
    return parse(source(name), name, overrides)
