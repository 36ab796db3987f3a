from moorc.study.defaults.filling import complete
from moorc.study.defaults.table import DefaultsTable, defaults_table
from moorc.study.schema.settings import Settings
from tests.designs import WASTE_HEAT

OTHER_ROWS = """
[[cycle]]
subcooling = "5 K"
superheat = { rule = "differences", from_K = 10, share_of_span = 0.2 }

[[exchanger_type]]
when = { position = "condenser" }
type = "shell_and_tube"
"""


def test_a_second_set_of_defaults_is_a_second_table():
    added = DefaultsTable.from_toml(OTHER_ROWS).sections
    sections = {
        name: rows + added.get(name, []) for name, rows in defaults_table().sections.items()
    }
    filled = complete(Settings.model_validate(WASTE_HEAT), DefaultsTable(sections))[0].written()
    assert filled["cycle"]["subcooling"] == "5 K"
    assert filled["cycle"]["superheat"] == ["10 K", "31 K"]
    assert (filled["evaporator"]["type"], filled["condenser"]["type"]) == (
        "plate",
        "shell_and_tube",
    )
    assert filled["condenser"]["secondary_single_phase"] == "kern"

    own = Settings.model_validate(WASTE_HEAT | {"cycle": {"subcooling": "2 K"}})
    assert complete(own, DefaultsTable(sections))[0].written()["cycle"]["subcooling"] == "2 K"
