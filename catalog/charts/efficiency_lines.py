"""Lines of equal efficiency across the head curves of a pump."""

import math

import contourpy
import numpy as np

from pipeline.hydraulics.curves import Curves
from pipeline.ranges.impellers import spanning
from schemas.base import Array

_FLOWS = 70
# Points below the peak at which lines are wanted. They crowd towards the peak, where the hill is flat.
_DROPS = (1.0, 2.5, 5.0, 9.0, 14.0, 22.0, 32.0)
# A line shorter than this share of the chart is noise on a flat hilltop.
_SHORTEST = 0.06


def contour_levels(peak: float) -> list[int]:
    """Round efficiencies in per cent below the peak, falling."""
    levels: list[int] = []
    for drop in _DROPS:
        drop *= min(1.0, peak / 65)
        step = 1 if drop < 4 else 5 if drop < 20 else 10
        level = step * math.floor((peak - drop) / step + 0.5)
        if level > 0 and level < (levels[-1] - (step > 1) if levels else peak - 0.25):
            levels.append(level)
    return levels


def efficiency_lines(trims: Curves) -> list[tuple[int, Array]]:
    """Each line's per cent, and its points as flow and head, starting from its upper end.

    `trims` are closely spaced diameters of one pump. A line that hangs from the full diameter at both
    ends comes as two halves, so that each gets a label.
    """
    flows = spanning(*trims.efficiency_range, _FLOWS)
    heads, efficiency = trims.head(flows), 100 * trims.efficiency(flows)
    known = np.isfinite(efficiency).all(axis=1)
    if known.sum() < 2:
        return []
    flows, heads, efficiency = flows[known], heads[known], efficiency[known]
    extent = np.array([flows.max(), heads.max() - heads.min()])
    contours = contourpy.contour_generator(flows, heads, efficiency, line_type="Separate")
    lines = []
    for level in contour_levels(float(efficiency.max())):
        for found in contours.lines(level):
            points = np.asarray(found, dtype=np.float64)
            scaled = points / extent
            if np.hypot(*np.diff(scaled, axis=0).T).sum() < _SHORTEST:
                continue
            lowest = int(points[:, 1].argmin())
            hangs = min(scaled[0, 1], scaled[-1, 1]) - scaled[lowest, 1] > _SHORTEST
            if hangs and abs(scaled[0, 0] - scaled[-1, 0]) > 2 * _SHORTEST:
                lines += [(level, points[: lowest + 1]), (level, points[lowest:][::-1])]
            else:
                lines.append((level, points if points[0, 1] >= points[-1, 1] else points[::-1]))
    return lines
