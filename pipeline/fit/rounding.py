"""Rounding that keeps one new test from moving every other size of its series."""

import math


def round_band(share: float) -> float:
    """Up to the next of twenty steps a decade (the R20 series)."""
    if share <= 0:
        return 0.0
    return float(f"{10 ** (math.ceil(20 * math.log10(share) - 1e-9) / 20):.3g}")


def round_exponent(exponent: float) -> float:
    return round(float(exponent), 2)
