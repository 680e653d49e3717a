"""Values as messages and tables show them, and as results hold them."""

import math

import numpy as np

from schemas.base import known
from schemas.settings.units import Quantity, Units
from schemas.units import from_si, unit_label

Number = float | np.floating


def figure(value: Number, digits: int = 3) -> str:
    """At least this many significant digits, and never an exponent."""
    size = math.floor(math.log10(abs(float(f"{value:.{digits}g}")))) if value else digits - 1
    return f"{value:.{min(max(digits - 1 - size, 0), 6)}f}"


def short(value: Number, digits: int = 3) -> str:
    """As `figure`, without zeros after the last digit that counts."""
    text = figure(value, digits)
    return text.rstrip("0").rstrip(".") if "." in text else text


def percent(share: Number) -> str:
    return f"{short(100 * share, 2)} %"


def edge(value: Number | None, unit: str) -> float | None:
    """An SI value for a result. The last bits go, so that 157 mm does not come back as 156.999…"""
    number = known(value)
    return None if number is None else float(f"{from_si(number, unit):.13g}")


class Words:
    """SI values with the units that the user works in."""

    def __init__(self, units: Units) -> None:
        self.units = units

    def amount(self, value: Number, quantity: Quantity, digits: int = 3) -> str:
        shown = short(self.units.show(float(value), quantity), digits)
        return f"{shown} {unit_label(self.units.unit(quantity))}"

    def flow(self, value: Number) -> str:
        return self.amount(value, "flow")

    def head(self, value: Number) -> str:
        return self.amount(value, "head")

    def power(self, value: Number) -> str:
        return self.amount(value, "power")

    def diameter(self, value: Number) -> str:
        return self.amount(value, "diameter", 5)
