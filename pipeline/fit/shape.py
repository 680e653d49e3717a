"""The shape of a head curve. Gülich, Centrifugal Pumps, 2nd ed., section 5.5.1."""

import numpy as np

from pipeline.fit.smoothing import CurveFit
from schemas.pump import Shape

# From the most stable to the least.
SHAPES: tuple[Shape, ...] = ("falling", "flat", "drooping", "saddle")
# A rise counts above this share of the highest head, and above the scatter of the points.
LEAST_RISE = 0.005
# Flat: head falls by less than this share over the first half of the flow range.
FLAT_FALL = 0.02


def classify(fit: CurveFit) -> Shape:
    head = fit(np.linspace(fit.flow_min, fit.flow_max, 81))
    least = max(LEAST_RISE * head.max(), 2 * fit.noise)
    fallen = np.maximum.accumulate(head) - head
    still_to_rise = np.maximum.accumulate(head[::-1])[::-1] - head
    if np.any((fallen > least) & (still_to_rise > least)):
        return "saddle"
    if np.any(still_to_rise > least):
        return "drooping"
    return "flat" if head[0] - head[40] < FLAT_FALL * head[0] else "falling"
