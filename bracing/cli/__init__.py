"""The `bracing` command."""

import sys

from bracing.cli.streams import printable, use_utf8
from bracing.errors import AnalysisError, InputError

BAD_INPUT = 2
UNFINISHED = 3


def main() -> None:
    from bracing.cli.commands import app

    use_utf8()
    try:
        app(prog_name="bracing")
    except (InputError, AnalysisError) as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else UNFINISHED)
