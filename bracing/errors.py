"""The errors that users see."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bracing.results.result import Results


class InputError(ValueError):
    """The model or a request is wrong. The message names the key, the value and the remedy."""


class UnknownKey(InputError):
    """No value would make this key right."""


class NotApplicable(InputError):
    """The model is sound, but says too little for this method."""


class NotRequested(NotApplicable):
    """The method needs a table of its own, and the model has none. `compare` passes over it."""


class Mechanism(InputError):
    """The supports and braces leave the member free to move."""


class AnalysisError(RuntimeError):
    """An analysis did not finish. `results`, if any, hold its converged steps and the rest."""

    results: "Results | None" = None
