"""Every way of saving one table gives the same points."""

import datetime
from itertools import zip_longest

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.readers import (
    ABOVE,
    CURVE,
    FLOW,
    HEAD,
    HEADER,
    PLAIN,
    POINTS,
    POWER,
    assert_sample,
    messages,
    ods,
    only_test,
    read,
    refusal,
    text,
    turned,
    xls,
    xlsx,
)

NAMES = ["Model", "Speed", "Diameter", "Flow", "Head", "Power"]
UNITS = ["-", "rpm", "mm", "m³/h", "m", "kW"]
BODY = PLAIN[1:]
PAIRS = [["Model", "50-200"], ["Speed", 2900, "1/min"], ["Impeller diameter [mm]", 200]]

LAYOUTS = {
    "plain": PLAIN,
    "titles": [["Acme Pumps Ltd"], ["Test report, bench 2"], [], *PLAIN],
    "name: value": [*ABOVE, *CURVE],
    "name = value in comments": [
        ["# model = 50-200"],
        ["# n = 2900 rpm"],
        ["# D2 = 200 mm"],
        *CURVE,
    ],
    "name and value": [*PAIRS, [], *CURVE],
    "name, unit and value": [
        ["Model:", "50-200"],
        ["Speed", "[rpm]", 2900],
        ["Diameter", "mm", 200],
        *CURVE,
    ],
    "pairs side by side": [
        ["Model:", "50-200", "Operator:", "A. N.", "Speed:", "2900 rpm"],
        PAIRS[2],
        *CURVE,
    ],
    "pairs in one cell": [["Model: 50-200, Speed: 2900 rpm (50 Hz), Impeller: 200 mm"], *CURVE],
    "names over values": [HEADER[:3], ["50-200", 2900, 200], [], *CURVE],
    "entries below": [*CURVE, [], *ABOVE],
    "duty above": [*ABOVE, ["Flow", 50, "m3/h"], ["Head", 49, "m"], ["Power: 15 kW"], *CURVE],
    "duty table above": [*ABOVE, CURVE[0], [50, 49, 15], [], ["Readings"], *CURVE],
    "unit row": [NAMES, UNITS, *BODY],
    "bracketed unit row": [NAMES, [f"({unit})" for unit in UNITS], *BODY],
    "symbol and unit rows": [NAMES, ["", "n", "D", "Q", "H", "P"], UNITS, *BODY],
    "upper case": [[name.upper() for name in HEADER], *BODY],
    "snake case": [["model", "speed_rpm", "diameter_mm", "flow_m3h", "head_m", "power_kw"], *BODY],
    "blank rows": [HEADER, [], *BODY[:3], [], ["", "", ""], *BODY[3:], []],
    "merged cells": [HEADER, BODY[0], *(["", "", "", *point] for point in POINTS[1:])],
    "margin": [["", *row] for row in [[""], *PLAIN]],
    "point numbers": [["Test", "S/N", *HEADER], *([n, n, *row] for n, row in enumerate(BODY, 1))],
    "remarks": [[*HEADER, "Remarks"], *([*row, "ok, steady"] for row in BODY), ["Signed: A. N."]],
    "remark between": [HEADER, *BODY[:3], ["valve changed"], *BODY[3:]],
    "commented-out point": [*ABOVE, *CURVE[:3], ["# 20", 99, 9], *CURVE[3:]],
    "page break": [*ABOVE, *CURVE[:5], ["Page 2"], *ABOVE, CURVE[0], *CURVE[5:]],
    "summary rows": [
        ["No", *HEADER],
        *([n, *r] for n, r in enumerate(BODY)),
        ["Mean", "", 2900, 200, 37, 52, 8],
    ],
    "missing marks": [
        [*HEADER, "npsh [m]"],
        *([*r, m] for r, m in zip(BODY, ["-", "n/a", "N/A", "", "—", "NaN", "#N/A"], strict=True)),
    ],
    "units in cells": [
        *ABOVE,
        NAMES[3:],
        *([f"{q} m3/h", f"{h} m", f"{p} kW"] for q, h, p in POINTS),
    ],
    "two units of flow": [
        *ABOVE,
        [*CURVE[0], "Q [l/s]"],
        *([*p, round(p[0] / 3.6, 2)] for p in POINTS),
    ],
    "remarks on values": [
        ["Model: 50-200"],
        ["Speed: 2900 RPM @ 50 Hz"],
        ["Impeller: Ø200"],
        ["Stages: single"],
        *CURVE,
    ],
    "motor data below": [
        *PAIRS,
        ["MOTOR"],
        ["Model", "M160"],
        ["Rated speed", 2955],
        ["Serial no", "M77"],
        *CURVE,
    ],
    "motor data beside": [
        ["Pump", "", "", "Motor"],
        [*PAIRS[0], "", "Serial no", "M77"],
        [*PAIRS[1], "Speed", 2955],
        PAIRS[2],
        *CURVE,
    ],
    "entries beside": [[*row, "", *pair] for row, pair in zip_longest(CURVE, PAIRS, fillvalue=[])],
    "rated and test conditions": [
        PAIRS[0],
        PAIRS[2],
        ["Rated conditions"],
        ["Liquid", "Diesel"],
        ["SG", 0.85],
        ["Speed", 2900],
        ["Test conditions"],
        *CURVE,
    ],
    "units above": [UNITS, NAMES, *BODY],
    "unit columns": [
        *ABOVE,
        ["Flow", "Unit", "Head", "Unit", CURVE[0][2]],
        *([q, "m3/h", h, "m", p] for q, h, p in POINTS),
    ],
    "column numbers": [*ABOVE, CURVE[0], [1, 2, 3], *POINTS],
    "guarantee row": [
        *ABOVE,
        ["Point", *CURVE[0]],
        ["Guarantee", 50, 49, 10],
        *([n, *p] for n, p in enumerate(POINTS)),
    ],
    "named points": [
        *ABOVE,
        ["Name", *CURVE[0]],
        *([f"Point {n}", *p] for n, p in enumerate(POINTS)),
    ],
    "shut-off in words": [*ABOVE, CURVE[0], ["Shut-off", *POINTS[0][1:]], *POINTS[1:]],
    "pipe velocity": [["Vitesse [m/s]", *HEADER], *([row[3] / 20, *row] for row in BODY)],
    "numbered lines": [*ABOVE, *([n, *row] for n, row in enumerate(turned(CURVE), 1))],
    "units after the points": [*ABOVE, *turned([NAMES[3:], *POINTS, UNITS[3:]])],
    "points in columns": turned(PLAIN),
    "columns with units": turned([NAMES, UNITS, *BODY]),
    "columns under entries": [["Report"], *PAIRS, [], ["Point", *range(1, 8)], *turned(CURVE)],
    "columns under lines": [*ABOVE, *turned(CURVE)],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("form", ["comma", "semicolon", "tab", "xlsx"])
def test_layouts(layout, form):
    rows = LAYOUTS[layout]
    saved = {
        "comma": lambda: text(rows),
        "semicolon": lambda: text([[*row, *[""] * (8 - len(row))] for row in rows], ";", ","),
        "tab": lambda: text(rows, "\t"),
        "xlsx": lambda: {"Sheet1": rows},
    }
    assert_sample(only_test(read(saved[form]())))


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    layout=st.sampled_from(sorted(LAYOUTS)),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    marks=st.sampled_from([",.", ",,", ";.", ";,", "\t.", "\t,", "|."]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    last_end=st.booleans(),
)
def test_any_text_form(layout, encoding, marks, end, last_end):
    saved = text(LAYOUTS[layout], marks[0], marks[1], end)
    assert_sample(only_test(read((saved if last_end else saved.rstrip(end)).encode(encoding))))


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_workbooks_with_the_pump_on_another_sheet(save):
    assert_sample(only_test(read(save({"Pump": PAIRS, "Data": CURVE}), name="test.bin")))


@pytest.mark.parametrize(
    "content",
    [
        [["2900 rpm"], *CURVE, [], ["1450 rpm"], *CURVE],
        [CURVE[0], ["2900 rpm"], *POINTS, ["1450 rpm"], *POINTS],
        [["Speed: 2900 rpm"], *CURVE, [], ["Test at 1450 rpm"], *CURVE],
        {"Info": [["Speed", 2900]], "Full": CURVE, "1450 rpm": CURVE},
    ],
)
def test_a_speed_in_a_title_holds_for_its_own_table(content):
    result = read(content)
    assert ([test.speed for test in result.tests], messages(result)) == ([2900, 1450], [])


def test_a_slipping_motor_does_not_split_its_test():
    speeds = [2990, 2800, 2780, 2760, 2740, 2720, 2550]
    rows = [["rpm", *CURVE[0]], *([n, *point] for n, point in zip(speeds, POINTS, strict=True))]
    assert len(only_test(read(rows)).points.row) == 7


def test_npsh_at_one_flow_is_no_duty():
    assert (
        only_test(read([*CURVE, [], ["Q [m3/h]", "NPSHr [m]"], [50, 3.5]])).points.npsh[-1] == 3.5
    )


def test_a_motors_sheet_does_not_describe_the_pump():
    motor = [["Type", "M160"], ["Rated speed", 2955, "rpm"], ["Serial no", "M77"]]
    test = only_test(read({"Test": PLAIN, "Motor": motor}))
    assert_sample(test)
    assert test.serial is None


def test_a_csv_file_that_was_opened_into_one_column():
    assert_sample(only_test(read({"A": [[line] for line in text(PLAIN).splitlines()]})))


@pytest.mark.parametrize("readings", [True, False])
@pytest.mark.parametrize(
    ("above", "name"), [(["rated speed: 2900 rpm"], "Corrected {}"), ([], "{} at 2900 rpm")]
)
def test_converted_columns_are_not_converted_again(above, name, readings):
    converted = [
        f"{name.format(each)} [{unit}]" for each, unit in zip(NAMES[3:], UNITS[3:], strict=True)
    ]
    rows = [[3190, *[1.1 * q, 1.21 * h, 1.331 * p] * readings, q, h, p] for q, h, p in POINTS]
    header = ["speed [rpm]", *CURVE[0] * readings, *converted]
    assert_sample(only_test(read([ABOVE[0], ABOVE[2], above, header, *rows])))


def test_columns_aligned_with_spaces():
    lines = [line for (line,) in ABOVE] + ["flow [m3/h]  head [m]  power [kW]"]
    lines += [f"{q:8} {h:9} {p:9}" for q, h, p in POINTS]
    assert_sample(only_test(read("\n".join(lines), name="test.txt")))


def test_one_test_a_sheet_with_the_diameter_in_its_name():
    result = read({"Info": PAIRS[:2], "200 mm": CURVE, "Ø 180 mm": CURVE})
    assert [test.diameter for test in result.tests] == [0.2, 0.18]
    assert any("taken from the sheet's name" in note for note in messages(result, "note"))


@pytest.mark.parametrize("repeat_header", [True, False])
def test_tables_under_each_other(repeat_header):
    result = read([*ABOVE, *CURVE, [], ["Impeller 180 mm"], *CURVE[not repeat_header :]])
    assert [(t.model, t.diameter, len(t.points.row)) for t in result.tests] == [
        ("50-200", 0.2, 7),
        ("50-200", 0.18, 7),
    ]


def test_head_and_power_side_by_side_at_their_own_flows():
    rows = [[q, h, "", q + 1, p] for q, h, p in POINTS]
    points = only_test(
        read([*ABOVE, ["Q [m3/h]", "H [m]", "", "Q [m3/h]", "P [kW]"], *rows])
    ).points
    assert points.flow[points.head > 0] * 3600 == pytest.approx(FLOW)
    assert points.flow[points.power > 0] * 3600 == pytest.approx([q + 1 for q in FLOW])


def test_words_over_the_names_count():
    rows = [
        ["", "Motor", "Pump"],
        ["Flow [m3/h]", "Power [kW]", "Head [m]"],
        *([q, p, h] for q, h, p in POINTS),
    ]
    points = only_test(read({"Sheet1": rows})).points
    assert points.input_power / 1e3 == pytest.approx(POWER)
    assert not (points.power > 0).any()


@pytest.mark.parametrize(
    ("delimiter", "speed", "spell"),
    [
        (",", "2,900", lambda value: f"{value:,.1f}"),
        (";", "2.900", lambda value: f"{value:_.1f}".replace(".", ",").replace("_", ".")),
        (";", "2 900", lambda value: f"{value:_.1f}".replace(".", ",").replace("_", "\u202f")),
        ("\t", "2'900", lambda value: f"{value:_.1f}".replace("_", "'")),
    ],
)
def test_thousands_separators(delimiter, speed, spell):
    rows = [["50-200", speed, 200, spell(q * 1e3), spell(h), spell(p * 1e3)] for q, h, p in POINTS]
    assert_sample(
        only_test(read(text([[*HEADER[:3], "Q [l/h]", "H [m]", "P [W]"], *rows], delimiter)))
    )


def test_cells_formatted_as_per_cent():
    rows = [["flow [m3/h]", "head [m]", "efficiency [%]"], *([q, h, q / 125] for q, h, _ in POINTS)]
    assert only_test(read(xlsx({"A": rows}, percent_column=2))).points.efficiency[
        -1
    ] == pytest.approx(0.6)
    assert only_test(read(xlsx({"A": rows}))).points.efficiency[-1] == pytest.approx(0.006)


@pytest.mark.parametrize(
    "spelling",
    [
        "2024-03-15",
        "15.03.2024",
        "15/03/24",
        "3/15/2024",
        "15-Mar-24",
        "March 15, 2024",
        "15. März 2024",
        "15 de marzo de 2024",
        "20240315",
        "2024-03-15T10:20:00Z",
        datetime.date(2024, 3, 15),
    ],
)
def test_dates(spelling):
    assert only_test(read({"A": [["Date", spelling], *PLAIN]})).date == datetime.date(2024, 3, 15)


def test_a_date_with_either_order_names_the_setting():
    rows = [["date: 03/04/2024"], *PLAIN]
    result = read(rows)
    assert result.tests[0].date is None
    assert "date_order" in messages(result, "warning")[0]
    assert only_test(read(rows, '[reading]\ndate_order = "month-first"')).date == datetime.date(
        2024, 3, 4
    )


def test_a_number_with_either_mark_names_the_setting():
    saved = "flow [gpm];head [ft]\n0;200\n600;190\n1,234;170\n1,800;120\n"
    finding = refusal(read(saved))
    assert (finding.rule, finding.row) == ("ambiguous-number", 4)
    assert "1.234 or 1234" in finding.message and "decimal" in finding.message
    flow = only_test(read(saved, '[reading]\ndecimal = "."')).points.flow
    assert flow[2] / flow[1] == pytest.approx(1234 / 600)


def test_a_missing_unit_names_the_setting():
    rows = [[*HEADER[:3], "flow", *HEADER[4:]], *BODY]
    assert 'units = { flow = "m3/h" } under [reading]' in refusal(read(rows)).message
    assert_sample(only_test(read(rows, '[reading]\nunits = { flow = "m3/h", head = "ft" }')))


def test_a_code_page_can_be_set():
    saved = text([["model: Żuraw"], *CURVE]).encode("cp1250")
    assert any("encoding" in note for note in messages(read(saved), "note"))
    assert only_test(read(saved, '[reading]\nencoding = "cp1250"')).model == "Żuraw"


@pytest.mark.parametrize(
    ("content", "rule", "words"),
    [
        (
            [[*HEADER[:3], "flow [furlongs]", *HEADER[4:]], *BODY],
            "unit",
            "'furlongs' is not a unit",
        ),
        ([*PLAIN[:3], ["50-200", 2900, 200, 25, "5?.5", 6.8], *PLAIN[4:]], "not-a-number", "row 4"),
        ([*CURVE[:3], ["2S", 57.5, 6.8], *CURVE[4:]], "not-a-number", "'2S'"),
        (
            [[*CURVE[0], "Head [m]"], *([*p, p[1] - 9] for p in POINTS)],
            "ambiguous-column",
            "both read as head",
        ),
        (
            [CURVE[0] * 2, *([*p, p[0], p[1] - 9, p[2]] for p in POINTS)],
            "ambiguous-column",
            "side by side",
        ),
        (
            [["speed: 2900 rpm"], ["speed: 1450 rpm"], *CURVE],
            "ambiguous-column",
            "different values",
        ),
        (text(CURVE).replace(".", ","), "row-length", "decimal comma"),
        (text(PLAIN)[:-10], "unreadable", "cut off"),
        ([["diameter [m]: 200"], *CURVE], "range", "200000 mm"),
        (
            [["", "Rated", "Test"], ["Density [kg/m3]", 850, 998], *CURVE],
            "ambiguous-column",
            "different values",
        ),
        ([["stages: 2.5"], *CURVE], "range", "stages"),
        ([["Speed [Hz]", *CURVE[0]], *([50, *p] for p in POINTS)], "unit", "'Hz' is not a unit"),
        ([["Q [m3/h]", "PT-2 [bar]", "P [kW]"], *POINTS], "missing-value", "'PT-2 [bar]'"),
        (
            [["rpm", "Q [m3/h]", "Corrected head [m]"], *([2950, *p[:2]] for p in POINTS)],
            "ambiguous-column",
            "which speed",
        ),
        ([["a", "b"], [1, 2], [3, 4]], "no-table", "'a', 'b'"),
        ([HEADER], "no-table", "no points"),
        ([["A", "", "B", ""], ["X", "Y", "X", "Y"], [1, 2, 3, 4]], "no-table", "WebPlotDigitizer"),
    ],
)
def test_refusals_name_the_cause(content, rule, words):
    finding = refusal(read(content))
    assert finding.rule == rule
    assert words in finding.message


def test_a_bad_cell_holds_back_only_its_own_test():
    result = read([*PLAIN, *(["50-200", 2900, 180, q, h, "x"] for q, h, _ in POINTS[:1])])
    assert_sample(result.tests[0])
    assert len(result.tests) == 1
    assert [(f.rule, f.row, f.model) for f in result.findings] == [("not-a-number", 9, "50-200")]


def test_numbers_under_a_foreign_header_are_not_taken_for_points():
    result = read(
        [*ABOVE, *CURVE, [], ["Bearing", "Vibration", "Noise"], [1, 2.5, 71], [2, 2.9, 73]]
    )
    assert result.tests[0].points.head == pytest.approx(HEAD)
    assert "rows 14-15" in messages(result, "warning")[0]


def test_a_hidden_sheet_is_reported_and_not_read():
    result = read(xlsx({"New": PLAIN, "Old": PLAIN}, hidden=["Old"]))
    assert [test.sheet for test in result.tests] == ["New"]
    assert "hidden" in messages(result, "warning")[0]


def test_rows_are_sorted_into_tests_by_their_keys():
    def rows(speed, date, serial):
        return [[date, serial, "50-200", speed - n, 200, *point] for n, point in enumerate(POINTS)]

    parts = [
        (2900, "2024-01-15", ""),
        (1450, "2024-01-15", ""),
        (2900, "2024-02-15", ""),
        (2900, "2024-02-15", "A7"),
    ]
    result = read([["date", "serial", *HEADER], *(row for part in parts for row in rows(*part))])
    found = {(test.speed + 3, str(test.date), test.serial or "") for test in result.tests}
    assert found == set(parts)
    assert len({test.id for test in result.tests}) == 4


def test_an_npsh_curve_without_a_diameter_holds_for_all():
    rows = [[*HEADER, "npsh [m]"], *BODY, *(["50-200", 2900, 180, *p] for p in POINTS)]
    rows += [["50-200", 2900, "", q, "", "", 2 + q / 50] for q in FLOW]
    assert [test.diameter for test in read(rows).tests] == [0.2, 0.18, None]
