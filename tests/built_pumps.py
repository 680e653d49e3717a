"""Simulated pumps as they come off the line, sound or with a fault."""

import numpy as np

from pipeline.acceptance.assess import Terms, assess
from schemas.settings import Settings
from tests.factories import make_test, true_curves

# The best point of the 200 mm impeller of `factories.true_curves`, in SI.
FLOW, HEAD, EFFICIENCY = 50 / 3600, 50.0, 0.7
POWER = float(true_curves(50)[1]) * 1e3
FLOWS = np.array([0, 12, 25, 35, 42, 46, 50, 54, 58, 65, 75.0])


def judged(test=None, grade="2B", settings=None, small_pump=None, **guaranteed):
    """A test against a guarantee, by default that of the best point's flow and head."""
    terms = Terms({"flow": FLOW, "head": HEAD} | guaranteed, grade, small_pump)
    return assess(test or make_test(flow=FLOWS), terms, Settings.model_validate(settings or {}))


def production_file(model="50-200", serial="A1", date="2025-01-06", head=1.0, power=1.0, count=11):
    """A file with the 200 mm impeller's head and power, each times a factor."""
    heads, powers, _ = true_curves(FLOWS)
    rows = (
        f"{q},{h * head:.3f},{p * power:.3f}\n"
        for q, h, p in zip(FLOWS[:count], heads, powers, strict=False)
    )
    mark = f"serial number: {serial}\n" if serial else ""
    return (
        f"model: {model}\n{mark}date: {date}\nspeed [rpm]: 2900\n"
        f"diameter [mm]: 200\nflow [m3/h],head [m],power [kW]\n{''.join(rows)}"
    )
