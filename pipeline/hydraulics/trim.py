"""Textbook laws for a cut impeller. Equation numbers: Gülich, Centrifugal Pumps, 2nd ed.

`ratio` is the trimmed over the tested diameter. A law gives the factors on flow and on head.
"""

import math

from schemas.settings.sizes import Casing

# Eq. 4.19, at the middle of its range for the casing.
LOSS_PER_CUT: dict[Casing, float] = {"volute": 0.2, "diffuser": 0.45}


def ray_law(ratio: float, exponent: float = 2.0) -> tuple[float, float]:
    """Eq. 4.15: points move along a straight line through the origin."""
    return math.pow(ratio, exponent), math.pow(ratio, exponent)


def affinity_law(ratio: float) -> tuple[float, float]:
    """Q ~ d and H ~ d², as is the custom in the United States."""
    return ratio, ratio**2


def iso_9906_law(ratio: float, eye_ratio: float) -> tuple[float, float]:
    """ISO 9906:1999 as given in eq. 4.18. `eye_ratio` is the mean inlet over the tested diameter."""
    if not 0 <= eye_ratio < min(ratio, 1):
        raise ValueError(f"the eye, at {eye_ratio:.2f} of the impeller, must be below {ratio:.2f}")
    square = (ratio**2 - eye_ratio**2) / (1 - eye_ratio**2)
    return math.sqrt(square), square


def usual_mean_inlet_diameter(flow_per_eye: float, speed: float, nq: float) -> float:
    """For ISO 9906's law where the maker gives none: an eye sized for nss = 200.

    Eq. 6.16c and T15.1.13, with no hub; the mean diameter is then the eye's over the root of 2.
    """
    inlet_coefficient = math.pow(125 / 200, 2.2) * math.pow(nq / 27, 0.418)
    return 2.9 * math.cbrt(flow_per_eye / (speed * inlet_coefficient)) / math.sqrt(2)


def trim_efficiency_loss(ratio: float, casing: Casing) -> float:
    """Drop in best efficiency, as a fraction (eq. 4.19)."""
    return LOSS_PER_CUT[casing] * (1 - ratio)


def efficiency_kept(ratio: float, casing: Casing, efficiency: float) -> float:
    """The share of this efficiency that is left after that drop; at least half."""
    return max(1 - trim_efficiency_loss(ratio, casing) / efficiency, 0.5)


def smallest_ratio(nq: float | None, casing: Casing) -> float:
    """How far an impeller may be cut without a test (eq. 4.23); the cautious end if nq is unknown."""
    if casing == "diffuser":
        return 0.95
    return 0.85 if nq is None else 0.80 + 0.0025 * min(max(nq - 40, 0), 60)
