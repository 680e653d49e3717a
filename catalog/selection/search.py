"""Finding, for every pump at once, the impeller or the speed that comes nearest to a duty."""

from dataclasses import dataclass

import numpy as np

from catalog.selection.lookup import Choice
from catalog.selection.offers import Offers
from catalog.selection.sizes import SPEED_MATCH, Sizes, speed_passes
from pipeline.hydraulics.curves import Curves
from pipeline.hydraulics.liquid_curves import LiquidCurves
from pipeline.hydraulics.roots import rising_root
from schemas.base import Array, Indices, Mask
from schemas.duty import Duty

# How many of the pumps that cannot meet the duty are looked at closely, for near misses.
NEAREST = 60


@dataclass(frozen=True)
class Span:
    """What may be set on some pumps: the diameter ratio, or else the speed, from low to high."""

    sizes: Sizes
    duty: Duty
    index: Indices
    low: Array
    high: Array
    # The other of the two, where it is not the largest impeller or the catalog speed.
    fixed: Array | None = None

    def take(self, rows: Indices) -> "Span":
        fixed = None if self.fixed is None else self.fixed[rows]
        return Span(self.sizes, self.duty, self.index[rows], self.low[rows], self.high[rows], fixed)

    def water(self, setting: Array) -> Curves:
        fleet = self.sizes.fleet
        if self.duty.variable_speed:
            ratio = self.sizes.largest[self.index] if self.fixed is None else self.fixed
            return fleet.curves(self.index, ratio, setting)
        return fleet.curves(self.index, setting, self.fixed)

    def trial(self, setting: Array) -> LiquidCurves:
        return LiquidCurves(self.water(setting), self.duty.liquid, enforce=False)

    def rounded(self, setting: Array) -> Array:
        """Up to an impeller that can be ordered, or to a whole rpm."""
        if self.duty.variable_speed:
            return np.minimum(np.ceil(setting - 1e-5), self.high)
        return self.sizes.orderable(self.index, setting)


def search(sizes: Sizes, duty: Duty, allowed: Mask) -> Offers:
    """Every allowed pump that may meet the duty, and the nearest of the others, each at its best."""
    if duty.variable_speed:
        span = Span(sizes, duty, sizes.all, *sizes.drive_range(duty))
        speedless = np.isnan(sizes.fleet.speed) & speed_passes(sizes.fleet.speed, duty)
        allowed = allowed & ((span.low <= span.high) | speedless)
        limits = span.water(span.low), span.water(span.high)
    else:
        span = Span(sizes, duty, sizes.all, sizes.smallest, sizes.largest)
        allowed = allowed & speed_passes(sizes.fleet.speed, duty)
        limits = sizes.limits
    weakest, strongest = (LiquidCurves(water, duty.liquid, enforce=False) for water in limits)
    possible = allowed & _possible(sizes, duty, weakest, strongest)
    gap = np.where(possible, 0.0, _gap(duty, weakest, strongest))
    others = np.flatnonzero(allowed & ~possible)
    if len(others) > NEAREST:
        others = others[np.argpartition(gap[others], NEAREST)[:NEAREST]]
    rows = np.sort(np.concatenate([np.flatnonzero(possible), others]))
    return fit_to_duty(span.take(rows), gap[rows])


def _possible(sizes: Sizes, duty: Duty, weakest: LiquidCurves, strongest: LiquidCurves) -> Mask:
    """A quick test that no pump which meets the duty can fail."""
    flow, rules = np.full(len(weakest), duty.pump_flow), duty.rules
    excess = np.where(sizes.coarse | np.isnan(sizes.fleet.speed), rules.max_excess_head_fixed, 0.0)
    excess = np.maximum(excess, rules.max_excess_head)
    strong = strongest.extended_head(flow) >= duty.pump_head * (1 - rules.head_tolerance - 1e-6)
    weak = weakest.extended_head(flow) <= duty.pump_head * (1 + excess + 1e-6)
    # An impeller between the two may have been tested further than either.
    within = flow <= 2 * np.maximum(strongest.flow_max, weakest.flow_max)
    return np.asarray(strong & weak & within)


def _gap(duty: Duty, weakest: LiquidCurves, strongest: LiquidCurves) -> Array:
    """Roughly how far each pump's field is from the duty, as a sum of logarithms."""
    flow, head = duty.pump_flow, duty.pump_head
    reached = np.clip(flow, strongest.flow_min, strongest.flow_max)
    most = np.maximum(strongest.head(reached), 1e-3 * head)
    least = np.maximum(weakest.head(np.clip(flow, weakest.flow_min, weakest.flow_max)), 1e-3 * head)
    flows = np.maximum(np.maximum(flow / reached, 0.2 * weakest.flow_max / flow), 1.0)
    heads = np.maximum(np.maximum(head / most, least / head), 1.0)
    return np.asarray(np.log(flows * heads))


def fit_to_duty(span: Span, gap: Array) -> Offers:
    """The lowest setting that gives the head, raised a little if that brings the flow into range."""
    duty = span.duty
    flow = np.full(len(span.index), duty.pump_flow)

    def spare_head(setting: Array) -> Array:
        return span.trial(setting).extended_head(flow) / duty.pump_head - 1

    exact = rising_root(spare_head, span.low, span.high)
    offers = _offers(span, exact, gap)
    overshoot = duty.pump_flow / offers.flow_limits[1] - 1
    rows = np.flatnonzero(
        (overshoot > 0) & (overshoot < 2 * offers.excess_limit) & (exact < span.high)
    )
    if not len(rows):
        return offers
    few = span.take(rows)

    def spare_flow(setting: Array) -> Array:
        trial = Offers(few.sizes, duty, few.trial(setting), gap[rows], gap[rows])
        return trial.flow_limits[1] / duty.pump_flow - 1 - 1e-6

    raised = rising_root(spare_flow, exact[rows], few.high)
    better = _offers(few, raised, gap[rows])
    fits = (better.flow_limits[1] >= duty.pump_flow) & (better.forced_excess <= better.excess_limit)
    if not fits.any():
        return offers
    exact[rows[fits]] = raised[fits]
    return _offers(span, exact, gap)


def _offers(span: Span, exact: Array, gap: Array) -> Offers:
    duty = span.duty
    curves = LiquidCurves(span.water(span.rounded(exact)), duty.liquid)
    flow = np.full(len(exact), duty.pump_flow)
    return Offers(span.sizes, duty, curves, span.trial(exact).extended_head(flow), gap)


def as_chosen(offers: Offers, choice: Choice) -> Offers:
    """The same pumps with a given impeller, a given running speed, or both; the rest is solved."""
    sizes, duty = offers.sizes, offers.duty
    index = np.array([i for i in offers.index if choice.admits(sizes.pumps[i])] or offers.index[:1])
    if choice.speed is not None:
        off = np.nan_to_num(np.abs(np.log(sizes.fleet.speed[index] / choice.speed)), nan=np.inf)
        index = index[off == off.min()]
    pumps = [sizes.pumps[i] for i in index.tolist()]
    ratio = (
        np.array([choice.ratio(pump) for pump in pumps])
        if choice.diameter
        else sizes.largest[index]
    )
    speed = np.array([choice.running_speed(pump) for pump in pumps])
    gap = np.zeros(len(index))
    if duty.variable_speed and choice.speed is None:
        low, high = sizes.drive_range(duty)
        return fit_to_duty(Span(sizes, duty, index, low[index], high[index], ratio), gap)
    if choice.diameter is None and not duty.variable_speed:
        span = Span(sizes, duty, index, sizes.smallest[index], sizes.largest[index], speed)
        curves = fit_to_duty(span, gap).curves
    else:
        curves = LiquidCurves(sizes.fleet.curves(index, ratio, speed), duty.liquid)
    if (np.abs(speed / sizes.fleet.speed[index] - 1) > SPEED_MATCH).any():
        duty = duty.model_copy(update={"variable_speed": True})
    head = curves.unenforced().extended_head(np.full(len(index), duty.pump_flow))
    return Offers(sizes, duty, curves, head, gap, chosen=True)
