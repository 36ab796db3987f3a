"""The name, unit and meaning of every result. A study names results as objectives and limits.

To add one, list it here, and give its formula in `moorc.plant.results`.
"""

from typing import Any, NamedTuple

from moorc.files.hints import did_you_mean
from moorc.files.spelling import Speller
from moorc.study import units
from moorc.study.units import Unit

HIGHER, LOWER, NEITHER = -1, 1, 0  # what is better; the factor that makes it a minimisation
EXCHANGER_TABLES = ("evaporator", "condenser", "recuperator")


class Column(NamedTuple):
    name: str
    unit: Unit
    sense: int
    meaning: str

    @property
    def heading(self) -> str:
        return self.name + self.unit.suffix


def _of_both(name: str, unit: Unit, sense: int, meaning: str) -> list[Column]:
    return [
        Column(f"{table}_{name}", unit, sense, meaning) for table in ("evaporator", "condenser")
    ]


def _relative_drops(table: str) -> list[Column]:
    meaning = "As a share of that fluid's inlet pressure."
    return [
        Column(f"{table}_relative_{drop}", units.NUMBER, LOWER, meaning)
        for drop in ("pressure_drop", "secondary_pressure_drop")
    ]


def _by_type(table: str) -> dict[str, list[Column]]:
    """The columns that an exchanger has, by its type."""

    def column(name: str, unit: Unit, sense: int, meaning: str) -> Column:
        return Column(f"{table}_{name}", unit, sense, meaning)

    mean_u = column("mean_u", units.COEFFICIENT, NEITHER, "The overall coefficient, by area.")
    sized = [
        mean_u,
        column("length", units.METRE, LOWER, "Of one plate or tube."),
        column(
            "secondary_velocity", units.VELOCITY, LOWER, "At its inlet, in the narrowest place."
        ),
    ]
    plates = [
        column("plate_count", units.NUMBER, LOWER, "Rounded up."),
        column("mass_flux", units.MASS_FLUX, LOWER, "Of the working fluid."),
    ]
    tubes = [
        column("tube_count", units.NUMBER, LOWER, "Rounded up."),
        column("velocity", units.VELOCITY, LOWER, "Of the working fluid as liquid."),
    ]
    shell = column("shell_diameter", units.METRE, LOWER, "Inner.")
    rows = column("tube_rows", units.NUMBER, NEITHER, "That the gas crosses.")
    return {
        "plate": [*sized, *plates],
        "shell_and_tube": [*sized, *tubes, shell],
        "double_pipe": [*sized, *tubes],
        "finned_tube": [*sized, *tubes, rows],
        "fixed_u": [mean_u],
    }


# fmt: off
# In every front.csv, in this order.
STANDARD = (
    Column("net_power", units.KILOWATT, HIGHER, "Generator output less pumps and auxiliaries."),
    Column("turbine_power", units.KILOWATT, HIGHER, "At the shaft."),
    Column("pump_power", units.KILOWATT, LOWER, "Of the working fluid's pumps."),
    Column("auxiliary_power", units.KILOWATT, LOWER, "Of the source's and sink's pumps and fans."),
    Column("heat_input", units.KILOWATT, HIGHER, "Taken from the source."),
    Column("heat_rejected", units.KILOWATT, LOWER, "Given to the sink."),
    Column("thermal_efficiency", units.NUMBER, HIGHER, "Net power over heat input."),
    Column("exergy_efficiency", units.NUMBER, HIGHER, "Net power over the source's exergy."),
    Column("heat_recovery", units.NUMBER, HIGHER, "Heat input over the heat available."),
    Column("investment", units.MONEY, LOWER, "The sum of the cost columns."),
    Column("sic", units.PER_KILOWATT, LOWER, "Specific investment cost: investment over net power."),
    Column("working_fluid_flow", units.MASS_FLOW, LOWER, "Through the condenser."),
    Column("sink_flow", units.MASS_FLOW, LOWER, "Of the cooling medium."),
    Column("source_outlet_temperature", units.CELSIUS, NEITHER, "Where it leaves the evaporator."),
    Column("evaporation_pressure", units.BAR, LOWER, "At the turbine inlet."),
    Column("condensation_pressure", units.BAR, NEITHER, "At the condenser outlet."),
    Column("condensation_temperature", units.CELSIUS, NEITHER, "The bubble point there."),
    Column("turbine_inlet_temperature", units.CELSIUS, NEITHER, "The cycle's highest."),
    Column("superheat", units.KELVIN, NEITHER, "Above the dew point, or the critical point."),
    Column("subcooling", units.KELVIN, NEITHER, "Below the bubble point at the pump inlet."),
    *_of_both("pinch", units.KELVIN, HIGHER, "The least temperature difference anywhere in it."),
    *_of_both("area", units.AREA, LOWER, "Heat transfer area."),
    Column("area_per_power", units.AREA_PER_POWER, LOWER, "All exchangers' area over net power."),
    *_of_both("pressure_drop", units.KILOPASCAL, LOWER, "On the working fluid's side."),
    Column("size_parameter", units.METRE, LOWER, "√(outlet volume flow) / Δh^¼, both isentropic."),
    Column("volume_ratio", units.NUMBER, LOWER, "Isentropic outlet volume over inlet volume."),
)
# In the front.csv of a plant that has that part.
OF_RECUPERATOR = (
    Column("recuperator_duty", units.KILOWATT, NEITHER, "The heat that it passes."),
    Column("recuperator_area", units.AREA, LOWER, "Heat transfer area."),
    Column("recuperator_secondary_pressure_drop", units.KILOPASCAL, LOWER, "On the exhaust's side."),
)
OF_DUAL_PRESSURE = (
    Column("low_flow", units.MASS_FLOW, NEITHER, "What is evaporated at the low level."),
    Column("low_evaporation_pressure", units.BAR, NEITHER, "At the low evaporator's outlet."),
)
OF_TURBINE_MODEL = (
    Column("turbine_efficiency", units.NUMBER, HIGHER, "Of the better turbine, if there are two."),
)
EXERGY_LOSSES = {
    "evaporator": "Destroyed in all exchangers on the source.",
    "turbine": "Destroyed in the turbines.",
    "condenser": "Destroyed in the condenser.",
    "pump": "Destroyed in the feed pumps.",
    "recuperator": "Destroyed in the recuperator.",
    "mixing": "Destroyed where two pressure levels join.",
    "generator": "The generator's loss.",
    "auxiliary": "Used by the source's and the sink's pumps and fans.",
    "source_outlet": "Still in the source as it leaves.",
    "sink_outlet": "Carried off by the sink.",
}
# In a data sheet; and in front.csv if the study names them.
FURTHER = (
    Column("evaporation_temperature", units.CELSIUS, NEITHER, "The turbine inlet's dew point."),
    Column("source_exergy", units.KILOWATT, NEITHER, "Net power plus all exergy losses."),
    Column("expansion_quality", units.NUMBER, HIGHER, "The least along the expansion."),
    Column("sink_outlet_temperature", units.CELSIUS, NEITHER, "Where it leaves the condenser."),
    *_of_both("secondary_pressure_drop", units.KILOPASCAL, LOWER, "On the source or sink side."),
    *_relative_drops("evaporator"),
    *_relative_drops("condenser"),
    Column("auxiliary_share", units.NUMBER, LOWER, "Auxiliary power over turbine power."),
)
# fmt: on
EXERGY = tuple(
    Column(f"{place}_exergy_loss", units.KILOWATT, LOWER, meaning)
    for place, meaning in EXERGY_LOSSES.items()
)
BY_EXCHANGER_TYPE = {table: _by_type(table) for table in EXCHANGER_TABLES}
OF_ANY_TYPE = [
    column
    for types in BY_EXCHANGER_TYPE.values()
    for columns in types.values()
    for column in columns
]
COLUMNS = {
    column.name: column
    for column in (
        *STANDARD,
        *OF_RECUPERATOR,
        *OF_DUAL_PRESSURE,
        *OF_TURBINE_MODEL,
        *EXERGY,
        *FURTHER,
        *OF_ANY_TYPE,
    )
}
_BY_ANY_NAME = {column.heading: column for column in COLUMNS.values()} | COLUMNS
_SPELLER = Speller(_BY_ANY_NAME)


def column_named(name: str) -> Column:
    """A result by its name, with or without its unit."""
    if name not in _BY_ANY_NAME:
        mend = did_you_mean(name, COLUMNS) or "docs/results.md lists them."
        raise ValueError(f"is not a result. {mend}")
    return _BY_ANY_NAME[name]


def objective_name(given: Any) -> str:
    column = column_named(_SPELLER.known(str(given)) or str(given))
    if column.sense == NEITHER:
        raise ValueError("is better neither higher nor lower. Bound it under [limits] instead.")
    return column.name
