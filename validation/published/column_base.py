"""A rocking cantilever against the flag that follows from the statics of its base.

The base is that of Latour, Rizzano and others, as Liu describes it in Engineering Journal 57(2).
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import bracing
from validation.comparison import Comparison
from validation.frame_models import frame, member, solved

TOLERANCE = 0.01
L = 120.0
N = 100.0
EI = 29_000 * 1000.0
SECTION = {"A": 30, "Ix": 1000}
BASE = {"flange_slip": 30, "web_slip": 20, "bar_pretension": 60, "bar_stiffness": 800}
BASE |= {"lever_arm": 12}


def cantilever(sway: list[float], **keys: float) -> bracing.Frame:
    return frame(
        {"A": (0, 0), "B": (0, L)},
        [member("A", "B", SECTION)],
        support={"node": "A", "type": "self-centering", **BASE, **keys},
        load={"node": "B", "down": N},
        cyclic={"node": "B", "sway": sway},
    )


def flag(**keys: float) -> tuple[float, float, float]:
    """M0, M1 and the slope."""
    Ff, Fw, Ftb, k, z = (BASE | keys).values()
    return (N + Ftb) * z / 2, Ff * z + Fw * z / 2, k * z**2 / 4


def rocked(sway: float, moment: float, slope: float) -> tuple[float, float]:
    """The rotation θ and the shear H on the branch M = moment + slope·θ, with P-Δ and P-δ.

    The column gives sway = θ·L + M·(1 − u/tan u)/N, with u² = N·L²/EI, and M = H·L + N·sway.
    """
    u = L * math.sqrt(N / EI)
    give = (1 - u / math.tan(u)) / N
    rotation = (sway - give * moment) / (L + give * slope)
    return rotation, (moment + slope * rotation - N * sway) / L


def comparisons() -> Iterator[Comparison]:
    result: Any = solved(cantilever([3, -3, 3]), "cyclic")[0]
    M0, M1, slope = flag()
    sway, shear = np.transpose(result.history)
    rotation, moment = np.array([result.bases[0].rotation, result.bases[0].moment])
    peak = int(sway.argmax())
    trough = int(sway.argmin())
    opens = int((rotation > 1e-6).argmax())
    closes = peak + int((rotation[peak:] < 1e-6).argmax())
    rise = (moment[peak] - moment[opens]) / (rotation[peak] - rotation[opens])
    turn, force = rocked(3, M0 + M1, slope)
    area = np.diff(sway[peak:]) @ (shear[peak:-1] + shear[peak + 1 :]) / 2
    rows = [
        ("Opening moment, M0 + M1", M0 + M1, moment[opens]),
        ("Closing moment, M0 − M1", M0 - M1, moment[closes]),
        ("Slope, k·z²/4", slope, rise),
        ("Shear at the trough", -force, shear[trough]),
        ("Area of a full cycle, 4·M1·θ", 4 * M1 * turn, area),
        ("Energy lost in a cycle and a quarter, 5·M1·θ", 5 * M1 * turn, result.energy),
    ]
    M0, M1, slope = flag(flange_slip=90)
    result = solved(cantilever([3, 0], flange_slip=90), "cyclic")[0]
    low, high = (rocked(at, M0 - M1, slope)[1] for at in (0, 1))
    rows.append(("Residual sway if M1 exceeds M0", low / (low - high), result.residual_sway))
    for case, exact, computed in rows:
        yield Comparison(case, exact, float(computed), TOLERANCE)
