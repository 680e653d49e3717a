"""The order of candidates."""

import numpy as np

from catalog.selection.energy import life_cycle_cost, yearly_kwh
from catalog.selection.offers import Offers
from pipeline.hydraulics.power import useful_power
from schemas.base import Indices

# A pump's efficiency flatters it once a valve takes this share of head on top of the duty.
THROTTLED = 0.10


def best_first(offers: Offers, rows: Indices) -> Indices:
    """The rows in the duty's order. What is not known comes last, and ties go by efficiency."""
    duty, curves = offers.duty, offers.curves
    # For pumps that were measured at their terminals: from wire to water, at the head asked for.
    useful = useful_power(duty.pump_flow, duty.pump_head, duty.liquid.density)
    overall = useful / curves.input_power(offers.flow)
    keys = [offers.excess, -overall, -offers.efficiency, offers.excess > THROTTLED]
    keys = [key[rows] for key in (*keys, np.isnan(offers.efficiency))]
    if duty.energy and duty.rank != "efficiency" and len(rows):
        chosen, case = offers.take(rows), duty.energy
        keys.append(kwh := yearly_kwh(chosen, case, case.control))
        if duty.rank == "cost":
            keys.append(life_cycle_cost(chosen, case, case.control, kwh))
    return rows[np.lexsort(keys)]


def once_a_family(offers: Offers, rows: Indices) -> Indices:
    """Under a drive, a size's catalog speeds are one pump: keep the first row of each."""
    if not offers.duty.variable_speed:
        return rows
    _, first = np.unique(offers.sizes.family[offers.index[rows]], return_index=True)
    return rows[np.sort(first)]
