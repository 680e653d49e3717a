"""One pump as a page shows it: for a duty if there is one, and else as a plain curve."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from catalog.selection.columns import Column
from catalog.selection.curve_result import describe_curve
from catalog.selection.lookup import Choice
from catalog.selection.selector import Quote
from catalog.web.view import View
from pipeline.hydraulics.curves import Fleet
from pipeline.hydraulics.liquid_curves import LiquidCurves
from schemas.duty import Liquid
from schemas.pump import Pump

ENERGY = "Energy and cost"
_SETTING = (Column("Speed", "speed_rpm"), Column("Impeller", "diameter_mm"))
_RANGE = (Column("Minimum flow", "min_flow_m3h"), Column("Maximum flow", "max_flow_m3h"))
CURVE_FACTS = {
    "Pump": (*_SETTING, Column("Basis of the curve", "basis"), *_RANGE),
    "At best efficiency": (
        Column("Flow", "bep.flow_m3h"),
        Column("Head", "bep.head_m"),
        Column("Efficiency", "bep.efficiency_pct"),
        Column("Shaft power", "bep.power_kw"),
        Column("NPSH required", "bep.npsh_m"),
        Column("Specific speed nq (rpm, m³/s, m)", "nq"),
    ),
}
DUTY_FACTS = {
    "Pump": (*_SETTING, Column("Motor", "motor"), Column("Basis of the curve", "basis"), *_RANGE),
    "At the duty flow": (
        Column("Head", "head_m"),
        Column("95 % band of the head", "head_band_m"),
        Column("Efficiency", "efficiency_pct"),
        Column("Shaft power", "power_kw"),
        Column("Electrical input", "input_power_kw"),
        Column("Share of BEP flow", "bep_share_pct"),
        Column("Rise to shut-off", "rise_to_shutoff_pct"),
    ),
    "On the system curve": (
        Column("Flow", "operating_point.flow_m3h"),
        Column("Head", "operating_point.head_m"),
        Column("Efficiency", "operating_point.efficiency_pct"),
        Column("Shaft power", "operating_point.power_kw"),
        Column("Flow when it runs alone", "runout_point.flow_m3h"),
    ),
    "Suction": (
        Column("NPSH required", "npsh_m"),
        Column("NPSH margin", "npsh_margin_m"),
        Column("Greatest suction lift", "max_suction_lift_m"),
    ),
    ENERGY: (
        Column("Energy a year", "energy.energy_kwh_per_year"),
        Column("Energy cost a year", "energy.energy_cost_per_year"),
        Column("Price", "price"),
        Column("Life-cycle cost", "energy.life_cycle_cost"),
    ),
}


@dataclass(frozen=True)
class Shown:
    pump: Pump
    curves: LiquidCurves
    # A Candidate for a duty, and else a CurveResult.
    result: Mapping[str, Any]
    quote: Quote | None = None


def options_for(pump: Pump, options: Mapping[str, Any]) -> dict[str, Any]:
    """The duty, with filters that only this pump passes."""
    return {**options, "series": pump.series, "speed": pump.speed, "frequency": None}


def for_duty(view: View, pump: Pump, diameter: str = "", speed: str = "") -> Shown:
    options = options_for(pump, view.options)
    quote = view.release.selector.quote(
        pump.model, options, stages=pump.stages, diameter=diameter, running_speed=speed
    )
    return Shown(pump, quote.curves, quote.candidate, quote)


def as_curve(view: View, pump: Pump, diameter: str = "", speed: str = "") -> Shown:
    choice = Choice({"diameter": diameter, "speed": speed}, view.units)
    water = Fleet([pump]).curves(0, choice.ratio(pump), choice.running_speed(pump))
    curves = LiquidCurves(water, Liquid())
    return Shown(pump, curves, describe_curve(curves, [], choice.words))


def facts(view: View, shown: Sequence[Shown]) -> Iterator[tuple[str, list[Column]]]:
    """The rows of each block, without those that are known for none of the pumps."""
    for title, columns in (DUTY_FACTS if shown[0].quote else CURVE_FACTS).items():
        known = [
            c for c in columns if any(c.value(s.result, view.units) is not None for s in shown)
        ]
        if known:
            yield title, known
