"""Rules that set a test against physics, and against what pumps usually reach."""

import math
from collections.abc import Iterator

import numpy as np

from pipeline.hydraulics import statistics
from pipeline.hydraulics.power import useful_power
from pipeline.hydraulics.similarity import suction_specific_speed
from pipeline.validate.figures import Figures
from pipeline.validate.slips import likely_cause
from pipeline.validate.subject import Subject, Verdict
from schemas.findings import Severity

# Each pair is the limit for a warning and for an error.
# Best efficiency, as a share of the usual one. Feet taken for metres leave 0.30.
LOW_EFFICIENCY_ERROR = 0.38
LOW_EFFICIENCY_OF_SMALL_PUMPS = (0.5, 0.25)
# Above the theoretical ceiling by this much, measuring error is no excuse.
CEILING_MARGIN = 0.03
# The head coefficient, as a share of the usual one.
LOW_HEAD = (0.6, 0.38)
HIGH_HEAD = (1.35, 1.8)
LOW_NQ, HIGH_NQ = (3.0, 1.5), (300.0, 500.0)
USUAL_NSS = (40.0, 700.0)


def _grade(value: float, low: tuple[float, float], high: tuple[float, float]) -> Severity | None:
    if value < low[1] or value > high[1]:
        return "error"
    return "warning" if value < low[0] or value > high[0] else None


def power_balance(subject: Subject, figures: Figures) -> Iterator[Verdict]:
    """Flow, head and power must give the stated efficiency."""
    limit = 1 + subject.settings.validation.power_balance_pct / 100
    if not figures.balance > 0 or 1 / limit <= figures.balance <= limit:
        return
    gross = not limit**-2 <= figures.balance <= limit**2
    otherwise = (
        "Likely cause: the power or efficiency curve belongs to another impeller, or was misread."
    )
    yield Verdict(
        "error" if gross else "warning",
        "power-balance",
        f"the power balance fails: flow, head and power give an efficiency of "
        f"{subject.show(figures.efficiency, 'efficiency')} where "
        f"{subject.show(figures.efficiency / figures.balance, 'efficiency')} is stated. "
        + likely_cause(subject, figures, otherwise),
    )


def efficiency(subject: Subject, figures: Figures) -> Iterator[Verdict]:
    """Gülich, Centrifugal Pumps, 2nd ed., table 3.9."""
    best, usual = figures.efficiency, figures.usual_efficiency
    if math.isnan(best):
        return
    ceiling = min(figures.possible_efficiency + CEILING_MARGIN, 0.97)
    if figures.in_statistics:
        low = (1 - 3 * statistics.efficiency_scatter(usual) / usual, LOW_EFFICIENCY_ERROR)
        high = min(statistics.efficiency_ceiling(figures.flow, usual), ceiling)
        severity = _grade(
            best / usual, (max(low[0], 0.55), low[1]), (high / usual, ceiling / usual)
        )
        against = f"about {100 * usual:.0f} % is usual for this size"
    else:
        severity = _grade(best / usual, LOW_EFFICIENCY_OF_SMALL_PUMPS, (ceiling / usual,) * 2)
        against = (
            f"no pump of this size passes {100 * ceiling:.0f} %"
            if best > usual
            else "far more is usual"
        )
    if severity:
        against = "more than 100 % is impossible" if best > 1 else against
        otherwise = "Check the units and the readings of flow, head and power."
        text = f"efficiency peaks at {subject.show(best, 'efficiency')}, where {against}. "
        yield Verdict(severity, "efficiency", text + likely_cause(subject, figures, otherwise))


def head_coefficient(subject: Subject, figures: Figures) -> Iterator[Verdict]:
    """Gülich, eqs. 3.26 and 3.27: tip speed sets the head that an impeller can give."""
    share = figures.head_coefficient / figures.usual_head_coefficient
    if subject.partner is None and (severity := _grade(share, LOW_HEAD, HIGH_HEAD)):
        head = figures.top_head if figures.from_shutoff else figures.head
        yield Verdict(
            severity,
            "head-coefficient",
            f"the head reaches {subject.show(head, 'head')}, where this impeller at this speed gives about "
            f"{subject.show(float(f'{head / share:.2g}'), 'head')} (head coefficient "
            f"{figures.head_coefficient:.3g} against {figures.usual_head_coefficient:.2f}). "
            + likely_cause(
                subject, figures, "Check the head, the diameter, the speed and the stage count."
            ),
        )


def specific_speed(subject: Subject, figures: Figures) -> Iterator[Verdict]:
    """The only check on the flow's unit where there is no power."""
    severity = _grade(figures.nq, LOW_NQ, HIGH_NQ)
    # A multistage pump whose stage count is not given has a low specific speed, and sound curves.
    if severity == "error" and figures.nq < 1.5 and figures.efficiency > 0.2 and figures.from_power:
        severity = "warning"
    if subject.partner is None and severity:
        yield Verdict(
            severity,
            "specific-speed",
            f"the specific speed is nq {figures.nq:.3g}, where centrifugal pumps have 5 to 300. "
            + likely_cause(
                subject, figures, "Check the units of flow and head, the speed and the stage count."
            ),
        )


def power_chain(subject: Subject, figures: Figures) -> Iterator[Verdict]:
    """Electrical input exceeds shaft power, which exceeds useful power."""
    electrical = subject.values("input_power")
    if not subject.has("input_power"):
        return
    useful = useful_power(
        subject.flow, subject.head_source.curve("head", subject.flow), subject.test.density
    )
    for name, lesser in (
        ("shaft power", subject.values("power")),
        ("power that the liquid receives", useful),
    ):
        over = lesser > 1.01 * electrical
        if over.sum() > 0.25 * np.isfinite(lesser + electrical).sum():
            text = f"the {name} is above the electrical input. Check their units, and that no columns are swapped."
            yield Verdict("error", "power-chain", text, over)
            return


def suction(subject: Subject, figures: Figures) -> Iterator[Verdict]:
    """Gülich, table D6.1, with a wide margin: small pumps lie far below its values."""
    npsh = (
        float(subject.curve("npsh", np.array([figures.flow]))[0])
        if subject.has("npsh")
        else math.nan
    )
    nss = (
        suction_specific_speed(figures.speed, figures.flow, npsh, figures.eyes)
        if npsh > 0
        else math.nan
    )
    if nss > USUAL_NSS[1] or (nss < USUAL_NSS[0] and figures.in_statistics):
        yield Verdict(
            "warning",
            "suction-specific-speed",
            f"an NPSH of {subject.show(npsh, 'npsh')} at best efficiency means a suction specific speed of "
            f"{nss:.0f}, where 160 to 280 is usual. Check its unit, and that it is not the NPSH available.",
            subject.given("npsh"),
        )


RULES = (power_balance, efficiency, head_coefficient, specific_speed, power_chain, suction)
