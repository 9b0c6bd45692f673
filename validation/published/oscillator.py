"""A mass on a cantilever, against the exact response of a linear oscillator."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import signal

import bracing
from fem.arrays import Floats
from validation.comparison import Comparison
from validation.frame_models import frame, member, solved
from validation.records import STEP, synthetic

TOLERANCE = 0.005
GRAVITY = 9.80665 / 0.0254
L = 120.0
WEIGHT = 100.0
_E = 29_000.0
_FINER = 40  # the exact response is sampled this much more closely than the record


def cantilever(Ix: float, **keys: Any) -> bracing.Frame:
    return frame(
        {"A": (0, 0), "B": (0, L)},
        [member("A", "B", {"A": 30, "Ix": Ix})],
        support={"node": "A", "type": "fixed"},
        load={"node": "B", "down": WEIGHT},
        ground_motion={"acceleration": synthetic(), "step": STEP, **keys},
    )


def frequency(Ix: float) -> float:
    """In rad/s, with the exact stiffness of a cantilever under compression."""
    k = math.sqrt(WEIGHT / (_E * Ix))
    stiffness = WEIGHT * k / (math.tan(k * L) - k * L)
    return math.sqrt(stiffness * GRAVITY / WEIGHT)


def exact_sway(rate: float, damping: float, ground: Floats, time: Floats) -> Floats:
    """By the matrix exponential: exact for a record that is straight between its values."""
    pushed = -GRAVITY * np.interp(time, STEP * np.arange(len(ground)), ground, right=0.0)
    sway: Floats = signal.lsim(([1.0], [1.0, 2 * damping * rate, rate**2]), pushed, time)[1]
    return sway


def comparisons() -> Iterator[Comparison]:
    for Ix, damping in ((20_000, 0.05), (1000, 0.05), (1000, 0.0), (300, 0.02), (70, 0.2)):
        result: Any = solved(cantilever(Ix, damping=damping), "response-history")[0]
        rate = frequency(Ix)
        time = np.arange(0, result.history[-1].time, STEP / _FINER)
        peak = abs(exact_sway(rate, damping, synthetic(), time)).max()
        name = f"Period {2 * math.pi / rate:.2f} s, damping {damping:.0%}"
        yield Comparison(f"{name}: period", 2 * math.pi / rate, result.period, TOLERANCE)
        yield Comparison(f"{name}: peak sway", peak, result.peak_sway, TOLERANCE)
