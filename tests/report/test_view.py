"""The 3D view."""

import sys
from functools import cache

import numpy as np
import pytest
from helpers import command, unavailable
from matplotlib.image import imread
from scipy.spatial.transform import Rotation

import bracing
from bracing.report.snapshot import Choice, NoRendering, snapshot
from bracing.structure import structure_of
from meshing.export import surface


@cache
def girder(method="inba"):
    return bracing.check(bracing.example("roof-girder"), [method])[0]


@pytest.fixture(scope="module")
def rendering():
    try:
        snapshot(girder())
    except NoRendering as reason:
        unavailable(str(reason))


def test_the_surface_has_the_real_plates_and_twists_and_warps_them():
    x = np.array([[0.0]])
    cuts = structure_of(girder().model).line.geometry.cuts(x)
    points = surface.outline(x, cuts)
    y = points[0, :, 1]
    z = points[0, :, 2]
    assert abs(y @ np.roll(z, 1) - z @ np.roll(y, 1)) / 2 == pytest.approx(8.076)

    def moved(**values):
        move = surface.Displacement(
            *(np.array([values.get(n, 0.0)]) for n in surface.Displacement._fields)
        )
        return surface.displaced(points, cuts.section.shear_center, move)[0]

    assert moved(twist=0.5) == pytest.approx(Rotation.from_rotvec([0.5, 0, 0]).apply(points[0]))
    assert moved(warping=1e-3)[:, 0] == pytest.approx(-1e-3 * y * z)


@pytest.mark.slow
@pytest.mark.usefixtures("rendering")
def test_a_screenshot_needs_no_screen_and_the_girder_fills_it(tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    path = tmp_path / "shape.png"
    girder = ("--example", "roof-girder", "--method", "inba")
    assert command("view", *girder, "--screenshot", path).returncode == 0
    red, green, blue = np.moveaxis(imread(path)[..., :3], -1, 0)
    close_up = slice(len(red) // 2, None)
    assert (red - green > 0.25)[close_up].sum() > 2000
    assert (blue - green > 0.15)[close_up].sum() > 2000
    assert ((green < 0.9)[: len(red) // 2].sum(axis=0) > 40).mean() > 0.6


@pytest.mark.usefixtures("rendering")
def test_keys_step_through_the_modes_and_change_the_color():
    from bracing.report.scene import own_plotter

    scene = own_plotter(girder(), Choice(1, "lateral"), off_screen=True)
    scene.bind_keys()
    plotter = scene.plotter

    def press(key):
        plotter.iren.interactor.SetKeySym(key)
        plotter.iren.interactor.InvokeEvent("KeyPressEvent")
        return plotter.actors["caption"].GetText(2)

    first = np.array(plotter.actors["member"].bounds)
    assert "mode 2 of 5" in press("Right")
    assert not np.allclose(plotter.actors["member"].bounds, first)
    assert ["mode 1" in press("Left"), "mode 5" in press("Left")] == [True, True]
    press("c")
    assert list(plotter.scalar_bars.keys()) == ["Stiffness reduction"]
    plotter.close()


@pytest.mark.usefixtures("rendering")
def test_a_result_draws_into_the_callers_plotter():
    import pyvista

    plotter = pyvista.Plotter(off_screen=True)
    girder().view(plotter=plotter, mode=2)
    assert plotter.actors["member"].bounds[1] == pytest.approx(840, abs=5)
    plotter.close()


@pytest.mark.parametrize(
    ("method", "keys", "words"),
    [
        ("inba", {"mode": 9}, "mode = 9: give 1 to 5"),
        ("inba", {"color": "rainbow"}, "lateral, reduction"),
        ("inba", {"color": "stress"}, "has no shells"),
        ("inba", {"step": 2}, "keeps no load steps"),
        ("elastic", {"color": "reduction"}, "reduces no stiffness"),
        ("inba", {}, "--screenshot"),
    ],
)
def test_an_impossible_view_is_explained(method, keys, words, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr("os.environ", {})
    with pytest.raises(bracing.InputError, match=words):
        girder(method).view(**keys)


@pytest.mark.usefixtures("rendering")
def test_a_failed_shape_shows_its_yielded_zones():
    import pyvista

    model = bracing.example("braced-column", {"imperfection.pattern": "mode"})
    plotter = pyvista.Plotter(off_screen=True)
    bracing.check(model, ["appendix-1.3-beam"])[0].view(plotter=plotter)
    assert list(plotter.scalar_bars.keys()) == ["Yielded share"]
    plotter.close()
    plates = np.array([[1.0, 1.0], [2.0, 2.0], [3.0, 3.0]])
    x = np.array([[0.0, 1.0]])
    points = surface.outline(x, structure_of(model).line.geometry.cuts(x)).reshape(-1, 3)
    heights = points[surface.quadrilaterals(2), 1].mean(axis=1)
    assert surface.by_face(plates) == pytest.approx(2 - np.sign(heights.round(6)))


@pytest.mark.usefixtures("rendering")
def test_a_slider_moves_through_the_shells_load_steps_in_every_color():
    from test_export import beam

    from bracing.report.scene import own_plotter

    result = beam()["appendix-1.3-shell"]
    scene = own_plotter(result, Choice(1, "stress"), off_screen=True)
    scene.bind_keys()
    plotter = scene.plotter
    (slider,) = getattr(scene.plotter, "widgets", scene.plotter).slider_widgets
    assert "(the limit)" in plotter.actors["caption"].GetText(2)
    slider.GetRepresentation().SetValue(0.2)
    slider.InvokeEvent("InteractionEvent")
    assert "step 0 of" in plotter.actors["caption"].GetText(2)
    assert plotter.actors["member"].bounds[5] == pytest.approx(result.shell.points[:, 2].max())
    titles = []
    for _ in range(4):
        scene.next_color()
        titles += plotter.scalar_bars.keys()
    assert [title.split()[0] for title in titles] == ["Yielded", "Residual", "Lateral", "Von"]
    plotter.close()
    with pytest.raises(bracing.InputError, match="step = 99: give 0 to"):
        result.view(step=99)
