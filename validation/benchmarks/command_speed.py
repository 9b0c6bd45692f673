"""`python -m validation.benchmarks.command_speed`: the two long commands, as a user runs them."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from validation.benchmarks.speed import Measurement, machine, median_seconds, report

_GABLE = str(Path(__file__).parents[2] / "tests/verdict/cases/unfinished/slow-size.toml")
_REPEATS = 3


def _python(*arguments: str) -> Callable[[], object]:
    return partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)


def main() -> int:
    print(f"{machine()}; medians of {_REPEATS}", flush=True)
    compare, imports, size, check = median_seconds(
        _python("-m", "bracing", "compare", "--example", "roof-girder"),
        _python("-c", "import scipy.sparse.linalg, scipy.optimize"),
        _python("-m", "bracing", "size", _GABLE, "--brace", "flange braces"),
        _python("-m", "bracing", "check", _GABLE),
        repeats=_REPEATS,
    )
    return report(
        [
            Measurement("bracing compare over importing SciPy", compare, imports, "s", 15),
            Measurement("bracing size over check, nine combinations", size, check, "s", 4),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
