"""Ways in which a solution can fail."""


class SolverError(Exception):
    """The solver has no answer."""


class Unstable(SolverError):
    """The stiffness is not positive definite, so there is no stable equilibrium."""


class NotConverged(SolverError):
    """An iteration stopped short. This says nothing of the structure's strength."""


class Overloaded(SolverError):
    """The constant loads alone are too much. The structure carries this `share` of them."""

    def __init__(self, share: float) -> None:
        super().__init__(f"it carries only {share:.1%} of the constant loads")
        self.share = share
