"""Stability of partially braced steel members, by AISC 360.

The names here are the public interface; the modules below them may change.
"""

from bracing._version import __version__
from bracing.api import check, compare
from bracing.errors import AnalysisError, InputError
from bracing.examples import example
from bracing.model.chevron import Chevron
from bracing.model.frame import Frame
from bracing.model.reading import load
from bracing.model.schema import Model
from bracing.results.result import Result, Results
from bracing.results.sizing import Sizing
from bracing.sizing import size
from bracing.studies import study
from bracing.studies.result import Study

__all__ = [
    "AnalysisError",
    "Chevron",
    "Frame",
    "InputError",
    "Model",
    "Result",
    "Results",
    "Sizing",
    "Study",
    "__version__",
    "check",
    "compare",
    "example",
    "load",
    "size",
    "study",
]
