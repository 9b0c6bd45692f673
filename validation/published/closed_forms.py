"""Closed forms of elastic stability (Timoshenko and Gere, 1961; Winter, 1960)."""

from collections.abc import Iterator
from math import cos, pi, sqrt, tanh

from scipy.optimize import brentq

import bracing
from bracing.analysis.beams.problem import Problem
from fem.arrays import RX
from validation.comparison import Comparison
from validation.models import Table, analyses, ratio, span, thrust, uniform_moment

EXACT = 0.001  # the mesh is refined until it changes by less than this

E = 29_000
G = 29_000 / 2.6
L = 240.0
A = 13.0
Ix = 843.0
Iy = 20.7
J = 0.77
Cw = 2110.0
ho = 20.2
SECTION = {"A": A, "Ix": Ix, "Iy": Iy, "J": J, "Cw": Cw, "ho": ho}
EULER = pi**2 * E * Iy / L**2
TWISTING = G * J + pi**2 * E * Cw / L**2
UNBRACED_MOMENT = sqrt(EULER * TWISTING)


def comparisons() -> Iterator[Comparison]:
    for group in (_columns, _singly_symmetric, _beams, _winter, _restrained_warping):
        for case, expected, computed in group():
            yield Comparison(case, expected, computed, EXACT)


_Cases = Iterator[tuple[str, float, float]]


def _continuous(kind: str, stiffness: float | str, height: str = "shear-center") -> Table:
    return {"type": f"continuous-{kind}", "stiffness": stiffness, "height": height}


def _columns() -> _Cases:
    def column(**keys: object) -> float:
        return ratio(span(L, SECTION, thrust(), **keys))

    fixed = {"at": 0, "type": "fixed"}
    yield "Euler, pinned ends", EULER, column()
    yield "Euler, cantilever", EULER / 4, column(support=[fixed])
    sliding = {"at": L, "type": "fixed", "free": ["axial"]}
    yield "Euler, fixed ends", 4 * EULER, column(support=[fixed, sliding])
    propped = (4.493409 / pi) ** 2 * EULER
    yield "Euler, fixed and pinned", propped, column(support=[fixed, {"at": L, "type": "roller"}])
    yield "Euler, major axis", EULER * Ix / Iy, column(planar=True)
    polar = (Ix + Iy) / A
    yield "Torsional", TWISTING / polar, column(brace=_continuous("lateral", "rigid"))
    offset = (TWISTING + EULER * ho**2 / 4) / (polar + ho**2 / 4)
    about_flange = column(brace=_continuous("lateral", "rigid", "top"))
    yield "Torsional, about a held flange", offset, about_flange
    bedded = min(EULER * n**2 + 0.2 * (L / (n * pi)) ** 2 for n in range(1, 9))
    untwisting = [
        _continuous("lateral", 0.2),
        {"type": "continuous-torsional", "stiffness": "rigid"},
    ]
    yield "On an elastic foundation", bedded, column(brace=untwisting)
    yield "With a shear diaphragm", EULER + 80, column(brace=_continuous("shear", 80))


def _singly_symmetric() -> _Cases:
    """The properties are those of three thin lines, worked apart from the program's own."""
    b1 = 10.0
    b2 = 6.0
    t = 0.25
    tw = 0.2
    depth = 24.0
    plates = {"top_flange": [b1, t], "bottom_flange": [b2, t], "web": [depth - t, tw], "J": 0.15}
    h = depth - t
    area = (b1 + b2) * t + h * tw
    up = (b2 * t * depth + h * tw * depth / 2) / area  # from the centroid to the top flange
    down = up - depth
    web_top = up - t / 2
    web_bottom = up - depth + t / 2
    I1 = t * b1**3 / 12
    I2 = t * b2**3 / 12
    major = t * (b1 * up**2 + b2 * down**2) + tw * (web_top**3 - web_bottom**3) / 3
    minor = I1 + I2 + h * tw**3 / 12
    y0 = up - depth * I2 / (I1 + I2)
    cubic = up * (I1 + b1 * t * up**2) + down * (I2 + b2 * t * down**2)
    beta = 2 * y0 - (cubic + tw * (web_top**4 - web_bottom**4) / 4) / major
    Py = pi**2 * E * minor / L**2
    twisting = G * 0.15 + pi**2 * E * depth**2 * I1 * I2 / (I1 + I2) / L**2

    polar = (major + minor) / area + y0**2
    Pz = twisting / polar
    H = 1 - y0**2 / polar
    coupled = (Py + Pz - sqrt((Py + Pz) ** 2 - 4 * H * Py * Pz)) / (2 * H)
    yield "Flexural-torsional", coupled, ratio(span(L, plates, thrust()))
    for sense, flange in ((1, "larger"), (-1, "smaller")):
        critical = Py * (sense * beta / 2 + sqrt(beta**2 / 4 + twisting / Py))
        computed = ratio(span(L, plates, uniform_moment(sense)))
        yield f"Uniform moment, {flange} flange in compression", critical, computed


def _beams() -> _Cases:
    yield "Uniform moment", UNBRACED_MOMENT, ratio(span(L, SECTION, uniform_moment()))
    for rate in (5.0, 50.0):
        brace = {"type": "continuous-torsional", "stiffness": rate}
        computed = ratio(span(L, SECTION, uniform_moment(), brace=brace))
        expected = sqrt(UNBRACED_MOMENT**2 + rate * E * Iy)
        yield f"Continuous torsional bracing of {rate:g} kip-in/rad/in", expected, computed


def _winter() -> _Cases:
    """At the ideal stiffness, the mode that moves the braces and the one between them coincide."""
    for count in range(1, 5):
        Lb = L / (count + 1)
        Pe = pi**2 * E * Iy / Lb**2

        def excess(factor: float, count: int = count, Lb: float = Lb, Pe: float = Pe) -> float:
            at = [Lb * (i + 1) for i in range(count)]
            brace = {"type": "point", "at": at, "height": 0, "stiffness": factor * Pe / Lb}
            model = span(L, SECTION | {"J": 1e3, "Ix": 1e4}, thrust(Pe), brace=brace)
            return sum(bracing.check(model, ["elastic"])[0].load_ratios[:2]) - 2

        ideal = 2 + 2 * cos(pi / (count + 1))
        computed = brentq(excess, 1.0, 5.0, rtol=1e-5)
        braces = "1 brace" if count == 1 else f"{count} braces"
        yield f"Winter's ideal stiffness, {braces} (β·Lb/P)", ideal, computed


def _restrained_warping() -> _Cases:
    torque = {"type": "point", "at": L, "torque": 10}
    model = span(L, SECTION, torque, support={"at": 0, "type": "fixed"})
    problem = Problem(analyses(model).mesh(1), "default")
    decay = sqrt(G * J / (E * Cw))
    twist = 10 / (G * J) * (L - tanh(decay * L) / decay)
    computed = problem.cells.only.elements.local(problem.linear.displacements)[-1, RX]
    yield "Restrained warping, tip twist", twist, computed
    flange_moment = abs(problem.linear.forces.top_flange_moment[0, 0])
    yield "Restrained warping, root bimoment", 10 * tanh(decay * L) / decay, flange_moment * ho
