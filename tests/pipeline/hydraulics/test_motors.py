import numpy as np
import pytest
from pytest import approx

from pipeline.hydraulics import motors
from schemas.units import to_si


def test_the_next_rating():
    found = motors.next_rating([4000, 4001, np.nan, 1e6], "IEC")
    assert found == approx([4000, 5500, np.nan, np.nan], nan_ok=True)
    assert motors.motor_label(float(motors.next_rating(200, "NEMA")), "NEMA") == "1/3 hp"


@pytest.mark.parametrize(
    ("power", "rating"), [(14.8, 18.5), (14.9, 22), (19.1, 22), (47.9, 75), (68, 75)]
)
def test_api_610_margins_go_by_the_nameplate(power, rating):
    # 18.5 / 1.25 = 14.8; 22 / 1.15 = 19.13; 55 / 1.15 = 47.83; 75 / 1.10 = 68.18.
    assert motors.next_rating(power * 1e3, "IEC", motors.api610_margins("IEC")) == approx(
        rating * 1e3
    )


@pytest.mark.parametrize(
    ("motor_class", "poles", "expected"),
    [
        ("IE2", 2, [81.3, 90.3, 95.0]),
        ("IE3", 4, [85.3, 92.1, 96.0]),
        ("IE4", 2, [86.5, 93.3, 96.5]),
    ],
)
def test_efficiencies_of_iec_60034_30_1(motor_class, poles, expected):
    assert 100 * motors.iec_efficiency([1.5e3, 15e3, 200e3], poles, motor_class) == approx(expected)


def test_losses_reproduce_the_hydraulic_institutes_rating_calculator():
    # Its constant-load case: PER = 54.463 hp for a 60 hp motor. Its variable-load case: 26.415 hp.
    rating = to_si(60.0, "hp")
    shaft = to_si(np.array([49.201, 51.414, 51.808]), "hp")
    drawn = motors.electrical_input(shaft, rating, motors.nema_efficiency(rating, 2))
    assert 0.3333 * drawn.sum() == approx(to_si(54.463, "hp"), rel=1e-4)
    rating, share = to_si(75.0, "hp"), np.array([0.25, 0.5, 0.75, 1])
    shaft = (0.8 * share**3 + 0.2 * share) * to_si(51.414, "hp")
    drawn = motors.electrical_input(shaft, rating, motors.nema_efficiency(rating, 4), drive=True)
    assert drawn.mean() == approx(to_si(26.415, "hp"), rel=1e-4)
