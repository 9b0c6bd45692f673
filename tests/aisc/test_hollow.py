from math import pi, sqrt
from types import SimpleNamespace

import pytest
from hand_sections import ABOVE, BELOW, FY, ROOT, E, close

from bracing.aisc.hollow import flats, strengths

# Round numbers stand for the properties: A = 10, S = 100 about both axes, and Z = 120 or 128.


def tube(web=20.0, flange=20.0):
    depth, width = web + 3, flange + 3
    p = SimpleNamespace(A=10.0, Ix=50 * depth, Iy=50 * width, Zx=120.0, Zy=120.0)
    return strengths(None, None, (depth, width, 1.0), p, E, FY)


def pipe(slenderness):
    p = SimpleNamespace(depth=20.0, A=10.0, Ix=1000.0, Zx=128.0)
    return strengths(None, (20.0, 20 / slenderness), None, p, E, FY)


def test_flats():
    assert flats((12, 8, 0.5)) == (10.5, 6.5, 0.5)


@pytest.mark.parametrize("times", [1.0, 1.12 * BELOW, 1.12 * ABOVE, 1.26, 1.40 * BELOW])
def test_a_compact_or_noncompact_flange(times):
    Mn = 6000 - 1000 * max(times - 1.12, 0) / 0.28
    assert tube(flange=times * ROOT).Mx == close(Mn, 1e-3)
    assert tube(web=times * ROOT).My == close(Mn, 1e-3)


@pytest.mark.parametrize("times", [1.40 * ABOVE, 1.42])
def test_a_slender_flange(times):
    lost = times * ROOT - 1.92 * ROOT * (1 - 0.38 / times)
    Se = (1150 - 2 * lost * 11**2) / 11.5
    assert tube(flange=times * ROOT).Mx == close(FY * Se)


@pytest.mark.parametrize("times", [2.42 * BELOW, 2.42 * ABOVE, 4.0, 5.7 * BELOW, 5.7 * ABOVE])
def test_a_noncompact_web(times):
    assert tube(web=times * ROOT).Mx == close(6000 - 1000 * (times - 2.42) / 3.28, 2e-4)


def test_a_slender_web():
    assert tube(web=150, flange=30).Mx == close(5000 * (1 - 10 / 4200 * (150 - 5.7 * ROOT)))


@pytest.mark.parametrize(
    ("times", "Cv2"),
    [
        (1.10 * BELOW, 1),
        (1.10 * ABOVE, 1 / ABOVE),
        (1.37 * BELOW, 1.10 / (1.37 * BELOW)),
        (1.37 * ABOVE, 1.51 / (1.37 * ABOVE) ** 2),
    ],
)
def test_shear_of_a_tube(times, Cv2):
    h = times * sqrt(5 * E / FY)
    assert tube(web=h).Vy == close(30 * 2 * h * Cv2)
    assert tube(flange=h).Vz == close(30 * 2 * h * Cv2)


@pytest.mark.parametrize(
    ("times", "Fcr"),
    [
        (2.45 * BELOW, 30),
        (2.45 * ABOVE, 30 / ABOVE),
        (3.07 * BELOW, 30 * 2.45 / (3.07 * BELOW)),
        (3.07 * ABOVE, 0.458 * pi**2 * FY / (3.07 * ABOVE) ** 2),
    ],
)
def test_torsion_of_a_tube(times, Fcr):
    h = times * ROOT
    C = 2 * 22 * (h + 2) - 4.5 * (4 - pi)
    torques = [tube(web=h).T, tube(flange=h).T]
    assert torques == close([Fcr * C] * 2)


@pytest.mark.parametrize(
    ("times", "share"), [(0.11 * BELOW, 1), (0.11 * ABOVE, 1), (0.12, 59 / 60), (0.38, 23 / 30)]
)
def test_the_effective_area_of_a_pipe_never_exceeds_the_gross(times, share):
    area = pipe(times * E / FY).A
    assert area == close(10 * share)


@pytest.mark.parametrize(
    ("times", "Mn"),
    [
        (0.07 * BELOW, 6400),
        (0.07 * ABOVE, 6400),
        (0.21, 5500),
        (0.31 * BELOW, 5000 * (1 + 0.021 / (0.31 * BELOW))),
        (0.31 * ABOVE, 5000 * 0.33 / (0.31 * ABOVE)),
    ],
)
def test_flexure_of_a_pipe(times, Mn):
    found = pipe(times * E / FY)
    assert (found.Mx, found.My) == (close(Mn), close(Mn))


@pytest.mark.parametrize(("side", "share"), [(BELOW, 1), (ABOVE, ABOVE**-1.5), (4 ** (1 / 3), 0.5)])
def test_shear_and_torsion_of_a_long_pipe(side, share):
    shear = pipe(side * (0.78 * E / 30) ** (2 / 3)).Vy
    torque = pipe(side * (0.60 * E / 30) ** (2 / 3)).T
    assert (shear, torque) == (close(30 * share * 5), close(30 * share * 200))


def test_a_rod_is_held_to_1_6_My():
    p = SimpleNamespace(depth=2.0, A=pi, Ix=pi / 4, Zx=4 / 3)
    found = strengths(2.0, None, None, p, E, FY)
    assert found == close((pi, 20 * pi, 20 * pi, 22.5 * pi, 22.5 * pi, 15 * pi))
