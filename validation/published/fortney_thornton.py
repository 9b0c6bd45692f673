"""The chevron effect: Example 1 of Fortney and Thornton (2017), from a transcription."""

import math
from collections.abc import Iterator
from typing import Any

import bracing
from validation.comparison import Comparison

TOLERANCE = 0.01
# V and H on the top gusset, the same on the bottom one, and the largest shear and moment.
_CASES = {
    "Buckling": ((151, 285), (-187, -531), 307, 3780),
    "Post-buckling": ((197.9, 238.1), (-307.5, -410.5), 245, 9130),
}


def pair(side: str, V: float, H: float, **keys: Any) -> list[dict[str, Any]]:
    """Two braces at 45° whose forces on the beam add up to V and H."""
    sense, angles = (1, (45, 135)) if side == "top" else (-1, (225, 315))
    forces = (sense * (V + H) / math.sqrt(2), sense * (V - H) / math.sqrt(2))
    return [{"angle": a, "force": force, **keys} for a, force in zip(angles, forces, strict=True)]


def comparisons() -> Iterator[Comparison]:
    for case, (top, bottom, shear, moment) in _CASES.items():
        plate = {"length": 56, "height": 22, "thickness": 0.875}
        model = bracing.Chevron(
            units="kip-in",
            steel={"Fy": 50},
            # The example takes eb = 10.5, so the beam is 21 in deep.
            beam={"span": 336, "section": {"flanges": [12.5, 1], "web": [19, 0.75]}},
            gusset=[
                plate | {"side": side, "brace": pair(side, *forces, width=7, connection_length=12)}
                for side, forces in (("top", top), ("bottom", bottom))
            ],
        )
        result = bracing.check(model, ["chevron-effect"])[0].to_dict()
        yield Comparison(f"{case}: largest shear", shear, result["max_shear"], TOLERANCE)
        yield Comparison(f"{case}: largest moment", moment, result["max_moment"], TOLERANCE)
