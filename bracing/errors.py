"""The errors that users see."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bracing.results.findings import Unfinished
    from bracing.results.result import Results


class InputError(ValueError):
    """The model or a request is wrong. The message names the key, the value and the remedy.

    If one key is at fault, those three are also fields, with `value` as the program read it.
    """

    key: str | None = None
    value: Any = None
    remedy: str = ""

    def __reduce__(self) -> tuple[Any, ...]:
        """Only the message is pickled, since a refused value may be anything at all."""
        return type(self), self.args


class UnknownKey(InputError):
    """No value would make this key right."""


class NotApplicable(InputError):
    """The model is sound, but says too little for this method."""


class NotRequested(NotApplicable):
    """The method needs a table of its own, and the model has none. `compare` passes over it."""


class IdleLoads(InputError):
    """The loads stress nothing."""


class Mechanism(InputError):
    """The supports and braces leave the member free to move."""


class AnalysisError(RuntimeError):
    """An analysis did not finish. `unfinished` lists each such run, and `results` has the rest."""

    results: "Results | None" = None
    unfinished: "tuple[Unfinished, ...]" = ()
