"""What pumps usually reach. Gülich, Centrifugal Pumps, 2nd ed., table 3.9 and eqs. 3.26 to 3.28.

These are averages over many pumps: a pump far from them deserves a look, not a verdict.
"""

import math

from schemas.settings.sizes import Casing
from schemas.units import GRAVITY

# Below this best-efficiency flow the efficiency fits collapse.
MIN_VALID_FLOW = 0.005


def attainable_efficiency(flow: float, nq: float, stages: int = 1, eyes: int = 1) -> float:
    """Usual best efficiency (T3.9.1 to T3.9.4); NaN below `MIN_VALID_FLOW`."""
    if not (flow >= MIN_VALID_FLOW and nq > 0):
        return math.nan
    inverse = 1 / flow
    exponent = 0.1 * (1.0 if flow <= 1 else 0.5) * inverse**0.15 * (45 / nq) ** 0.06
    size_loss, weight = math.pow(inverse, exponent), math.pow(inverse, 0.05)
    if nq > 100:
        return 1 - 0.095 * size_loss - 0.09 * math.pow(math.log10(nq / 45), 2.5)
    if stages > 1 and nq <= 60:
        return 1 - 0.116 * size_loss - 0.4 * (0.26 - math.log10(nq / 25)) ** 2
    if eyes == 2 and nq <= 50:
        return 1 - 0.095 * size_loss - 0.35 * (0.35 - math.log10(nq / 17.7)) ** 2 * weight
    return 1 - 0.095 * size_loss - 0.3 * (0.35 - math.log10(nq / 23)) ** 2 * weight


def efficiency_scatter(efficiency: float) -> float:
    """Half-width of the band around the usual efficiency (T3.9.10)."""
    return 0.2 * (1 - efficiency)


def efficiency_ceiling(flow: float, efficiency: float) -> float:
    """The most that is possible in theory, from the usual efficiency (T3.9.5)."""
    return efficiency + 0.35 * math.pow(flow, -0.08) * (1 - efficiency)


def best_head_coefficient(nq: float) -> float:
    """Usual 2 g H / u2^2 at best efficiency (eq. 3.26)."""
    return 1.21 * math.exp(-0.0077 * nq)


def shutoff_head_coefficient(nq: float, casing: Casing = "volute") -> float:
    """Usual 2 g H / u2^2 at zero flow (eqs. 3.27 and 3.28)."""
    return (1.25 if casing == "volute" else 1.31) * math.exp(-0.003 * nq)


def head_coefficient(stage_head: float, diameter: float, speed: float) -> float:
    """2 g H / u2^2 (T3.4.8)."""
    return 2 * GRAVITY * stage_head / (math.pi * diameter * speed / 60) ** 2


def impeller_diameter(stage_head: float, speed: float, nq: float) -> float:
    """The diameter that usually gives this head at best efficiency (T15.1.10)."""
    return 60 / (math.pi * speed) * math.sqrt(2 * GRAVITY * stage_head / best_head_coefficient(nq))
