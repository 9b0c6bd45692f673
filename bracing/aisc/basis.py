"""The design basis: every factor that turns nominal strength and stiffness into design ones."""

from dataclasses import dataclass

from bracing.aisc.compression import OMEGA, PHI

BRACE_PHI = 0.75  # Appendix 6


@dataclass(frozen=True)
class DesignBasis:
    """LRFD, ASD, or `nominal`, which has no factors and gives no verdict.

    A second-order analysis is run at `alpha` times the loads (Section C2.1).
    """

    allowable: bool
    alpha: float
    elastic_stiffness: float = 0.8  # Section C2.3 and Appendix 1.2
    inelastic_stiffness: float = 0.9  # Appendix 1.3.1, on strength too
    notional: float = 0.002  # Eq. C2-1
    nominal: bool = False

    def factor(self, phi: float = PHI, omega: float = OMEGA) -> float:
        """Available over nominal strength; by default in Chapters D to F and H."""
        if self.nominal:
            return 1.0
        return 1 / omega if self.allowable else phi

    @property
    def to_lrfd(self) -> float:
        """The factor on the loads at which φRn is used as fully as the available strength is."""
        return PHI / self.factor()

    def on_braces(self, divisor: int = 2) -> float:
        """The factor on a brace's stiffness, in a buckling analysis at `to_lrfd` times the loads.

        Appendix 6 asks for `divisor` times the ideal stiffness, over φ.
        """
        return self.to_lrfd if self.nominal else BRACE_PHI / divisor


BASES = {
    "LRFD": DesignBasis(allowable=False, alpha=1.0),
    "ASD": DesignBasis(allowable=True, alpha=1.6),
    "nominal": DesignBasis(False, 1.0, elastic_stiffness=1, inelastic_stiffness=1, nominal=True),
}
