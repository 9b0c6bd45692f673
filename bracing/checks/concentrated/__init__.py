"""Section J10: flanges and webs under concentrated forces."""

from bracing.checks.concentrated.states import concentrated_checks

__all__ = ["concentrated_checks"]
