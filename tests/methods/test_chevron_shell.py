"""The chevron's shells: the mesh, equilibrium, convergence, and what the braces restrain."""

import builtins
import math
import os
from functools import cache

import meshio
import numpy as np
import pytest
from helpers import program
from test_chevron_hand import HSS, joint

import bracing
from bracing.methods.chevron.shell_buckling import shell_mesh
from bracing.structure.chevron.geometry import Connection
from validation.peers import chevron_calculix

SHELL = "chevron-shell"
BUCKLING = "shell-buckling"
COARSE = {"element_length": 2, "flange_elements": 4, "web_elements": 6, "modes": 1}
BRACED = {"type": "torsional", "at": 120, "stiffness": "rigid"}


def coarse(*braces, **keys):
    return joint(*braces, **({"analysis": COARSE} | keys))


@cache
def crowded():
    """Off center and offset, with unequal angles, gravity, stiffeners, a doubler and a brace."""
    model = coarse(
        {"force": 150, "angle": 230},
        {"force": -90, "angle": 320},
        {"offset": 2, "length": 52, "weld": 0.25},
        beam={"section": "W18x50", "span": 200, "work_point": 90, "left_share": 0.8},
        load=[{"type": "uniform", "down": 0.1}, {"type": "point", "at": 150, "down": 5}],
        stiffener={"at": [66, 100], "width": 3, "thickness": 0.375, "sides": 2},
        doubler={"thickness": 0.25, "from": 70, "to": 110},
        brace=BRACED | {"at": 90},
    )
    return bracing.compare(model)


def test_the_mesh_conforms_and_covers_the_gusset():
    mesh = shell_mesh(Connection(crowded().model))
    (gusset,) = mesh.gussets
    assert len(np.unique(mesh.coordinates.round(6), axis=0)) == len(mesh.coordinates)
    corners = mesh.coordinates[mesh.quads[gusset.elements]]
    turns = np.cross(np.roll(corners, -1, 1) - corners, np.roll(corners, 1, 1) - corners)[..., 2]
    assert (turns * np.sign(turns.sum()) > 0).all()
    assert abs(turns.sum()) / 4 == pytest.approx(52 * 16)
    sides = np.sort(np.stack([mesh.quads, np.roll(mesh.quads, 1, 1)], -1).reshape(-1, 2))
    pairs, counts = np.unique(sides, axis=0, return_counts=True)
    assert (counts[np.isin(pairs, gusset.edge).all(axis=1)] == 2).all()


@pytest.mark.parametrize("method", [BUCKLING, SHELL])
def test_cuts_and_interface_forces_are_those_of_statics(method):
    hand = crowded()["chevron-effect"]
    shells = crowded()[method]
    assert shells.imbalance < 0.005
    for key in ("horizontal", "vertical", "moment"):
        own, expected = (getattr(result.interfaces[0], key) for result in (shells, hand))
        assert own == pytest.approx(expected, rel=0.005)
    x = np.array(shells.stations.x)
    outside = (x < 66) | ((x > 118) & (abs(x - 150) > 4))
    # On the deflected beam the horizontal force shifts the reactions, and adds to the moment.
    for name in ("axial", "shear", "moment")[: 3 if method == BUCKLING else 2]:
        expected = np.interp(x, hand.stations.x, getattr(hand.stations, name))
        error = abs(getattr(shells.stations, name) - expected)[outside]
        assert error.max() < 0.005 * (abs(expected).max() if method == BUCKLING else 150), name
    assert 0 < shells.gusset_share < 1


@pytest.mark.slow
def test_the_stress_ratios_converge():
    usual, finer = (
        bracing.check(joint(analysis=COARSE | {"element_length": size}), [BUCKLING])[0]
        for size in (2 / 3, 1 / 3)
    )
    assert usual.interfaces[0].stress_ratios == pytest.approx(
        finer.interfaces[0].stress_ratios, rel=0.05
    )
    # A linear stress would peak at twice its mean.
    assert all(1.2 < ratio < 3 for ratio in finer.interfaces[0].stress_ratios)


def test_a_half_that_carries_nothing_has_no_ratio():
    # V/Lg = 4·M/Lg² leaves the right half without load.
    H = 200
    V = 4 * 200 * 9 / 48
    model = coarse({"force": (H + V) / math.sqrt(2)}, {"force": (V - H) / math.sqrt(2)})
    left, right = bracing.check(model, [BUCKLING])[0].interfaces[0].stress_ratios
    assert (left > 1, right) == (True, None)


def test_a_strip_buckles_as_the_column_that_its_restraint_makes():
    def strip(restraint):
        brace = {"angle": 90, "force": -1, "width": 5, "connection_length": 1, "clearance": 28}
        plate = {"side": "top", "length": 6, "height": 29.5, "thickness": 0.125}
        plate["brace"] = brace | {"restraint": restraint}
        keys = {"beam": {"section": "W14x211", "span": 40}, "gusset": plate, "steel": {"Fy": 50}}
        model = bracing.Chevron(units="kip-in", analysis=COARSE | {"element_length": 0.5}, **keys)
        found = bracing.check(model, [BUCKLING])[0]
        assert found.modes[0].kind == "gusset"
        return found.load_ratio

    # The flange's outer half, of 0.78, adds to the length.
    euler = math.pi**2 * 29e3 * 6 * 0.125**3 / 12 / 28.8**2
    found = [strip(restraint) / euler for restraint in ("free", "guided", "held")]
    assert found == pytest.approx([0.25, 1, 4], rel=0.08)


def test_a_joint_that_fails_first_reports_only_what_it_carried():
    model = coarse({"force": 700}, {"force": -700}, {"thickness": 1}, brace=BRACED)
    found = bracing.check(model, [SHELL])[0]
    assert (found.adequate, found.load_ratio < 0.9) == (False, True)
    assert found.reported_at == pytest.approx(found.load_ratio)
    H = found.load_ratio * 700 * math.sqrt(2)
    assert abs(found.interfaces[0].horizontal) == pytest.approx(H, rel=0.005)
    assert any("reach only" in warning for warning in found.warnings)


def test_a_thin_gusset_fails_by_buckling():
    model = coarse({"force": 40}, {"force": -40}, {"thickness": 0.16}, brace=BRACED)
    buckling, found = bracing.check(model, [BUCKLING, SHELL])
    assert buckling.modes[0].kind == "gusset"
    assert "bottom gusset" in found.governs
    assert found.curves.load_ratio[-1] < found.load_ratio


@pytest.mark.slow
def test_calculix_runs_the_deck_and_agrees():
    program("ccx")
    model = coarse({"force": 150}, {"force": -60}, beam={"section": "W18x50", "span": 120})
    rows = chevron_calculix.deflections(chevron_calculix.followed(model))
    assert [row for row in rows if row.missed] == []


def test_export_has_the_gusset_and_the_welds(tmp_path):
    crowded()[SHELL].export(tmp_path / "a.msh")
    assert "bottom gusset" in meshio.read(tmp_path / "a.msh").field_data
    assert "check the welds" in crowded()[SHELL].export(tmp_path / "a.inp")[-1]
    crowded().export(tmp_path / "a.csv", table="welds")
    assert (tmp_path / "a.csv").read_text().startswith("method,combination,side,x,normal")


def test_without_gmshs_libraries_the_hand_methods_run_and_the_remedy_is_named(monkeypatch):
    usual = builtins.__import__

    def failing(name, *rest, **keys):
        if name == "gmsh":
            raise OSError("libGLU.so.1: cannot open shared object file")
        return usual(name, *rest, **keys)

    monkeypatch.setattr(builtins, "__import__", failing)
    results = bracing.compare(joint(HSS, HSS))
    assert len(results) == 12
    assert all("libglu1-mesa" in reason for _, reason in results.skipped)
    with pytest.raises(bracing.InputError, match=r"libGLU\.so\.1"):
        bracing.check(joint(), [SHELL])


def test_too_fine_a_mesh_is_refused():
    with pytest.raises(bracing.InputError, match=r"element_length = 0.01 makes .* GB"):
        bracing.check(joint(analysis={"element_length": 0.01}), [SHELL])


def test_after_meshing_a_closed_pipe_is_still_only_an_error():
    shell_mesh(Connection(coarse()))
    reading, writing = os.pipe()
    os.close(reading)
    with pytest.raises(OSError, match=r"[Pp]ipe|argument"):
        os.write(writing, b"x")
    os.close(writing)
