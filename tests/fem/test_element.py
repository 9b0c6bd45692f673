"""The beam element against exact kinematics, statics and theory's rates of convergence."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import E, G, held
from scipy.spatial.transform import Rotation

from fem.arrays import UY
from fem.beam.element import Factors
from fem.beam.forces import at_points
from fem.beam.geometric import geometric_stiffness
from fem.beam.statics import first_order, geometric_matrix
from fem.beam.structure import Stiffness
from fem.solvers.buckling import lowest_modes
from meshing.attachments import MOVEMENTS, LineLoad, PointLoad, Restraint
from meshing.beam.line import BeamLine
from meshing.beam.loads import mesh_loads
from meshing.member import MemberGeometry, Outline, Profile, Segment

L = 120.0
PLAIN = Profile(Outline(8, 0.5, 8, 0.5, 18, 0.3))
DEEP = Profile(Outline(9, 0.6, 6, 0.4, 30, 0.25))
SHALLOW = Profile(Outline(7, 0.6, 6, 0.4, 14, 0.25))
TURNED = Rotation.from_rotvec([0.7, -1.1, 0.4]).as_matrix()
TIP = dict(zip(MOVEMENTS, [-3.0, -2.0, 0.7, 11.0, 90.0, -40.0, 0.0], strict=True))


def line_of(start, end, straight, elements, axes=None):
    member = MemberGeometry((Segment(L, start, end, straight),), E, G)
    x = np.linspace(0, L, elements + 1)
    return BeamLine(member, x[[0, -1]], x, axes=np.eye(3) if axes is None else axes)


def cantilever(line, loads):
    root = [Restraint(movement, 0.0, "centroid", np.inf) for movement in MOVEMENTS]
    structure = held(line, root)
    return structure, first_order(structure, mesh_loads(line, loads), Stiffness())


def tip_loads():
    return [PointLoad(movement, L, "centroid", value) for movement, value in TIP.items()]


def rigid_rotation(line, angle):
    moves = np.zeros((len(line.x), 7))
    moves[:, :3] = np.cross(angle, line.x[:, None] * line.axes[0])
    moves[:, 3:6] = angle
    return moves.ravel()


@pytest.mark.parametrize("straight", ["top", "bottom", "centroid"])
def test_a_tapered_element_has_exactly_six_strain_free_movements(straight):
    line = line_of(DEEP, SHALLOW, straight, 1, TURNED)
    stiffness = line.beams.stiffness(Factors())[0]
    size = np.sqrt(stiffness.diagonal())
    assert np.count_nonzero(np.linalg.eigvalsh(stiffness / size / size[:, None]) < 1e-11) == 6
    turned = rigid_rotation(line, np.array([0.3, -0.5, 0.8]))
    assert abs(stiffness @ turned / size).max() < 1e-11 * abs(turned * size).max()


@pytest.mark.parametrize("straight", ["top", "centroid"])
def test_a_rigid_rotation_carries_the_end_forces_with_it(straight):
    line = line_of(DEEP, SHALLOW, straight, 1, TURNED)
    _, state = cantilever(line, tip_loads())
    ends = (line.beams.stiffness(Factors())[0] @ state.displacements).reshape(2, 7)
    angle = np.array([0.3, -0.5, 0.8])
    geometric = geometric_stiffness(line.beams, state.forces, 0.0)[0]
    change = (geometric @ rigid_rotation(line, angle)).reshape(2, 7)
    # The geometric stiffness takes the axis as inextensible, so it has no axial rows.
    across = line.axes[1:].T
    assert change[:, :3] @ across == pytest.approx(np.cross(angle, ends[:, :3]) @ across, abs=1e-6)
    # Moments conjugate to a rotation vector turn by half the angle.
    assert change[:, 3:6] == pytest.approx(np.cross(angle, ends[:, 3:6]) / 2, abs=1e-6)


def test_the_geometric_stiffness_is_the_second_derivative_of_the_exact_work():
    line = line_of(PLAIN, PLAIN, "centroid", 1)
    beams = line.beams
    forces = cantilever(line, tip_loads())[1].forces
    direction = np.random.default_rng(1).standard_normal((1, 14)) * np.tile(
        [0, 30, 30, 1, 1, 1, 0.03], 2
    )

    def work(amount):
        f = type(beams.fields)._make(at_points(x, amount * direction)[0] for x in beams.fields)
        angle = np.array([f.twist, -f.w1, f.v1]).T
        rate = np.array([f.twist1, -f.w2, f.v2]).T
        ahead, behind = (Rotation.from_rotvec(angle + step * rate) for step in (1e-2, -1e-2))
        curvature = (behind.inv() * ahead).as_rotvec() / 2e-2
        stretch = Rotation.from_rotvec(angle).inv().apply(np.array([1 + f.u1, f.v1, f.w1]).T)
        force, moment = (np.array(part)[:, 0].T for part in (forces[:3], forces[3:6]))
        s = beams.section
        wagner = forces.N * (s.Ix + s.Iy) / s.A * f.twist1**2 / 2
        density = (force * (stretch - [1, 0, 0]) + moment * curvature).sum(axis=1) + wagner
        return (beams.weights * density).sum()

    second = (work(1e-3) - 2 * work(0.0) + work(-1e-3)) / 1e-6
    form = direction[0] @ geometric_stiffness(beams, forces, 0.0)[0] @ direction[0]
    assert form == pytest.approx(second, rel=1e-5)


def test_a_link_follows_its_point_through_a_finite_rotation():
    line = line_of(PLAIN, PLAIN, "centroid", 1, TURNED)
    angle = 1e-3 * (np.array([1.0, 0.6, 0.0]) @ line.axes)
    arm = 5.0 * line.axes[1]
    moved = Rotation.from_rotvec(angle).apply(arm) - arm
    for movement, axis in zip(("axial", "vertical", "lateral"), line.axes, strict=True):
        link = line.links(movement, np.array([0]), 5.0)
        model = (
            link.movement(rigid_rotation(line, angle))[0] + angle @ link.curvature[0] @ angle / 2
        )
        assert model == pytest.approx(moved @ axis, abs=5e-9)


def test_forces_and_reactions_balance_the_loads():
    line = line_of(DEEP, SHALLOW, "top", 3, TURNED)
    loads = [LineLoad(0.0, L, "top", (-0.1, -0.4)), PointLoad("lateral", L, "top", 0.7)]
    _, state = cantilever(line, loads)
    reactions = dict(zip(MOVEMENTS, state.reactions, strict=True))
    assert reactions["vertical"] == pytest.approx(0.25 * L)
    assert reactions["lateral"] == pytest.approx(-0.7)
    assert reactions["twist"] == pytest.approx(0.7 * line.cuts.section.centroid[0, 0])
    left = L - line.points
    assert state.forces.moment == pytest.approx(-0.2 * left**2 + 0.3 / L * left**3 / 6, abs=1e-6)
    assert state.forces.My == pytest.approx(-0.7 * left, abs=1e-6)


def test_a_tapered_cantilever_deflects_as_virtual_work_says():
    line = line_of(DEEP, SHALLOW, "bottom", 24)
    _, state = cantilever(line, [PointLoad("vertical", L, "top", 1.0)])
    x = np.linspace(0, L, 4001)
    exact = np.trapezoid((L - x) ** 2 / (E * line.member.cuts(x[None]).section.Ix[0]), x)
    assert line.local(state.displacements)[-1, UY] == pytest.approx(exact, rel=1e-5)


def test_shear_deformation_adds_its_closed_form():
    line = replace(line_of(PLAIN, PLAIN, "centroid", 2), shear_deformation=True)
    _, state = cantilever(line, [PointLoad("vertical", L, "top", 1.0)])
    exact = L**3 / (3 * E * line.cuts.section.Ix[0, 0]) + L / (G * 19 * 0.3)
    assert line.local(state.displacements)[-1, UY] == pytest.approx(exact)


def buckling_load(line, loads):
    structure, state = cantilever(line, loads)
    matrices = structure.elastic_matrix(Stiffness()), geometric_matrix(structure, state)
    return lowest_modes(*matrices, 1, 1.0, 1e9).values[0]


def test_the_euler_load_converges_with_the_fourth_power():
    lines = [line_of(PLAIN, PLAIN, "centroid", n) for n in (2, 4, 8)]
    euler = np.pi**2 * E * lines[0].cuts.section.Iy[0, 0] / (2 * L) ** 2
    errors = [
        buckling_load(line, [PointLoad("axial", L, "centroid", -1.0)]) - euler for line in lines
    ]
    assert -np.diff(np.log2(errors)) == pytest.approx([4, 4], abs=0.1)


def test_a_tapered_beam_converges_with_the_fourth_power():
    load = [PointLoad("vertical", L, "top", -1.0)]
    values = [buckling_load(line_of(DEEP, SHALLOW, "top", n), load) for n in (4, 8, 16, 32)]
    assert -np.diff(np.log2(abs(np.diff(values)))) == pytest.approx([4, 4], abs=0.4)
