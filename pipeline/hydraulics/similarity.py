"""Similar pumps: other speeds and sizes, and specific speed.

Equation numbers are those of Gülich, Centrifugal Pumps, 2nd ed. `speed_ratio` and `size_ratio` are
new over tested. None of this holds for a trimmed impeller.
"""

import numpy as np

from schemas.base import Array
from schemas.units import Value

US_SPECIFIC_SPEED = 51.645
# Induction motors run this far below synchronous speed at most.
MAX_SLIP = 0.10


def flow_factor(speed_ratio: Value, size_ratio: Value | float = 1.0) -> Value:
    """T3.4.1."""
    return speed_ratio * size_ratio**3


def head_factor(speed_ratio: Value, size_ratio: Value | float = 1.0) -> Value:
    """T3.4.2."""
    return (speed_ratio * size_ratio) ** 2


def power_factor(speed_ratio: Value, size_ratio: Value | float = 1.0) -> Value:
    """T3.4.3, at unchanged efficiency and density."""
    return speed_ratio**3 * size_ratio**5


def efficiency_step(efficiency: Array, reynolds_ratio: Array) -> Array:
    """Gain in best efficiency from a change of Reynolds number, which goes as n d2^2.

    T3.9.13 (IEC 60193), at the middle of its range. The other form, a difference of the
    efficiency statistics, is not valid below 18 m3/h, where many catalog pumps lie.
    """
    return 0.5 * (1 - efficiency) * (1 - reynolds_ratio**-0.2)


def scaled_npsh(npsh: Array, tip_speed_ratio: Array | float) -> Array:
    """NPSH at another speed or size, always from the measured value.

    Upward with the square (eq. 6.6). Downward with the cautious exponent of eq. 6.6b, at most 2.
    """
    downward = np.minimum(2.0, 2 * (np.maximum(npsh, 0.0) / 20) ** 0.3)
    return npsh * np.power(tip_speed_ratio, np.where(np.less(tip_speed_ratio, 1), downward, 2.0))


def specific_speed(speed: Value, flow: Value, head: Value, stages: int = 1, eyes: int = 1) -> Value:
    """nq in rpm, m3/s and m, per stage and per eye, from the whole pump's BEP (T3.4.15)."""
    result: Value = speed * (flow / eyes) ** 0.5 / (head / stages) ** 0.75
    return result


def suction_specific_speed(speed: Value, flow: Value, npsh: Value, eyes: int = 1) -> Value:
    """nss in rpm, m3/s and m, per eye (eq. 6.7)."""
    return specific_speed(speed, flow, npsh, 1, eyes)


def synchronous_speed(frequency: float, poles: int) -> float:
    return 120 * frequency / poles


def supply_of(speed: float) -> tuple[int, int] | None:
    """The mains frequency and pole count of the motor that runs at this speed, if there is one."""
    motors = [
        (slip, poles, frequency)
        for frequency in (50, 60)
        for poles in (2, 4, 6, 8, 10, 12)
        if -1e-9 <= (slip := 1 - speed / synchronous_speed(frequency, poles)) <= MAX_SLIP
    ]
    if not motors:
        return None
    _, poles, frequency = min(motors)
    return frequency, poles
