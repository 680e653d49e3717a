"""Cutting overlapping fields into tiles, so that each duty shows its most efficient pump.

Shapes here are in log10 of flow and head, as the range chart shows them.
"""

from collections.abc import Sequence

import contourpy
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pipeline.hydraulics.curves import Fleet
from pipeline.hydraulics.power import useful_power
from schemas.base import Array, Indices
from schemas.catalog import RangeField
from schemas.pump import Pump

# Of the lattice on which pumps are compared, in decades of flow and of head.
_STEP = np.array([0.02, 0.01])
_TRIMS = 7
# A detached part of a tile that is smaller than this share of its field goes to a neighbour.
_SCRAP = 0.06
# Snapping to this grid, in decades, keeps rounding from leaving slivers between tiles.
_PRECISION = 1e-6


def field_shape(field: RangeField) -> BaseGeometry:
    if len(field.flow) < 3:
        return shapely.Polygon()
    outline = shapely.Polygon(np.log10(np.column_stack([field.flow, field.head])))
    return shapely.make_valid(outline, method="structure", keep_collapsed=False)


class Merits:
    """How well each pump serves the duties in and around its field, on one lattice."""

    def __init__(self, pumps: Sequence[Pump], fields: Sequence[RangeField]) -> None:
        self.fleet = Fleet(pumps)
        self.shapes = np.array([field_shape(field) for field in fields], dtype=object)
        self.tree = shapely.STRtree(self.shapes)
        bounds = np.nan_to_num(shapely.bounds(self.shapes)).reshape(-1, 4)
        self._first = np.floor(bounds[:, :2] / _STEP).astype(np.intp) - 1
        self._last = np.ceil(bounds[:, 2:] / _STEP).astype(np.intp) + 1
        self._tables: dict[int, Array] = {}

    def table(self, index: int) -> Array:
        """Merit by flow and head."""
        if index not in self._tables:
            flows, heads = (10**x for x in _lattice(self._first[index], self._last[index]))
            # Of two equal pumps, the first wins.
            self._tables[index] = _merit(self.fleet, index, flows, heads) - 1e-7 * index
        return self._tables[index]

    def at(self, index: int, points: Array) -> Array:
        """The merit at points in the pump's field, interpolated as the contours are."""
        place = points / _STEP - self._first[index]
        (i, j), (s, t) = np.floor(place).astype(np.intp).T, (place % 1).T
        table = self.table(index)
        low = table[i, j] * (1 - s) + table[i + 1, j] * s
        return np.asarray(low * (1 - t) + (table[i, j + 1] * (1 - s) + table[i + 1, j + 1] * s) * t)

    def best(self, flow: Array, head: Array) -> Indices:
        """For each duty, the best pump whose field holds it, or -1."""
        points = np.log10(np.column_stack([flow, head]))
        duties, pumps = self.tree.query(shapely.points(points), "intersects")
        best, merit = np.full(len(points), -1), np.full(len(points), -np.inf)
        for index in np.unique(pumps).tolist():
            held = duties[pumps == index]
            own = self.at(index, points[held])
            wins = own > merit[held]
            best[held[wins]], merit[held[wins]] = index, own[wins]
        return best

    def better(self, one: int, other: int) -> BaseGeometry:
        """Where `one` beats `other`, within the bounds that their fields share."""
        first = np.maximum(self._first[one], self._first[other])
        last = np.minimum(self._last[one], self._last[other])

        def window(index: int) -> Array:
            start, end = first - self._first[index], last - self._first[index] + 1
            return self.table(index)[start[0] : end[0], start[1] : end[1]]

        lead = (window(one) - window(other)).T
        contours = contourpy.contour_generator(
            *_lattice(first, last), lead, fill_type="OuterOffset"
        )
        polygons = [
            shapely.Polygon(rings[0], rings[1:])
            for points, offsets in zip(*contours.filled(0.0, np.inf), strict=True)
            if (rings := np.split(np.asarray(points), np.asarray(offsets)[1:-1]))
        ]
        whole = shapely.MultiPolygon(polygons)
        return shapely.make_valid(whole, method="structure", keep_collapsed=False)


def tile_fields(pumps: Sequence[Pump], fields: Sequence[RangeField]) -> list[BaseGeometry]:
    """One tile a pump; empty if another is better all over its field. They cover every field."""
    merits = Merits(pumps, fields)
    shapes = merits.shapes
    lost: list[list[BaseGeometry]] = [[] for _ in pumps]
    for one, other in merits.tree.query(shapes, "intersects").T.tolist():
        if one < other:
            better = merits.better(one, other)
            lost[other].append(_areas(shapely.intersection(shapes[one], better)))
            lost[one].append(_areas(shapely.difference(shapes[other], better)))
    tiles = [
        _areas(shapely.difference(shape, shapely.union_all(parts))) if parts else shape
        for shape, parts in zip(shapes, lost, strict=True)
    ]
    return _without_scraps([_opened(tile) for tile in tiles], merits)


def _without_scraps(tiles: list[BaseGeometry], merits: Merits) -> list[BaseGeometry]:
    """A scrap would be too small for a label. It joins a tile beside it whose pump also serves it."""
    for index, shape in enumerate(merits.shapes):
        parts = sorted(shapely.get_parts(tiles[index]), key=lambda part: -part.area)
        for scrap in (part for part in parts[1:] if part.area < _SCRAP * shape.area):
            rim = scrap.buffer(1e-4, join_style="mitre")
            takers = [other for other in merits.tree.query(scrap).tolist() if other != index]
            for other in sorted(takers, key=lambda other: -rim.intersection(tiles[other]).area):
                if scrap.is_empty or not rim.intersects(tiles[other]):
                    break
                share = _areas(scrap.intersection(merits.shapes[other]))
                tiles[other] = _opened(_closed(tiles[other].union(share)))
                tiles[index] = _opened(tiles[index].difference(share))
                scrap = _opened(scrap.difference(share))
    return tiles


def _areas(shape: BaseGeometry) -> BaseGeometry:
    """Without the lines and points that overlays leave where shapes only touch."""
    if shape.geom_type in ("Polygon", "MultiPolygon"):
        return shape
    return shapely.union_all([part for part in shapely.get_parts(shape) if part.area > 0])


def _opened(shape: BaseGeometry) -> BaseGeometry:
    return shape.buffer(-_PRECISION, join_style="mitre").buffer(_PRECISION, join_style="mitre")


def _closed(shape: BaseGeometry) -> BaseGeometry:
    return shape.buffer(_PRECISION, join_style="mitre").buffer(-_PRECISION, join_style="mitre")


def _lattice(first: Indices, last: Indices) -> tuple[Array, Array]:
    flows, heads = (np.arange(first[n], last[n] + 1) * _STEP[n] for n in (0, 1))
    return flows, heads


def _merit(fleet: Fleet, index: int, flows: Array, heads: Array) -> Array:
    """The efficiency at each duty, counting head that is throttled away as lost.

    It goes on past the ends of the curves, only so that boundaries run cleanly to a field's edge.
    A pump without a power test ranks below any other, and higher the nearer its full curve is.
    """
    smallest = float(fleet.min_ratio[index])
    curves = fleet.curves(index, np.linspace(smallest, 1, _TRIMS if smallest < 1 else 1))
    mesh = np.tile(flows, (len(curves.ratio), 1))
    head = np.maximum.accumulate(np.maximum(curves.head_splines.extended(mesh), 1e-6), axis=0)
    power = curves.power_splines.extended(mesh)
    tested = np.isfinite(power).all(axis=1)
    if not tested.any():
        return np.asarray(np.minimum(heads / np.nan_to_num(head[-1], nan=1.0)[:, None], 2.0) - 3)
    head, power = head[tested], np.maximum(power[tested], 1e-9)
    efficiency = useful_power(flows, head) / power
    merit = np.array([np.interp(heads, *pair) for pair in zip(head.T, efficiency.T, strict=True)])
    return np.asarray(merit * np.minimum(heads / head[0][:, None], 1.0))
