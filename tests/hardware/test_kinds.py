"""The table of defaults describes every kind of exchanger, and no other."""

import pytest

from moorc.cycles.records import EXPANDERS
from moorc.exchangers.types import KINDS
from moorc.study.defaults.table import defaults_table
from moorc.study.schema.hardware import DISPLACING_KEYS, FACTORS, Recuperator

TABLE = defaults_table("practice")


def rows_for(kind):
    own = {"kind": kind, "type": KINDS[kind].type}
    for row in TABLE.sections["exchanger"]:
        if all(value in row.when.get(name, [value]) for name, value in own.items()):
            yield row


@pytest.mark.parametrize("kind", KINDS)
def test_every_key_of_a_kind_has_a_default(kind):
    given = {key for row in rows_for(kind) for key in row.keys}
    given |= {key for group in DISPLACING_KEYS if given & set(group) for key in group}
    given |= set(FACTORS)  # left out, they are 1
    assert set(KINDS[kind].keys) - given == set(), "These need a value in hardware.toml."


@pytest.mark.parametrize("kind", KINDS)
def test_its_defaults_are_values_that_a_study_could_give(kind):
    for row in rows_for(kind):
        keys = {key: value for key, value in row.keys.items() if not isinstance(value, dict)}
        # A recuperator has every key of the other exchangers, and one of its own.
        assert Recuperator.model_validate(keys).model_fields_set == set(keys)


def test_rows_name_only_kinds_that_exist():
    rows = [row for section in TABLE.sections.values() for row in section]
    named = {
        kind for row in rows for kind in (*row.when.get("kind", ()), *row.keys.get("kinds", ()))
    }
    assert named - {*KINDS, *EXPANDERS, "none"} == set()
