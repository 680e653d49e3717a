import re

import pytest

from pipeline.ingest.template import SETTINGS_TEXT
from schemas.settings.loading import SettingsError, load_settings, parse_settings


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[raeding]", "Did you mean 'reading'?"),
        ('[reading]\ndecimel = ","', "Did you mean 'decimal'?"),
        ('[[mapping]]\nfile = "a.csv"', "mapping[1].file. Did you mean 'files'?"),
        ('[size."50-160"]\nmin_diam = 130', "Did you mean 'min_diameter'?"),
        ("[[mapping]]\ncolumns = { flwo = 1 }", "Did you mean 'flow'?"),
        ('repeats = "latest"', "It belongs in [validation]"),
        ('[mapping]\nfiles = "a.csv"', "[[mapping]]"),
        ('[reading]\nunits = { flow = "kW" }', "'kW' is not a unit of flow"),
        ("[constants]\nspeed = 2900 rpm", "need quotes"),
        ('[[waive]]\nrule = "speed"', "waive[1].reason is missing"),
        ('[[exclude]]\nrows = [3]\nreason = "x"', "rows need the file"),
    ],
)
def test_errors_name_the_key_and_the_way_out(text, words):
    with pytest.raises(SettingsError, match=re.escape(words)):
        parse_settings(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_as_editors_save_it(tmp_path, encoding):
    (tmp_path / "pumpbook.toml").write_bytes('[brand]\r\nname =\xa0"Nordé"\r\n'.encode(encoding))
    assert load_settings(tmp_path).brand.name == "Nordé"


def test_every_example_in_the_template_is_valid():
    settings = parse_settings(re.sub(r"(?m)^# (?=\[|\w+ = )", "", SETTINGS_TEXT))
    assert (len(settings.mapping), len(settings.waive), len(settings.exclude)) == (2, 1, 1)
