"""Models and shortcuts that several test files use."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

import bracing
from meshing.beam.restraints import HeldBeams, batches

E = 29_000
G = 29_000 / 2.6
GIRDER = {"flanges": [6, 0.375], "web": [24, 0.149]}
SINGLY = {"top_flange": [9, 0.625], "bottom_flange": [7, 0.5], "web": [22, 0.25]}
PROPERTIES = {"A": 13.0, "Ix": 843.0, "Iy": 20.7, "J": 0.77, "Cw": 2110.0, "ho": 20.2}
CANTILEVER = [{"at": 0, "type": "fixed"}]


def result(model, method="inba"):
    return bracing.check(model, [method])[0]


def uniform(down, **keys):
    return {"type": "uniform", "down": down, **keys}


def point(at, down=0.0, **keys):
    return {"type": "point", "at": at, "down": down, **keys}


def brace(kind, at, stiffness, **keys):
    height = {} if "torsional" in kind else {"height": "top"}
    return {"type": kind, "at": at, "stiffness": stiffness, **height, **keys}


def named_check(found, name):
    return next(check for check in found.checks if check.name.startswith(name))


def command(*arguments, **options):
    words = [sys.executable, "-m", "bracing", *map(str, arguments)]
    return subprocess.run(words, capture_output=True, encoding="utf-8", check=False, **options)


def program(*names):
    """The path of a system program. CI installs them all; elsewhere the test is skipped."""
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        unavailable(f"{names[0]} is not installed")
    return path


def unavailable(reason):
    (pytest.fail if os.environ.get("BRACING_TESTS_NEED_SYSTEM") else pytest.skip)(reason)


def held(line, holders):
    """A line of beams on these supports and braces."""
    links = [batch for n, holder in enumerate(holders) for batch in batches(line, holder, n)]
    return HeldBeams(np.outer(line.x, line.axes[0]), line.beams, links, len(holders)).structure
