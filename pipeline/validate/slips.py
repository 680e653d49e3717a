"""Naming the slip that would explain an implausible test.

Each usual slip is undone in turn, and the one that leaves the most ordinary pump is named.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pipeline.validate.figures import Figures
from pipeline.validate.subject import Subject
from schemas.readings import ColumnOrigin
from schemas.units import GRAVITY, WATER_DENSITY, dimension_of, to_si

# For each quantity, the readings that it may come from, each with the units that get mixed up.
_PRESSURES = ("bar", "kPa", "psi", "MPa", "mH2O")
_POWERS = ("kW", "hp", "W", "cv")
_SOURCES: dict[str, dict[str, tuple[str, ...]]] = {
    "head": {
        "head": ("m", "ft"),
        **dict.fromkeys(
            ("total pressure", "differential pressure", "discharge pressure"), _PRESSURES
        ),
        "absolute discharge pressure": _PRESSURES,
    },
    "power": {
        "power": _POWERS,
        "torque": ("N.m", "lbf.ft", "kgf.m", "lbf.in"),
        "input power": _POWERS,
    },
    "flow": {
        "flow": ("m3/h", "l/s", "gpm", "m3/s", "l/min", "igpm"),
        "mass flow": ("kg/h", "kg/s", "t/h"),
    },
    "diameter": {"diameter": ("mm", "in", "cm")},
}
# A slip must leave the pump at least this ordinary to be named, in squared standard deviations.
_BELIEVABLE = 12.0
_AS_LIKELY = 1.0


@dataclass(frozen=True)
class Slip:
    quantity: str
    # The true value over the one that was read.
    factor: float
    text: str
    # How seldom it happens, on the scale of `oddness`.
    rarity: float = 0.0


def oddness(figures: Figures) -> float:
    """How far a pump is from the usual, as a sum of squared standard deviations."""
    ratio = figures.efficiency / figures.usual_efficiency
    terms = [
        (figures.balance, 0.04),
        (ratio, (0.12 if ratio > 1 else 0.18) if figures.in_statistics else 0.3),
        (max(figures.efficiency / figures.possible_efficiency, 1.0), 0.03),
        (figures.head_coefficient / figures.usual_head_coefficient, 0.16),
        (figures.nq / 28, 0.75),
    ]
    return sum((math.log(value) / spread) ** 2 for value, spread in terms if value > 0)


def _source(subject: Subject, quantity: str) -> tuple[str, ColumnOrigin]:
    origins = (subject.head_source if quantity == "head" else subject).test.origins
    names = _SOURCES[quantity]
    name = next((name for name in names if name in origins), next(iter(names)))
    return name, origins.get(name) or ColumnOrigin(place="", unit=names[name][0])


def _slips(subject: Subject, figures: Figures) -> Iterator[Slip]:
    for quantity in _SOURCES:
        name, origin = _source(subject, quantity)
        stated = (origin.unit or "").split(" ")[0]
        what = f"the {name} in {origin.place}" if origin.place else f"the {name}"
        for position, unit in enumerate(_SOURCES[quantity][name]):
            if stated and unit != stated and dimension_of(unit) == dimension_of(stated):
                factor = to_si(1.0, unit) / to_si(1.0, stated)
                yield Slip(quantity, factor, f"{what} is in {unit}, not {stated}", 0.25 * position)
        if name == "head" and stated:
            for unit in ("bar", "psi", "kPa"):
                factor = to_si(1.0, unit) / (WATER_DENSITY * GRAVITY) / to_si(1.0, stated)
                yield Slip(quantity, factor, f"{what} is a pressure in {unit}, not {stated}", 2.0)
        for times, rarity in ((10, 0.3), (100, 2.0), (1000, 2.0)):
            yield Slip(quantity, 1 / times, f"{what} is {times} times too high", rarity)
            yield Slip(quantity, times, f"{what} is {times} times too low", rarity)
    yield Slip("efficiency", 100, "the efficiency is a fraction, not in %")
    yield Slip("efficiency", 0.01, "the efficiency is in %, not a fraction")
    yield Slip("diameter", 2, "the diameter is a radius", 3.0)
    for factor in (0.5, 2):
        yield Slip("speed", factor, f"the speed was {figures.speed * factor:.4g} rpm", 1.5)
    stages = figures.stages * figures.head_coefficient / figures.usual_head_coefficient
    if stages > 0.5 and round(stages) != figures.stages:
        text = f"the pump has about {round(stages)} stages, not {figures.stages:g}"
        yield Slip("stages", round(stages) / figures.stages, text, 2.0)
        if round(stages) == 1:
            yield Slip("head", figures.stages, "the head is that of one stage", 1.0)


def likely_slips(subject: Subject, figures: Figures) -> list[Slip]:
    """The best explanation and any that is as good, or none."""
    now = oddness(figures)
    scored = [
        (oddness(figures.times(s.quantity, s.factor)) + s.rarity, s)
        for s in _slips(subject, figures)
    ]
    scored.sort(key=lambda entry: entry[0])
    best = scored[0][0]
    if best > min(_BELIEVABLE + 0.01 * now, 0.7 * now):
        return []
    return [slip for score, slip in scored[:3] if score < best + _AS_LIKELY]


def likely_cause(subject: Subject, figures: Figures, otherwise: str) -> str:
    slips = likely_slips(subject, figures)
    return f"Likely cause: {', or '.join(slip.text for slip in slips)}." if slips else otherwise
