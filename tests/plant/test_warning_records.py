"""A warning is a record, and a stored cell gives the same record back."""

import math

import pandas as pd
import pytest

from moorc.plant.warning_records import WORDS, DesignWarning, joined, read_cell, warnings_of
from tests.commands import ROOT


@pytest.mark.parametrize(
    ("limit", "unit"),
    [
        (150, "degC"),
        (-3, "degC"),
        (0.8, ""),
        (400, "gpm ft^0.5"),
        ((2e-3, 1e5), ""),
        ((50, math.inf), "kg/m2s"),
    ],
)
def test_every_code_is_read_back_from_its_words(limit, unit):
    for code, words in WORDS.items():
        fields = {"limit": limit, "subject": "han on the secondary side", "quantity": "mass flux"}
        warning = DesignWarning(
            code,
            "source[2]",
            1250,
            unit=unit,
            **{name: each for name, each in fields.items() if f"{{{name}}}" in words},
        )
        assert read_cell(joined([warning, warning.in_general])) == [warning, warning.in_general]


def test_the_stored_warnings_of_every_release_are_known_and_keep_their_words():
    for path in (ROOT / "tests/data").glob("run-format-*/front.csv"):
        for cell in pd.read_csv(path)["warnings"].dropna():
            warnings = read_cell(cell)
            assert "other" not in {each.code for each in warnings}
            assert joined(warnings) == cell


def test_a_row_has_its_serious_warnings_first_and_unknown_words_are_kept():
    row = {
        "warnings": "pump: rusty; evaporator: brine with no fouling",
        "serious_warnings": "evaporator: brine with no fouling",
    }
    assert [(each.code, each.is_serious, str(each)) for each in warnings_of(row)] == [
        ("no_fouling", True, "evaporator: brine with no fouling"),
        ("other", False, "pump: rusty"),
    ]
