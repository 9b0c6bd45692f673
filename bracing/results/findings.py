"""What a method found, as a kind with figures. `bracing.report` has the words for each kind."""

from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from typing import Any, NamedTuple, TypeAlias

from bracing.structure.line import Place

# What ends a path before its limit. A member that has turned this far has failed, whatever it
# carries; and this plastic strain is the limit of EN 1993-1-5, Annex C.
MOST_ROTATION = 0.75  # radians
MOST_STRAIN = 0.05
_BOUNDS = ("buckling", "rotation", "torsion", "cable", "strain")

Figures: TypeAlias = tuple[tuple[str, Any], ...]


class Verdict(StrEnum):
    ADEQUATE = "adequate"
    IN_PLANE = "adequate in plane"
    NOT_ADEQUATE = "not adequate"
    INCOMPLETE = "incomplete"
    NONE = "no design check"

    @property
    def adequate(self) -> bool | None:
        if self in (Verdict.INCOMPLETE, Verdict.NONE):
            return None
        return self is not Verdict.NOT_ADEQUATE


class State(StrEnum):
    """The limit states. `bracing.checks.registry` says when each applies."""

    STRENGTH = "strength"
    OUT_OF_PLANE = "out-of-plane buckling"
    SECOND_ORDER = "second-order forces"
    BRACING = "assumed bracing"
    BRACING_MEMBERS = "members that brace"
    BEAM_COLUMN = "beam-column"
    SHEAR = "shear"
    TORSION = "torsion"
    PROPORTIONS = "proportions"
    ELSEWHERE = "designed elsewhere"
    BRACE_STRENGTH = "brace strength"
    JOINTS_HELD = "joints held out of plane"
    HINGE_BRACES = "braces at hinges"
    CONCENTRATED = "concentrated forces"
    COLUMN_BELOW = "column below"
    ROLL = "roll"
    LARGE_TWIST = "large twist"
    WORST_IMPERFECTION = "worst imperfection"
    HARDENING = "strength without hardening"
    DISTORTION = "web distortion"
    CONNECTIONS = "connections"
    RUPTURE = "rupture"
    DEFLECTION = "deflection"
    DRIFT = "drift"
    FATIGUE = "ponding and fatigue"
    SERVICE_ONLY = "strength under no combination"
    SEISMIC_DESIGN = "seismic design"
    # Of a chevron.
    GUSSET = "gusset"
    GUSSET_SHEAR = "shear within the gusset"
    GUSSET_EDGES = "gusset edges"
    WELD = "weld"
    DIAGONALS = "diagonals"
    GUSSET_HINGE = "gusset hinge"
    BEAM_ENDS = "beam ends"
    SEISMIC = "seismic detailing"


class Gap(NamedTuple):
    """A limit state that applies to these members, braces or gussets, and was not checked.

    One that `limits` the verdict makes it "incomplete" or "adequate in plane".
    """

    limit_state: State
    members: tuple[str, ...] = ()
    limits: bool = False


class Difference(StrEnum):
    """Why `inba` differs from Chapters E, F and H by hand."""

    NONE = "none"
    RESTRAINT = "restraint by other lengths"
    TENSION = "tension"
    LOW_LOAD = "steadying load"
    INTERACTION = "interaction"
    GRADIENT = "moment gradient"
    TWIST = "twist"
    HIGH_LOAD = "tipping load"
    YIELDING = "yielding"
    SOFT_RESTRAINT = "soft restraint"


class Cause(Enum):
    """What sets a load ratio, or why there is none."""

    LATERAL_TORSIONAL = auto()
    MINOR_FLEXURAL = auto()
    TORSIONAL = auto()
    FLEXURAL_TORSIONAL = auto()
    IN_PLANE = auto()
    SWAY = auto()
    LOCAL = auto()
    DISTORTIONAL = auto()
    GUSSET_BUCKLING = auto()
    BEAM_SIDEWAYS = auto()
    BEAM_IN_PLANE = auto()
    NO_BUCKLING = auto()
    NO_LIMIT = auto()
    NOTHING_GROWS = auto()
    SECOND_ORDER = auto()
    FLANGE_BENDING = auto()
    SECTION_TENSION = auto()
    SECTION_COMPRESSION = auto()
    SECTION_FLEXURE = auto()
    SECTION_COMBINED = auto()
    INTERACTION = auto()
    HINGES = auto()
    FIRST_HINGE = auto()
    PULLED = auto()
    PART_YIELDS = auto()
    STALLED = auto()
    MEMBER = auto()
    CHECK = auto()
    INSTABILITY = auto()
    UNSTABLE = auto()
    DRIFT_LIMIT = auto()
    AXIAL_LIMIT = auto()
    BEAM_THRUST = auto()
    SLOPED_COLUMNS = auto()
    UNSTABLE_COMBINATION = auto()
    FORCES_ONLY = auto()
    SERVICE = auto()
    NO_YIELD = auto()
    LOOSE = auto()
    SQUASHED = auto()
    COLLAPSE = auto()
    FALLS = auto()
    FALLS_WHEN_DRIVEN = auto()
    FALLS_WHEN_SHAKEN = auto()
    SHAKEN = auto()
    RECENTERS = auto()
    STAYS_OPEN = auto()
    NO_ROCKING = auto()


@dataclass(frozen=True)
class Failure:
    """`stopped_at` is the bound that ended a path early, as its `ending` names it.

    `by` names another method whose lower load ratio took this one's place. With a
    `constant_share`, the constant loads alone fail, at that share of them.
    """

    cause: Cause
    place: Place | None = None
    figures: Figures = ()
    stopped_at: str = ""
    by: str = ""
    constant_share: float | None = None

    @classmethod
    def of(cls, cause: Cause, place: Place | None = None, /, **figures: Any) -> "Failure":
        return cls(cause, place, tuple(figures.items()))


class Remark(Enum):
    """The kinds of warning."""

    UNUSED_CASE = auto()
    ONE_AXIAL_HOLD = auto()
    DOUBLED_BRACE = auto()
    HELD_MOMENT = auto()
    ODD_E = auto()
    ODD_G = auto()
    ODD_SIZE = auto()
    ODD_HEIGHT = auto()
    ODD_J = auto()
    STUBBY = auto()
    STEEP_TAPER = auto()
    MILD_STEEL = auto()
    LY_IN_PLANE = auto()
    LENGTHS_UNUSED = auto()
    HELD = auto()
    RATIOS_ON_ALL = auto()
    UNSETTLED = auto()
    UNSETTLED_PATH = auto()
    NO_BUCKLING = auto()
    NO_SHELL_BUCKLING = auto()
    NO_DESIGN_CHECK = auto()
    OUTSIDE_PROPORTIONS = auto()
    OUTSIDE_BEAM_PROPORTIONS = auto()
    HYBRID = auto()
    HIGH_FY = auto()
    TENSION_STEADIES = auto()
    SOFT_BRACES = auto()
    NO_SECOND_ORDER = auto()
    TORSIONAL_RELIANCE = auto()
    ILBA_AXIAL = auto()
    ILBA_SIDEWAYS = auto()
    SCALED_RESIDUAL = auto()
    MN_FROM_ILBA = auto()
    EFFECTIVE_AREA = auto()
    SECTION_STOPS_PATH = auto()
    REDISTRIBUTION = auto()
    NO_REDISTRIBUTION = auto()
    NOT_FOR_SEISMIC = auto()
    BIFURCATION = auto()
    SHORT_OF_FULL_LOAD = auto()
    LARGE_TWIST = auto()
    COARSE_SHELLS = auto()
    UNSETTLED_SHELLS = auto()
    COARSE_CHEVRON = auto()
    SHELL_MARGIN = auto()
    SPLICED_SHELLS = auto()
    PLATES_J = auto()
    HARDENING = auto()
    NO_HARDENING = auto()
    STRONG_HINGES = auto()
    BARE_WEB = auto()
    DISTORTION_TOLERATED = auto()
    SECOND_OPINION = auto()
    BACKING_FAILS = auto()
    BACKING_LOWER = auto()
    FAILS_IN_SPACE = auto()
    PLUMB = auto()
    NET_FORCE = auto()
    NET_FORCE_FAILS = auto()
    PRESSED_GUSSET = auto()
    GRAVITY_HELPS = auto()
    CHEVRON_SHORT = auto()
    HISTORICAL = auto()
    CHECKERBOARD = auto()
    NEEDS_STIFFENERS = auto()
    SLENDER_HINGE = auto()
    RULES_SLACK = auto()
    RULES_UNBRACED = auto()
    RULES_BENDING_HOLDS = auto()
    RULES_SOFT_SPRING = auto()
    RULES_BUCKLES = auto()
    RULES_SHALLOW = auto()
    RULES_ASD = auto()
    RULES_STRONG_STEEL = auto()
    RULES_SECTION = auto()
    LONG_LEVER = auto()
    BASES_UNKNOWN = auto()
    BASE_OPENS = auto()
    OPEN_AT_REST = auto()
    LARGE_SWAY = auto()
    FIRST_YIELD = auto()
    PASSES_EULER = auto()
    YIELD_UNKNOWN = auto()
    YIELD_NOT_SOUGHT = auto()


@dataclass(frozen=True)
class Notice:
    remark: Remark
    figures: Figures = ()

    @classmethod
    def of(cls, remark: Remark, /, **figures: Any) -> "Notice":
        return cls(remark, tuple(figures.items()))


class Unfinished(NamedTuple):
    method: str
    combination: str
    reason: str


def stopped(failure: Failure, ending: str) -> Failure:
    """The failure of a path with this ending."""
    return replace(failure, stopped_at=ending) if ending in _BOUNDS else failure
