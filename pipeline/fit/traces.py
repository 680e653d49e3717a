"""From the tests at one speed to one smooth curve for each diameter and quantity."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.fit.smoothing import CurveFit, fit_curve, fit_logarithm
from pipeline.hydraulics import similarity
from pipeline.hydraulics.power import useful_power
from schemas.base import Array
from schemas.readings import PumpTest
from schemas.units import WATER_DENSITY

# A first point this near to zero, as a share of the last, was taken at shut-off.
SHUTOFF = 0.02
# Below this share of the best, an efficiency is too coarse to give a power.
LEAST_EFFICIENCY = 0.15
LEAST_POWER_POINTS = 4


@dataclass(frozen=True)
class Trace:
    """One quantity at one diameter, with the points that it was fitted to."""

    ratio: float
    fit: CurveFit
    flow: Array
    value: Array
    # Fitted as its logarithm, which keeps a sharply bent NPSH curve from dipping.
    logarithmic: bool = False

    def __call__(self, flow: Array) -> Array:
        """Continued past its ends; `flow_min` and `flow_max` say where it is known."""
        value = self.fit.extended(flow)
        return (
            np.exp(np.minimum(value, np.log(3 * self.value.max()))) if self.logarithmic else value
        )

    @property
    def flow_min(self) -> float:
        return 0.0 if self.fit.flow_min <= SHUTOFF * self.fit.flow_max else self.fit.flow_min

    @property
    def flow_max(self) -> float:
        return self.fit.flow_max

    def sample(self, count: int = 16) -> tuple[Array, Array]:
        """At most `count` of the points, so that a finely logged test outweighs no other."""
        order = np.argsort(self.flow, kind="stable")
        chosen = order[np.linspace(0, len(order) - 1, min(count, len(order))).round().astype(int)]
        return self.flow[chosen], self.value[chosen]


@dataclass(frozen=True)
class Traces:
    """Each list rises in diameter."""

    head: list[Trace]
    power: list[Trace]
    input_power: list[Trace]


def _trace(ratio: float, flow: Array, value: Array, *, logarithmic: bool = False) -> list[Trace]:
    known = np.isfinite(flow) & np.isfinite(value) & ((value > 0) | (not logarithmic))
    if not known.any() or flow[known].max() <= 0:
        return []
    flow, value = np.maximum(flow[known], 0.0), value[known]
    fit = (fit_logarithm if logarithmic else fit_curve)(flow, value)
    return [Trace(ratio, fit, flow[~fit.stray], value[~fit.stray], logarithmic)]


def pooled_points(tests: Sequence[PumpTest], speed: float | None) -> dict[str, Array]:
    """The points of several tests at one speed, in water."""
    columns = defaultdict(list)
    for test in tests:
        ratio = speed / test.speed if speed and test.speed else 1.0
        power = similarity.power_factor(ratio) * WATER_DENSITY / test.density
        points = test.points
        columns["flow"].append(points.flow * similarity.flow_factor(ratio))
        columns["head"].append(points.head * similarity.head_factor(ratio))
        columns["power"].append(points.power * power)
        columns["input_power"].append(points.input_power * power)
        columns["efficiency"].append(points.efficiency)
        columns["npsh"].append(similarity.scaled_npsh(points.npsh, ratio))
    return {name: np.concatenate(parts) for name, parts in columns.items()}


def by_ratio(tests: Sequence[PumpTest], full: float | None) -> dict[float, list[PumpTest]]:
    groups: dict[float, list[PumpTest]] = {}
    last = 0.0
    for test in sorted(tests, key=lambda test: -(test.diameter or full or 1.0)):
        ratio = test.diameter / full if test.diameter and full else 1.0
        # Diameters that differ only by a conversion of units are one impeller.
        last = last if abs(ratio - last) < 2e-4 else ratio
        groups.setdefault(last, []).append(test)
    return dict(sorted(groups.items()))


def _shaft_power(points: dict[str, Array], head: Trace) -> Array:
    """Measured power, or else the power that the stated efficiency implies."""
    power, efficiency, flow = points["power"], points["efficiency"], points["flow"]
    if np.isfinite(power).sum() >= LEAST_POWER_POINTS or not np.any(efficiency > 0):
        return power
    usable = np.where(efficiency >= LEAST_EFFICIENCY * np.nanmax(efficiency), efficiency, np.nan)
    heads = np.where(
        np.isfinite(points["head"]) & ~_is_stray(points, head), points["head"], head.fit(flow)
    )
    implied = useful_power(flow, heads) / usable
    return np.where(np.isfinite(power), power, np.where(implied > 0, implied, np.nan))


def _is_stray(points: dict[str, Array], head: Trace) -> np.ndarray:
    return ~np.isin(points["head"], head.value)


def fit_traces(tests: Sequence[PumpTest], speed: float | None, full: float | None) -> Traces:
    traces = Traces([], [], [])
    for ratio, group in by_ratio(tests, full).items():
        if ratio > 1 + 2e-4:
            continue
        ratio, points = min(ratio, 1.0), pooled_points(group, speed)
        head = _trace(ratio, points["flow"], points["head"])
        power = _shaft_power(points, head[0]) if head else points["power"]
        traces.head.extend(head)
        traces.power.extend(_trace(ratio, points["flow"], power))
        traces.input_power.extend(_trace(ratio, points["flow"], points["input_power"]))
    return traces


def fit_npsh_traces(
    tests: Sequence[PumpTest], speed: float | None, full: float | None
) -> list[Trace]:
    traces = []
    for ratio, group in by_ratio(tests, full).items():
        points = pooled_points(group, speed)
        traces += _trace(ratio, points["flow"], points["npsh"], logarithmic=True)
    usable = [trace for trace in traces if trace.ratio <= 1]
    # Tested only with a larger impeller than any head curve: the eye is the same.
    if len(usable) < len(traces) and not any(trace.ratio > 1 - 2e-4 for trace in usable):
        usable.append(replace(traces[len(usable)], ratio=1.0))
    return usable
