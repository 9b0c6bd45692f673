"""The shell element against closed forms and its own invariants."""

from math import pi

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.transform import Rotation

from fem.shell.geometry import Shells
from fem.shell.model import ShellModel
from fem.shell.plane_stress import PLATEAU
from fem.shell.section import YIELDED
from fem.shell.structure import ShellStructure, Ties
from fem.solvers.descent import Descent
from validation.published.sheets import Sheet, along_edge

E = 29_000.0
NU = 0.3
FY = 50.0
G = E / (2 * (1 + NU))
YIELD_STRAIN = FY / E
SLOPE = 900.0
ONSET = 0.01
FU = 65.0
ELASTIC = (E, NU, np.inf, 0, 0)
PLASTIC = (E, NU, FY, 0, 0)
CORNERS = np.array([0, ONSET, ONSET + (FU - FY) / SLOPE]) / YIELD_STRAIN
HARDENING = (E, NU, FY, *np.transpose([CORNERS, [0, 0, FU / FY - 1]]).ravel())
MODULI = E / (1 - NU**2) * np.array([[1, NU, 0], [NU, 1, 0], [0, 0, (1 - NU) / 2]])

SQUARE = np.array([[0.0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
SKEWED = np.array([[0.0, 0, 0], [1.3, 0.2, 0], [1.0, 1.1, 0], [-0.2, 0.7, 0]])
WARPED = SKEWED + np.outer([1, -1, 1, -1], [0, 0, 0.06])
# MacNeal and Harder's patch: four corners, then four inner nodes.
PATCH = 0.01 * np.array([[0, 0], [24, 0], [24, 12], [0, 12], [4, 2], [18, 3], [16, 8], [8, 8]])
PATCH_QUADS = [[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7], [4, 5, 6, 7]]
PATCH_AREA = 0.24 * 0.12


def unheld(points, t, steel=ELASTIC, quads=((0, 1, 2, 3),), residual=0.0, twisting=0.0):
    quads = np.array(quads)
    size = 6 * len(points)
    each = np.ones(len(quads))
    none = Ties(sparse.csr_array((0, size)), np.zeros(0))
    residual = np.outer(each, residual * np.ones(4))
    shells = Shells(quads, t * each, np.outer(each, steel), residual, twisting * each)
    return ShellModel(ShellStructure(quads, points, none, none), shells, points, np.zeros(size))


def stiffness(model):
    return model.at(0 * model.loads, None).tangent.whole.toarray()


def linear(sheet, t, steel=(E, NU)):
    return sheet.model(t, steel).first_order()[0].displacements.reshape(sheet.held.shape)


def assert_patch(t, field, energy):
    """With the corners moved by the field, the inner nodes follow it and store its energy."""
    K = stiffness(unheld(np.pad(PATCH, ((0, 0), (0, 1))), t, quads=PATCH_QUADS))
    exact = np.column_stack(np.broadcast_arrays(*field(*PATCH.T))).ravel()
    inner = np.linalg.solve(K[24:, 24:], -K[24:, :24] @ exact[:24])
    assert inner == pytest.approx(exact[24:], abs=1e-8 * abs(exact).max())
    assert exact @ K @ exact / 2 == pytest.approx(energy, rel=1e-8, abs=0)


def test_membrane_patch():
    def field(x, y):
        return 3 * x + y, 4 * x - 2 * y, 0, 0, 0, (4 - 1) / 2

    strain = np.array([3, -2, 1 + 4])
    assert_patch(0.001, field, 0.001 * PATCH_AREA * strain @ MODULI @ strain / 2)


@pytest.mark.parametrize("t", [0.001, 0.1])
def test_bending_patch(t):
    def field(x, y):
        return 0, 0, 1.5 * x**2 + 2 * x * y - y**2 / 2, 2 * x - y, -(3 * x + 2 * y), 0

    curvature = np.array([3, -1, 2 * 2])
    assert_patch(t, field, t**3 / 12 * PATCH_AREA * curvature @ MODULI @ curvature / 2)


@pytest.mark.parametrize("points", [SQUARE, SKEWED, WARPED], ids=["square", "skewed", "warped"])
def test_only_the_six_rigid_motions_are_free(points):
    K = stiffness(unheld(points, 0.1))
    values = np.linalg.eigvalsh(K)
    assert abs(values[:6]).max() < 1e-13 * values[-1] < 1e-7 * values[6]
    for axis in np.eye(3):
        turned = np.hstack([np.cross(axis, points), np.tile(axis, (4, 1))])
        assert abs(K @ turned.ravel()).max() < 1e-13 * values[-1]


def test_the_first_node_may_be_any_corner():
    first, second = (unheld(WARPED, 0.1, quads=[order]) for order in ([0, 1, 2, 3], [3, 2, 1, 0]))
    third = unheld(WARPED, 0.1, quads=[[1, 2, 3, 0]])
    assert stiffness(second) == pytest.approx(stiffness(first), abs=1e-9)
    assert stiffness(third) == pytest.approx(stiffness(first), abs=1e-9)


def test_a_folded_element_is_refused():
    with pytest.raises(ValueError, match="folded"):
        unheld(np.array([[0.0, 0, 0], [1, 0, 0], [0.1, 0.1, 0], [0, 1, 0]]), 0.1)


def rotated(points, moved, vector):
    """The same deformation after a rigid rotation."""
    turn = Rotation.from_rotvec(vector)
    moved = moved.reshape(-1, 6)
    angles = (turn * Rotation.from_rotvec(moved[:, 3:])).as_rotvec()
    return np.hstack([turn.apply(points + moved[:, :3]) - points, angles]).ravel()


@pytest.mark.parametrize("steel", [ELASTIC, HARDENING], ids=["elastic", "yielded"])
@pytest.mark.parametrize("vector", [(0.02, 0.03, -0.01), (1.2, -2.0, 1.5)], ids=["small", "large"])
def test_a_rigid_rotation_only_turns_the_forces(steel, vector):
    model = unheld(WARPED, 0.1, steel)
    moved = np.random.default_rng(1).normal(0, 0.01, 24)
    before = model.at(moved, None)
    after = model.at(rotated(WARPED, moved, vector), None)
    assert after.energy == pytest.approx(before.energy, rel=1e-10)
    forces = Rotation.from_rotvec(vector).apply(before.forces.reshape(4, 6)[:, :3])
    assert after.forces.reshape(4, 6)[:, :3] == pytest.approx(forces, abs=1e-8)


@pytest.mark.parametrize("vector", [(0, 0, 0), (0.9, -1.4, 0.6)], ids=["unturned", "turned"])
@pytest.mark.parametrize(
    ("points", "steel", "size", "more"),
    [
        (SKEWED, ELASTIC, 0.05, {}),
        (WARPED, ELASTIC, 0.05, {"twisting": 3.0}),
        (SKEWED, PLASTIC, 0.003, {}),
        (WARPED, HARDENING, 0.012, {}),
        (WARPED, PLASTIC, 0.001, {"residual": np.array([-15.0, -15, 30, 30])}),
    ],
    ids=["elastic", "warped", "plastic", "hardening", "residual stress"],
)
def test_forces_and_tangent_are_the_derivatives_of_the_energy(points, steel, size, more, vector):
    model = unheld(points, 0.2, steel, **more)
    h = 1e-7
    first, second = np.random.default_rng(2).normal(0, size, (2, 24))
    committed = model.at(first, None).state
    moved = rotated(points, first + second, vector)
    trial = model.at(moved, committed)
    assert committed.material.fields[0, YIELDED].any() == (steel is not ELASTIC)
    ahead, behind = ([model.at(moved + d, committed) for d in s * np.eye(24)] for s in (h, -h))
    pairs = list(zip(ahead, behind, strict=True))
    forces = np.array([a.energy - b.energy for a, b in pairs]) / (2 * h)
    tangent = np.array([a.forces - b.forces for a, b in pairs]) / (2 * h)
    assert trial.forces == pytest.approx(forces, abs=1e-6 * abs(forces).max())
    assert trial.tangent.whole.toarray() == pytest.approx(tangent, abs=1e-7 * abs(tangent).max())


def pulled(model, strains):
    """The stress in a unit square of unit thickness that is free to contract, at each strain."""
    moved = np.zeros(24)
    state = None
    along = [6, 12]
    across = [13, 19]
    for strain in strains:
        moved[along] = strain
        for _ in range(30):
            trial = model.at(moved, state)
            rate = trial.tangent.whole.toarray()[np.ix_(across, across)].sum()
            if abs(lateral := trial.forces[across].sum()) < 1e-9:
                break
            moved[across] -= lateral / rate
        state = trial.state
        yield trial.forces[along].sum() + model.locked_in[along].sum()


def flow_stress(plastic):
    return FY + PLATEAU * E * plastic + np.clip(SLOPE * (plastic - ONSET), 0, FU - FY)


@pytest.mark.parametrize("sign", [1, -1], ids=["tension", "compression"])
def test_uniaxial_stress_follows_the_plateau_and_hardening_to_the_tensile_strength(sign):
    plastic = np.linspace(0, 0.032, 17)
    stresses = np.append(FY / 2, flow_stress(plastic))
    strains = stresses / E + np.append(0, plastic)
    found = list(pulled(unheld(SQUARE, 1.0, HARDENING), sign * strains))
    # The element's strain is the engineering strain only to second order.
    assert found == pytest.approx(sign * stresses, rel=2e-3)


def test_steel_unloads_elastically_and_yields_again_in_reverse():
    found = list(pulled(unheld(SQUARE, 1.0, PLASTIC), YIELD_STRAIN * np.array([1, 3, 1.5, 1, 0])))
    assert found == pytest.approx(FY * np.array([1, 1, -0.5, -1, -1]), rel=1e-3)


def test_residual_stress_brings_yield_forward_and_leaves_the_squash_load():
    model = unheld(SQUARE, 1.0, (E, 0, FY, 0, 0), residual=-0.3 * FY)
    found = list(pulled(model, -YIELD_STRAIN * np.array([0, 0.6, 0.8, 2])))
    assert found == pytest.approx(-FY * np.array([0.3, 0.9, 1, 1]), rel=1e-3)


@pytest.mark.parametrize(("multiple", "share"), [(0.99, 0.99), (1.01, 1), (4, 1)])
def test_shear_yields_at_the_von_mises_stress(multiple, share):
    tau = FY / 3**0.5
    moved = np.zeros((4, 6))
    moved[:, :2] = multiple * tau / G / 2 * SQUARE[:, [1, 0]]
    forces = unheld(SQUARE, 1.0, PLASTIC).at(moved.ravel(), None).forces.reshape(4, 6)
    assert forces[2:, 0].sum() == pytest.approx(share * tau, rel=1e-3)


def cantilever(length, width, m, n):
    sheet = Sheet(lambda s, t: (length * s, width * t, 0.0), m, n)
    sheet.held[0] = True
    return sheet


def moment_at(sheet, t, steel, travel):
    model = sheet.model(t, steel)
    return next(p.load for p in Descent(model).follow(0.2) if p.travel >= travel)


def test_a_strip_reaches_its_plastic_moment_out_of_its_plane():
    # Narrow, since a wide strip is held sideways and carries 15% more.
    width = 0.02
    t = 0.1
    sheet = cantilever(0.1, width, 2, 1)
    Mp = FY * width * t**2 / 4
    sheet.held[0, :, 3] = sheet.held[0, 1, 1] = False
    sheet.loads[-1, :, 4] = Mp * along_edge(1)
    turn = 6 * 0.1 * YIELD_STRAIN / (t / 2)
    assert moment_at(sheet, t, PLASTIC, Mp * turn) == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize("deep", [2, 4])
def test_a_strip_reaches_its_plastic_moment_in_its_plane(deep):
    L = 2.0
    t = 0.1
    sheet = Sheet(lambda s, r: (2 * s, r, 0.0), 4, deep)
    sheet.held[..., 2:5] = sheet.held[0, :, 0] = sheet.held[0, deep // 2, 1] = True
    stresses = FY * np.repeat([-1, 1], deep // 2)
    sheet.loads[-1, :, 0] = t / deep * np.convolve(stresses, [0.5, 0.5])
    turn = 10 * L * YIELD_STRAIN / 0.5
    assert moment_at(sheet, t, PLASTIC, FY * t / 4 * turn) == pytest.approx(1, rel=0.02)


@pytest.mark.parametrize("t", [1.0, 0.1, 1e-2, 1e-3, 1e-4])
def test_a_cantilever_matches_timoshenko_at_any_thickness(t):
    sheet = cantilever(2.0, 1.0, 4, 2)
    sheet.loads[-1, :, 2] = along_edge(2)
    exact = 2**3 / (3 * E * t**3 / 12) + 2 / (5 / 6 * E / 2 * t)
    assert linear(sheet, t, (E, 0))[-1, 1, 2] == pytest.approx(exact, rel=1e-6)


def plate_error(count, t, distortion=0.0):
    """At the center of a simply supported unit square, under a sine load; against Mindlin."""

    def surface(s, r):
        bulge = distortion * np.sin(2 * pi * s) * np.sin(2 * pi * r)
        return s + bulge, r + bulge, 0.0

    sheet = Sheet(surface, count, count)
    sheet.held[..., [0, 1, 5]] = sheet.held[[0, -1], :, 2:4] = True
    sheet.held[:, 0, [2, 4]] = sheet.held[:, -1, [2, 4]] = True
    corners = sheet.coordinates[sheet.quads]
    shares = np.zeros(sheet.grid.size)
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])[:, 2] / 2
    np.add.at(shares, sheet.quads, areas[:, None] / 4)
    pressure = np.sin(pi * sheet.coordinates[:, :2]).prod(axis=1)
    sheet.loads[..., 2] = (shares * pressure)[sheet.grid]
    exact = 1 / (4 * pi**4 * MODULI[0, 0] * t**3 / 12) + 1 / (2 * pi**2 * 5 / 6 * G * t)
    return linear(sheet, t)[count // 2, count // 2, 2] / exact - 1


@pytest.mark.parametrize("t", [0.2, 1e-2, 1e-4])
def test_a_distorted_plate_does_not_lock(t):
    assert abs(plate_error(16, t, distortion=0.06)) < 0.01


@pytest.mark.parametrize("distortion", [0.0, 0.06])
def test_a_plate_converges_with_the_square_of_the_element_size(distortion):
    errors = np.array([plate_error(count, 1e-3, distortion) for count in (8, 16, 32)])
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("degrees", [30, 90, 135])
def test_a_kinked_strip_carries_its_moment_around_the_corner(degrees):
    c = np.cos(np.radians(degrees))
    s = np.sin(np.radians(degrees))
    t = 0.01

    def surface(a, b):
        beyond = np.maximum(2 * a - 1, 0)
        return np.minimum(2 * a, 1) + c * beyond, 0.1 * b, s * beyond

    sheet = Sheet(surface, 32, 1)
    sheet.held[0] = True
    sheet.loads[-1, :, 2] = along_edge(1)
    # By virtual work on two legs of unit length; the lever arm runs from 1 + c to c, then to 0.
    exact = (1 / 3 + c + c**2 + c**2 / 3) / (E * 0.1 * t**3 / 12) + s**2 / (E * 0.1 * t)
    assert linear(sheet, t, (E, 0))[-1, 0, 2] == pytest.approx(exact, rel=0.005)


def angle(length, m, n):
    """Two legs of unit width, along y and z from the heel."""
    return Sheet(
        lambda s, t: (length * s, np.maximum(1 - 2 * t, 0), np.maximum(2 * t - 1, 0)), m, n
    )


def test_an_angle_bends_about_its_principal_axes():
    L = 40.0
    t = 0.02
    sheet = angle(40.0, 40, 4)
    sheet.held[0] = True
    sheet.loads[-1, 2, 2] = 1.0
    strong, weak = (L**3 / (3 * E * inertia) for inertia in (t / 3, t / 12))
    exact = (weak - strong) / 2, (weak + strong) / 2
    assert linear(sheet, t, (E, 0))[-1, 2, 1:3] == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("t", [0.03, 0.003])
def test_an_angle_twists_as_two_thin_plates(t):
    """The legs share their nodes' rotations, so one's drilling must not stiffen the other."""
    L = 40.0
    sheet = angle(40.0, 40, 8)
    sheet.held[0] = True
    sheet.loads[-1, 4, 3] = 1.0
    twist = linear(sheet, t)[:, 4, 3]
    assert (twist[30] - twist[10]) / (L / 2) == pytest.approx(1 / (G * 2 * t**3 / 3), rel=0.01)
