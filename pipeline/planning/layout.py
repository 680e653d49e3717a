"""Choosing the sizes that cover a field: first on the steps of the series, then between them."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from pipeline.hydraulics.similarity import specific_speed
from pipeline.planning import geometry
from pipeline.planning.estimates import Designer
from pipeline.planning.geometry import Shape
from pipeline.planning.limits import MOST_RADIAL_NQ, can_be_built
from pipeline.planning.steps import Steps, standard_steps
from schemas.base import Array

# A size on the steps is worth building if it closes this share of a hole, or if this share of
# its own field is new. Less is left to a size that can be placed freely.
_OF_HOLE, _OF_FIELD = 0.7, 0.1
# Free places lie this far apart in ln(flow) and ln(head).
_FREE_STEP = (0.05, 0.02)
_SHAPE_MARGIN = 0.08
# So many ways of stepping, the best by a rough count, are filled, and the best of those merged.
_FINALISTS, _MERGED = 6, 2


@dataclass(frozen=True, eq=False)
class Tile:
    """The field of a size with its best point at this flow and head."""

    flow: float
    head: float
    shape: Shape
    on_steps: bool


def _nearest(tiles: Sequence[Tile], others: Sequence[Tile]) -> Tile:
    """The one of `tiles` that is nearest to the middle of `others`."""
    own, aim = (np.log([(t.flow, t.head) for t in each]) / _FREE_STEP for each in (tiles, others))
    return tiles[int(np.argmin(np.linalg.norm(own - aim.mean(axis=0), axis=1)))]


@dataclass
class Layout:
    designer: Designer
    target: Shape
    # What existing sizes cover.
    given: Shape = field(default_factory=shapely.Polygon)
    # Whether slivers must be closed too.
    exact: bool = True
    _crossings: dict[tuple[float, float], Tile | None] = field(default_factory=dict)
    _free_places: dict[tuple[int, int], Tile | None] = field(default_factory=dict)

    def holes(self, tiles: Iterable[Tile]) -> list[Shape]:
        covered = geometry.union([self.given, *(tile.shape for tile in tiles)])
        return geometry.holes_between(self.target, covered, exact=self.exact)

    def tile(self, flow: float, head: float, *, on_steps: bool) -> Tile | None:
        nq = specific_speed(self.designer.speed, flow, head)
        if not can_be_built(head, nq):
            return None
        return Tile(flow, head, shapely.Polygon(self.designer.outline(flow, head)), on_steps)

    def tiles_on(self, steps: Steps) -> list[Tile]:
        crossings = steps.crossings()
        for flow, diameter in set(crossings) - self._crossings.keys():
            tile = self.tile(flow, self.designer.head(flow, diameter), on_steps=True)
            useful = tile is not None and tile.shape.intersects(self.target)
            self._crossings[flow, diameter] = tile if useful else None
        return [tile for crossing in crossings if (tile := self._crossings[crossing])]

    def fill(self, steps: Steps) -> list[Tile]:
        """Cover the target with sizes on these steps, and with others where those leave holes."""
        return self._without_spares(self._close(self._on_steps(self.tiles_on(steps))))

    def _on_steps(self, candidates: list[Tile]) -> list[Tile]:
        chosen: list[Tile] = []
        holes = self.holes(chosen)
        while candidates and holes:
            shapes = np.array([tile.shape for tile in candidates])
            gains = shapely.area(shapely.intersection(shapes[:, None], np.array(holes)))
            worth = (gains >= _OF_HOLE * shapely.area(holes)).any(axis=1)
            worth |= gains.sum(axis=1) >= _OF_FIELD * shapely.area(shapes)
            if not worth.any():
                break
            chosen.append(best := candidates[int(np.argmax(gains.sum(axis=1) * worth))])
            candidates = [tile for tile in candidates if tile is not best]
            rest = geometry.union(holes).difference(best.shape)
            holes = geometry.parts(rest) if self.exact else self.holes(chosen)
        return chosen

    def _close(self, tiles: list[Tile]) -> list[Tile]:
        hopeless: Shape = shapely.Polygon()
        while holes := [
            h for h in self.holes(tiles) if not hopeless.contains(h.point_on_surface())
        ]:
            if tile := self._free_tile(holes):
                tiles = [*tiles, tile]
            else:
                hopeless = hopeless.union(holes[0])
        return tiles

    def _free_tile(self, holes: Sequence[Shape]) -> Tile | None:
        """Of the sizes that reach into the largest hole, the one that closes the most.

        Where many do equally well, the one in their middle leaves the widest margins.
        """
        spot = shapely.get_coordinates(holes[0].point_on_surface())[0]
        tiles = self._tiles_over(spot)
        if not tiles:
            return None
        shapes = np.array([tile.shape for tile in tiles])
        gains = shapely.area(shapely.intersection(shapes[:, None], np.array(holes)))
        closed = (gains >= shapely.area(holes) - geometry.NOTHING).sum(axis=1)
        score = np.where(closed == closed.max(), gains.sum(axis=1), 0.0)
        good = [tile for tile, each in zip(tiles, score, strict=True) if each >= 0.98 * score.max()]
        return _nearest(good, good)

    def _tiles_over(self, spot: Array, whole: Shape | None = None) -> list[Tile]:
        """The free places whose field holds this duty, and may hold the `whole` shape."""
        nq = specific_speed(self.designer.speed, *np.exp(spot).tolist())
        # A duty past the limit of specific speed is reached, if at all, from a size on that limit.
        shift = np.array([2 * math.log(min(nq, MOST_RADIAL_NQ) / nq), 0])
        own = self.designer.outline(*np.exp(spot + shift)) - spot - shift
        # Fields nearby have about this one's shape, which rules most places out at little cost.
        reach = shapely.Polygon(own).buffer(_SHAPE_MARGIN, quad_segs=1)
        first = np.floor((spot - reach.bounds[2:]) / _FREE_STEP).astype(int)
        last = np.ceil((spot - reach.bounds[:2]) / _FREE_STEP).astype(int)
        grid = np.mgrid[first[0] : last[0], first[1] : last[1]].reshape(2, -1).T
        for duty in [spot] if whole is None else shapely.get_coordinates(whole.convex_hull):
            grid = grid[shapely.contains_xy(reach, duty - grid * _FREE_STEP)]
        places = [(column, row) for column, row in grid.tolist()]
        for place in set(places) - self._free_places.keys():
            flow, head = np.exp(np.multiply(place, _FREE_STEP)).tolist()
            self._free_places[place] = self.tile(flow, head, on_steps=False)
        tiles = [tile for place in places if (tile := self._free_places[place])]
        return list(itertools.compress(tiles, shapely.contains_xy([t.shape for t in tiles], *spot)))

    def merged(self, tiles: list[Tile]) -> list[Tile]:
        """Wherever one free size does the work of two neighbours, it takes their place."""
        for tile in sorted(tiles, key=lambda each: each.on_steps):
            near = [
                other for other in tiles if other is not tile and other.shape.intersects(tile.shape)
            ]
            for other in sorted(near, key=lambda each: each.on_steps) if tile in tiles else ():
                rest = [each for each in tiles if each not in (tile, other)]
                needed = self.target.intersection(tile.shape.union(other.shape))
                needed = geometry.union(self._left_open(needed, rest))
                if not needed.area or needed.convex_hull.area > 1.2 * tile.shape.convex_hull.area:
                    continue
                spot = shapely.get_coordinates(needed.point_on_surface())[0]
                if both := [
                    each for each in self._tiles_over(spot, needed) if each.shape.covers(needed)
                ]:
                    tiles = [*rest, _nearest(both, [other] if other.on_steps else both)]
                    break
        return self._without_spares(tiles)

    def _left_open(self, part: Shape, tiles: Iterable[Tile]) -> list[Shape]:
        near = [tile.shape for tile in tiles if tile.shape.dwithin(part, 0.1)]
        return geometry.holes_between(part, geometry.union([self.given, *near]), exact=self.exact)

    def _without_spares(self, tiles: list[Tile]) -> list[Tile]:
        """A later size may have made an earlier one needless."""
        for tile in reversed(tiles):
            others = [other for other in tiles if other is not tile]
            if not self._left_open(self.target.intersection(tile.shape), others):
                tiles = others
        return tiles


def best_standard_layout(layout: Layout) -> tuple[Steps, list[Tile]]:
    """The standard steps that cover the target with the fewest sizes."""

    def rough_count(steps: Steps) -> float:
        """The sizes on the steps, and a guess at those that would close what they leave open."""
        shapes = [tile.shape for tile in layout.tiles_on(steps)]
        gaps = layout.target.difference(geometry.union(shapes))
        return len(shapes) + float(gaps.buffer(0.1, quad_segs=2).area) / 0.15

    finalists = sorted(standard_steps(layout.target, layout.designer), key=rough_count)[:_FINALISTS]
    filled = sorted(((steps, layout.fill(steps)) for steps in finalists), key=_cost)[:_MERGED]
    return min(((steps, layout.merged(tiles)) for steps, tiles in filled), key=_cost)


def _cost(layout: tuple[Steps, list[Tile]]) -> float:
    """A size off the steps shares fewer parts with the others, so it counts for more."""
    return sum(1 if tile.on_steps else 1.3 for tile in layout[1])
