"""The design basis: every factor that turns nominal strength and stiffness into design ones."""

from dataclasses import dataclass

from bracing.aisc.compression import OMEGA, PHI


@dataclass(frozen=True)
class DesignBasis:
    """LRFD or ASD. A second-order analysis is run at `alpha` times the loads (Section C2.1)."""

    allowable: bool
    alpha: float
    elastic_stiffness: float = 0.8  # Section C2.3 and Appendix 1.2
    inelastic_stiffness: float = 0.9  # Appendix 1.3.1, on strength too
    notional: float = 0.002  # Eq. C2-1

    def factor(self, phi: float = PHI, omega: float = OMEGA) -> float:
        """Available over nominal strength; by default in Chapters D to F and H."""
        return 1 / omega if self.allowable else phi

    @property
    def to_lrfd(self) -> float:
        """The factor on the loads at which φRn is used as fully as Rn/Ω is without it."""
        return PHI / self.factor()


BASES = {"LRFD": DesignBasis(allowable=False, alpha=1.0), "ASD": DesignBasis(True, alpha=1.6)}
