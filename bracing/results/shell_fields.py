"""The shell methods' mesh and fields, for pictures and for export."""

from dataclasses import dataclass

from fem.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class ShellFrame:
    """A load step, or a mode with the stresses of the applied loads. Fields are by element."""

    load_ratio: float
    displacement: Floats
    von_mises: Floats
    yielded: Floats
    plastic_strain: Floats


@dataclass(frozen=True, eq=False)
class ShellFields:
    """`points` include the imperfection. `frames[governing]` is the limit, or the lowest mode."""

    flange_elements: int
    web_elements: int
    element_length: float
    points: Floats
    quads: Integers
    part: Integers
    parts: tuple[str, ...]
    thickness: Floats
    residual_stress: Floats
    frames: tuple[ShellFrame, ...]
    governing: int

    def summary(self) -> dict[str, float]:
        sizes = ("flange_elements", "web_elements", "element_length")
        return {name: getattr(self, name) for name in sizes} | {"nodes": len(self.points)}
