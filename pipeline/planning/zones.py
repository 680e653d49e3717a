"""The efficiency that a series offers, as nested areas for a chart."""

import math
from collections.abc import Sequence

import contourpy
import numpy as np
import shapely

from pipeline.hydraulics.curves import Fleet
from pipeline.planning import geometry
from pipeline.planning.geometry import Shape
from schemas.base import Array
from schemas.planning import Zone
from schemas.pump import Pump

_TRIMS, _FLOWS = 9, 40
_MOST_ZONES = 7
_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2)
_LEAST_FLOW = 0.03
# Closes the cracks between outlines that were drawn through different points of one curve.
_CRACK = 0.004


def _mesh(pump: Pump, fixed_depth: float) -> tuple[Array, Array, Array]:
    """ln(flow), ln(head) and efficiency over the pump's diameters and allowed flows."""
    curves = Fleet([pump]).curves(0, np.geomspace(1, pump.min_ratio, _TRIMS))
    low, high = curves.allowed_range
    known_low, known_high = curves.efficiency_range
    low = np.maximum(np.maximum(low, known_low), _LEAST_FLOW * high)
    high = np.minimum(high, known_high)
    with np.errstate(invalid="ignore", divide="ignore"):
        flow = low[:, None] * (high / low)[:, None] ** np.linspace(1e-9, 1 - 1e-9, _FLOWS)
        used = np.linspace(1, 1 - fixed_depth * (pump.min_ratio == 1), _TRIMS)[:, None]
        x, y = np.log(flow), np.log(curves.head(flow) * used)
    efficiency = np.where(np.isfinite(x + y), curves.efficiency(flow) * used, np.nan)
    return np.nan_to_num(x), np.nan_to_num(y, neginf=0), efficiency


def _at_least(contours: contourpy.ContourGenerator, level: float) -> list[Shape]:
    shapes = []
    for points, offsets in zip(*contours.filled(level, 2.0)[:2], strict=True):
        outline, *gaps = np.split(np.asarray(points), np.asarray(offsets)[1:-1])
        shapes += geometry.parts(shapely.make_valid(shapely.Polygon(outline, gaps)))
    return shapes


def efficiency_zones(pumps: Sequence[Pump], covered: Shape, fixed_depth: float) -> tuple[Zone, ...]:
    """Each pump is contoured by itself, so that the step at the edge of a field stays sharp."""
    meshes = [_mesh(pump, fixed_depth) for pump in pumps]
    meshes = [mesh for mesh in meshes if np.isfinite(mesh[2]).any()]
    if not meshes:
        return ()
    peaks = [float(np.nanmax(efficiency)) for _, _, efficiency in meshes]
    # A field ends at about 80 % of its best efficiency.
    spread = max(peaks) - 0.8 * min(peaks)
    step = next((step for step in _STEPS if spread / step <= _MOST_ZONES + 1), _STEPS[-1])
    top = math.ceil(max(peaks) / step) - 1
    levels = [0.0, *(n * step for n in range(max(top - _MOST_ZONES + 1, 1), top + 1))]
    contours = [contourpy.contour_generator(*mesh, fill_type="OuterOffset") for mesh in meshes]
    shapes = []
    for level in levels:
        whole = geometry.union(shape for each in contours for shape in _at_least(each, level))
        shapes.append(whole.buffer(_CRACK).buffer(-_CRACK).intersection(covered).simplify(3e-4))
    # Of the zones that hold the same area, the highest says the most.
    areas = [*(shape.area for shape in shapes), 0.0]
    return tuple(
        Zone(
            efficiency=level,
            rings=tuple(geometry.outline_of(r) for r in shapely.get_rings(geometry.parts(shape))),
        )
        for level, shape, area, inner in zip(levels, shapes, areas, areas[1:], strict=False)
        if area - inner > 1e-4 * areas[0] + geometry.NOTHING
    )
