"""What the methods return for a frame. All numbers are in the model's units."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from bracing.model.frame import Frame
from bracing.results.result import Result, Results, finite
from fem.arrays import Floats, Integers

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class MemberResult(NamedTuple):
    """The largest values under the applied loads, over the directions of the notional loads.

    `axial` is positive in compression, and the rest are magnitudes. `unity` is NaN for a member
    that is not checked, and `ratios` are its axial, major and minor terms where it is largest.
    """

    name: str
    axial: float
    max_moment: float
    max_minor_moment: float
    max_shear: float
    unity: float
    shear_unity: float
    at: float
    ratios: tuple[float, ...]
    governs: str
    K: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Story:
    """One story in one direction. Drifts are at the method's stiffness and α times the loads."""

    bottom: float
    top: float
    direction: str
    load: float
    notional_load: float
    first_order_drift: float
    drift: float
    drift_ratio: float
    B2: float
    B3: float
    stability_coefficient: float


@dataclass(frozen=True, eq=False)
class Shapes:
    """For pictures: by (cell, point), each cell's member, the positions on it and the moment.

    `moves` has, for each mode or deflected shape, the movement and the twist at those points.
    """

    owner: Integers
    x: Floats
    moment: Floats
    moves: tuple[Floats, ...]


@dataclass(frozen=True, kw_only=True)
class FrameResult(Result):
    """`members` is empty if the frame cannot stand under the combination."""

    model: Frame = field(repr=False)  # type: ignore[assignment]
    members: tuple[MemberResult, ...] = field(default=(), repr=False)
    stories: tuple[Story, ...] = field(default=(), repr=False)
    permitted: bool = field(default=True, repr=False)
    stable: bool = field(default=True, repr=False)
    shapes: Shapes | None = field(default=None, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        members = [member._asdict() | {"K": dict(member.K)} for member in self.members]
        own = {"members": members, "stories": [vars(story) for story in self.stories]}
        return (
            super().to_dict() | finite(own) | {"permitted": self.permitted, "stable": self.stable}
        )

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the frame with its moments."""
        from bracing.report.frames.diagrams import moments

        return moments(self, figure)

    def alone(self) -> "FrameResults":
        return FrameResults(self.model, (self,))


@dataclass(frozen=True)
class FrameResults(Results):
    model: Frame = field(repr=False)  # type: ignore[assignment]

    @property
    def own(self) -> list[FrameResult]:
        return [result for result in self if isinstance(result, FrameResult)]

    @property
    def governing(self) -> Result:
        """The historical rules decide only if AISC 360 does not."""
        modern = tuple(result for result in self if result.method != "plastic")
        judged = any(result.adequate is not None for result in modern)
        return Results(self[0].model, modern if judged else self.results).governing

    @property
    def differences(self) -> str:
        return ""

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the frame with the moments of the governing result, or that method's own plot."""
        return self.governing.plot(figure)
