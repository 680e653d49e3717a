import numpy as np
import pytest

from tests.readers import (
    ABOVE,
    CURVE,
    FLOW,
    HEAD,
    PLAIN,
    POINTS,
    POWER,
    assert_sample,
    messages,
    only_test,
    read,
    refusal,
    turned,
)

UNITS = 'units = { flow = "m3/h", head = "m", power = "kW" }\n'
PUMP = 'constants = { model = "50-200", speed = 2900, diameter = 200 }\n'


def mapping(*lines):
    return "[[mapping]]\n" + "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    ("rows", "columns"),
    [
        ([["FT-1", "LT-2", "JT-3"], *POINTS], '{ flow = "ft-1", head = "LT-2", power = "JT-3" }'),
        ([["FT-1", "head", "JT-3 [W]"], *POINTS], '{ flow = "FT-1", power = "JT-3" }'),
        ([["Rig 2"], ["x", "y", "z"], *POINTS], "{ flow = 1, head = 2, power = 3 }"),
        (POINTS, "{ flow = 1, head = 2, power = 3 }"),
        ([point[::-1] for point in POINTS], '{ flow = "C", head = "B", power = "A" }'),
        (
            turned([["FT-1", "LT-2", "JT-3"], *POINTS]),
            '{ flow = "FT-1", head = "LT-2", power = "JT-3" }',
        ),
    ],
)
def test_columns_by_name_or_position(rows, columns):
    assert_sample(only_test(read(rows, mapping(f"columns = {columns}", UNITS, PUMP))))


def test_values_from_the_names_of_file_and_sheet():
    settings = mapping(
        'files = "p{a:2}{b}_{speed}rpm.xlsx"',
        'sheets = "D{diameter}"',
        'constants = { model = "{a}-{b}" }',
    )
    assert_sample(
        only_test(
            read({"D200": CURVE, "Scratch": [[1, 2]] * 5}, settings, "rig/P50200_2900rpm.xlsx")
        )
    )


def test_a_mapping_overrules_the_file_and_the_file_overrules_constants():
    rows = [["model: wrong"], *ABOVE[1:], ["flow [l/s]", *CURVE[0][1:]], *POINTS]
    settings = '[constants]\nspeed = 1450\nseries = "K"\n' + mapping(
        'constants = { model = "50-200" }', UNITS
    )
    test = only_test(read(rows, settings))
    assert_sample(test)
    assert test.series == "K"


def test_bare_constants_are_in_the_catalogs_units():
    assert (
        only_test(read(CURVE, '[units]\nsystem = "us"\n[constants]\ndiameter = 10')).diameter
        == 0.254
    )


def test_rows_and_columns_can_be_left_out():
    rows = [
        [*PLAIN[0], "serial", "npsh [m]"],
        ["50-200", 2900, 200, 5, "x"],
        *([*r, "A1", 9] for r in PLAIN[1:]),
        PLAIN[2],
    ]
    test = only_test(
        read(rows, mapping("skip_rows = [2]", "last_row = 9", 'ignore = ["serial", 8]'))
    )
    assert_sample(test)
    assert test.serial is None and np.isnan(test.points.npsh).all()


def test_skipping_a_file():
    result = read("anything", mapping('files = "notes/*"', "skip = true"), "notes/a.csv")
    assert (result.tests, result.findings) == ((), ())


def test_a_mapping_that_does_not_fit_says_what_it_looks_for():
    assert (
        "'FT-1'"
        in refusal(
            read([["a", "b"], *POINTS], mapping('columns = { flow = "FT-1", head = "b" }'))
        ).message
    )


def test_a_digitisers_pairs():
    rows = [["200_H", "", "200_P", "", "all_NPSH", ""], ["X", "Y"] * 3]
    rows += [[q, h, q, p, *([q, 3] if q < 40 else ["", ""])] for q, h, p in POINTS]
    settings = mapping(
        'layout = "pairs"',
        'curves = "{diameter}_{quantity}"',
        UNITS.replace(" }", ', npsh = "m" }'),
    )
    result = read(rows, settings)
    curve, suction = result.tests
    assert messages(result) == []
    assert (curve.diameter, suction.diameter, list(suction.points.npsh)) == (0.2, None, [3] * 4)
    assert curve.points.head[:7] == pytest.approx(HEAD)
    assert curve.points.power[7:] / 1e3 == pytest.approx(POWER)


def test_one_column_a_diameter():
    rows = [["Q [m3/h]", "200 mm", "180 mm"], *([q, h, h - 9] for q, h, _ in POINTS)]
    result = read(
        rows, mapping('layout = "wide"', 'curves = "{diameter} mm"', 'units = { head = "m" }')
    )
    assert [(test.diameter, test.points.head[0]) for test in result.tests] == [
        (0.2, 60),
        (0.18, 51),
    ]


def test_a_long_table():
    rows = [
        ["q_m3h", "what", "v"],
        *([q, "H_m", h] for q, h, _ in POINTS),
        *([q, "shaft_kW", p] for q, _, p in POINTS),
    ]
    settings = mapping(
        'columns = { quantity = "what", value = "v" }', 'quantities = { shaft_kW = "power" }'
    )
    points = only_test(read(rows, settings)).points
    assert points.flow * 3600 == pytest.approx(FLOW * 2)
    assert [*points.head[:7], *points.power[7:] / 1e3] == pytest.approx(HEAD + POWER)
