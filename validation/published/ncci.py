"""Cantilevers under a tip load (NCCI SN006), from a third party's transcription; the factor C."""

from collections.abc import Iterator
from math import pi, sqrt

from validation.comparison import Comparison
from validation.models import ratio, span

TOLERANCE = 0.01
_PUBLISHED = {0.1: (1.75, 1.58, 1.37), 1.0: (8.94, 4.98, 1.26)}


def comparisons() -> Iterator[Comparison]:
    E = 29_000
    G = 29_000 / 2.6
    L = 200.0
    Iy = 30.0
    ho = 16.0
    Cw = Iy * ho**2 / 4
    for warping, values in _PUBLISHED.items():
        J = E * Cw / (G * (warping * L) ** 2)
        section = {"A": 15, "Ix": 700, "Iy": Iy, "J": J, "Cw": Cw, "ho": ho}
        for height, published in zip(("bottom", "shear-center", "top"), values, strict=True):
            load = {"type": "point", "at": L, "down": 1, "height": height}
            moment = L * ratio(span(L, section, load, support={"at": 0, "type": "fixed"}))
            computed = moment / (pi / L * sqrt(E * Iy * G * J))
            yield Comparison(f"√(ECw/GJ)/L = {warping}, {height}", published, computed, TOLERANCE)
