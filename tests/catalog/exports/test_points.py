import csv
import io
import json

import duckdb
import numpy as np
import pytest

from catalog.exports import points
from tests.factories import make_pump, true_curves


@pytest.fixture(scope="module")
def curves():
    bare = make_pump("=1+1", diameters=[None], speed=None, power=None, npsh=None)
    return points.published_curves([make_pump("Насос"), bare])


def test_json_holds_the_curves_that_were_tested(curves):
    entries = json.loads(points.to_json(curves, 7))["curves"]
    assert [entry["diameter_mm"] for entry in entries] == [200, 180, 160, None]
    flows = np.array([point["flow_m3h"] for point in entries[1]["points"]])
    for key, truth in zip(("head_m", "power_kw", "npsh_m"), true_curves(flows, 180), strict=True):
        assert [point[key] for point in entries[1]["points"]] == pytest.approx(truth, rel=0.01)
    assert entries[0]["bep"]["efficiency_pct"] == pytest.approx(70, abs=0.2)
    assert entries[3]["bep"] is None
    assert {point["power_kw"] for point in entries[3]["points"]} == {None}


def test_the_three_tables_agree(curves, tmp_path):
    expected = [
        {key: value for key, value in entry.items() if key not in ("bep", "points")} | point
        for entry in json.loads(points.to_json(curves, 5))["curves"]
        for point in entry["points"]
    ]
    (tmp_path / "c.parquet").write_bytes(points.to_parquet(curves, 5))
    table = duckdb.read_parquet(str(tmp_path / "c.parquet"))
    assert [dict(zip(table.columns, row, strict=True)) for row in table.fetchall()] == expected
    assert (
        dict(zip(table.columns, map(str, table.types), strict=True))["input_power_kw"] == "DOUBLE"
    )

    rows = list(csv.DictReader(io.StringIO(points.to_csv(curves, 5).decode("utf-8-sig"))))
    assert [float(row["head_m"]) for row in rows] == [row["head_m"] for row in expected]
    assert (rows[0]["model"], rows[-1]["model"], rows[-1]["power_kw"]) == ("Насос", "'=1+1", "")
