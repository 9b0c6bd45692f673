"""Six chevron joints beside the solid models of Hadad and Fortney (2020), Tables 2 and 7.

The brace forces, the gussets' sizes and the connections are inferred, so the shells are reported
and not judged. `python -m validation.published.hadad_fortney` runs them, and halves one mesh.
"""

import math
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

import bracing
from bracing.model import shapes
from validation.comparison import Comparison
from validation.published.fortney_thornton import pair

BY_HAND = 0.01
HALVED = 0.05
_WIDTH = 5.0  # an HSS5x5x5/16 gives the inferred tension of 340 kip


class Joint(NamedTuple):
    beam: str
    gussets: int
    thickness: float
    clearance: float
    H: float
    V: float
    length: float
    by_hand: tuple[float, float]
    solid: tuple[float, float]
    ratios: tuple[float, float]  # the least and the largest


JOINTS = {
    "M1": Joint("W14x26", 1, 3 / 8, 2, 281, 0, 41.8, (93.4, 244), (79.4, 256), (1.74, 1.89)),
    "M1 L": Joint("W12x26", 1, 1 / 2, 8, 281, 0, 51.6, (66.4, 214), (52.2, 219), (2.13, 3.87)),
    "M2": Joint("W18x65", 2, 3 / 8, 2, 281, 0, 45.8, (226, 651), (183, 228), (1.93, 2.01)),
    "M2 L": Joint("W16x50", 2, 1 / 2, 8, 281, 0, 55.5, (165, 577), (126, 88.6), (2.16, 2.33)),
    "M3": Joint("W30x108", 1, 7 / 16, 2, 368, 113.4, 65, (169, 8130), (147, 6720), (2.10, 2.61)),
    "M3 Pst": Joint(
        "W30x108", 1, 7 / 16, 2, 282, 198.2, 65, (132, 13600), (123, 11800), (1.79, 1.99)
    ),
}


def model(joint: Joint, **keys: Any) -> bracing.Chevron:
    """Each connection fills the room between its clearance and the gusset's side.

    The paper's steel has its nominal values, no residual stress, and no buckling out of plane.
    """
    root = math.sqrt(2)
    room = joint.length / 2 - shapes.find(joint.beam).d / 2 - joint.clearance - root * _WIDTH
    lap = {"width": _WIDTH, "connection_length": 0.999 * root * room, "clearance": joint.clearance}
    plate = {"length": joint.length, "thickness": joint.thickness}
    plate["height"] = joint.clearance + room + _WIDTH / root
    forces = {"top": (joint.V, joint.H), "bottom": (-joint.V, -joint.H)}
    return bracing.Chevron(
        units="kip-in",
        steel={"Fy": 50 / 0.9, "E": 29_000 / 0.9},
        beam={"span": 300, "section": joint.beam},
        gusset=[
            plate | {"side": side, "brace": pair(side, *forces[side], **lap, restraint="held")}
            for side in ("bottom", "top")[: joint.gussets]
        ],
        brace=[
            {"type": "continuous-lateral", "height": height, "stiffness": "rigid"}
            for height in ("top", "bottom")
        ],
        residual_stress={"scale": 0},
        **keys,
    )


def result(chevron: bracing.Chevron, method: str) -> dict[str, Any]:
    return bracing.check(chevron, [method])[0].to_dict()


def stress_ratios(figures: dict[str, Any]) -> list[float]:
    return [
        ratio
        for interface in figures["interfaces"]
        for ratio in interface["stress_ratios"]
        if ratio
    ]


def comparisons() -> Iterator[Comparison]:
    """By hand. These only show that the inferred inputs are consistent."""
    for name, joint in JOINTS.items():
        figures = result(model(joint), "chevron-effect")
        for what, published in zip(("shear", "moment"), joint.by_hand, strict=True):
            # The inferred H and Lg give 2·H·eb/Lg = 129.3 for that shear, so it is only reported.
            allowed = None if (name, what) == ("M3 Pst", "shear") else BY_HAND
            yield Comparison(f"{name}: by hand, {what}", published, figures[f"max_{what}"], allowed)


def shells() -> Iterator[Comparison]:
    for name, joint in JOINTS.items():
        figures = result(model(joint), "chevron-shell")
        if figures["reported_at"] < 1:
            name += f" (at {figures['reported_at']:.3f})"
        for what, published in zip(("shear", "moment"), joint.solid, strict=True):
            yield Comparison(f"{name}: shells, {what}", published, figures[f"max_{what}"], None)
        for pick, published in zip((min, max), joint.ratios, strict=True):
            computed = pick(stress_ratios(figures))
            yield Comparison(f"{name}: {pick.__name__} stress ratio", published, computed, None)
    usual = result(bracing.example("chevron"), "chevron-shell")
    half = {"analysis.element_length": usual["shell"]["element_length"] / 2}
    finer = result(bracing.example("chevron", half), "chevron-shell")
    for coarse, fine in zip(stress_ratios(usual), stress_ratios(finer), strict=True):
        yield Comparison(
            "The example: a stress ratio, beside half the mesh size", fine, coarse, HALVED
        )
    for key in ("max_shear", "load_ratio"):
        yield Comparison(f"The example: {key}, the same", finer[key], usual[key], None)


if __name__ == "__main__":
    from validation.__main__ import print_and_judge

    sys.exit(print_and_judge(__doc__, shells()))
