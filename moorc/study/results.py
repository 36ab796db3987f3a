"""Every result: its name, unit and meaning, and how it is read from what the kernels return.

Only exactly rounded arithmetic is used, so a value does not depend on the batch it came in.
"""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from pydantic import ConfigDict

from moorc.cycles import records
from moorc.cycles.exergy import LOSSES, exergy_losses
from moorc.files import money
from moorc.files.hints import did_you_mean
from moorc.files.spelling import Speller
from moorc.kernels.records import Floats, Records
from moorc.study import units
from moorc.study.cost_schema import Cost, in_currency
from moorc.study.keys import Table, key
from moorc.study.units import Unit

HIGHER, LOWER, NEITHER = -1, 1, 0  # what is better; the factor that makes it a minimisation


@dataclass
class Outcome:
    """A batch of evaluated designs, in SI units."""

    designs: Records
    results: Records
    investment: Floats

    def __getattr__(self, name: str) -> Any:
        return self.results[name]

    @functools.cached_property
    def exergy_losses(self) -> dict[str, Any]:
        return exergy_losses(self.designs, self.results)

    def state(self, index: int) -> Records:
        return self.results["states"][:, index]

    def exchanger(self, table: str, field: str) -> Any:
        """Over all exchangers of a table: the least pinch, the sum of areas, else the main one's."""
        sizings = self.results["exchangers"][:, records.exchangers_of(table)].T
        if field == "pinch":
            return np.where(sizings["area"] > 0, sizings["pinch"], np.inf).min(axis=0)
        is_summed = field in ("area", "duty", "conductance", "count") or (table, field) == (
            "evaporator",
            "secondary_pressure_drop",
        )
        return sum(sizings[field]) if is_summed else sizings[field][0]

    def of_turbines(self, field: str) -> Any:
        return self.results["machines"][field][:, [records.TURBINE, records.LOW_TURBINE]].max(
            axis=1
        )

    @property
    def area(self) -> Any:
        return sum(self.results["exchangers"]["area"].T)


class Column(NamedTuple):
    name: str
    unit: Unit
    sense: int
    meaning: str
    read: Callable[[Outcome], Any]

    @property
    def heading(self) -> str:
        return self.name + self.unit.suffix

    def values(self, outcome: Outcome) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):  # designs that were cut short
            return np.asarray(self.unit.from_si(self.read(outcome)), dtype=float)


def _plain(name: str, unit: Unit, sense: int, meaning: str) -> Column:
    return Column(name, unit, sense, meaning, lambda outcome: outcome.results[name])


def _of_exchanger(exchanger: str, field: str, unit: Unit, sense: int, meaning: str) -> Column:
    name = f"{exchanger}_{field}"
    return Column(name, unit, sense, meaning, lambda outcome: outcome.exchanger(exchanger, field))


def _of_both(field: str, unit: Unit, sense: int, meaning: str) -> list[Column]:
    return [
        _of_exchanger(name, field, unit, sense, meaning) for name in ("evaporator", "condenser")
    ]


def _relative_drops(name: str, stream: str) -> Iterator[Column]:
    def own(outcome: Outcome) -> Any:
        return outcome.exchanger(name, "pressure_drop") / outcome.exchanger(name, "inlet_pressure")

    def secondary(outcome: Outcome) -> Any:
        return (
            outcome.exchanger(name, "secondary_pressure_drop") / outcome.designs[stream]["pressure"]
        )

    meaning = "As a share of that fluid's inlet pressure."
    yield Column(f"{name}_relative_pressure_drop", units.NUMBER, LOWER, meaning, own)
    yield Column(
        f"{name}_relative_secondary_pressure_drop", units.NUMBER, LOWER, meaning, secondary
    )


def _geometry(name: str) -> dict[str, list[Column]]:
    """The columns that an exchanger has, by its type."""

    def field(key: str, unit: Unit, meaning: str) -> Column:
        return _of_exchanger(name, key, unit, LOWER, meaning)

    def derived(key: str, unit: Unit, meaning: str, top: str, bottom: str) -> Column:
        return Column(
            f"{name}_{key}",
            unit,
            NEITHER,
            meaning,
            lambda o: o.exchanger(name, top) / o.exchanger(name, bottom),
        )

    def count(what: str) -> Column:
        return Column(
            f"{name}_{what}_count",
            units.NUMBER,
            LOWER,
            "Rounded up.",
            lambda o: np.ceil(o.exchanger(name, "count")),
        )

    mean = derived(
        "mean_u", units.COEFFICIENT, "The overall coefficient, by area.", "conductance", "area"
    )
    sized = [
        mean,
        field("length", units.METRE, "Of one plate or tube."),
        field("secondary_velocity", units.VELOCITY, "At its inlet, in the narrowest place."),
    ]
    tubes = [
        *sized,
        count("tube"),
        field("velocity", units.VELOCITY, "Of the working fluid as liquid."),
    ]
    return {
        "plate": [
            *sized,
            count("plate"),
            field("mass_flux", units.MASS_FLUX, "Of the working fluid."),
        ],
        "shell_and_tube": [*tubes, field("shell_diameter", units.METRE, "Inner.")],
        "double_pipe": tubes,
        "finned_tube": [
            *tubes,
            derived("tube_rows", units.NUMBER, "That the gas crosses.", "area", "row_area"),
        ],
        "fixed_u": [mean],
    }


def _exergy_loss(name: str) -> Column:
    def read(outcome: Outcome) -> Any:
        return outcome.exergy_losses[name]

    return Column(f"{name}_exergy_loss", units.KILOWATT, LOWER, LOSSES[name], read)


_TURBINE, _PUMP = records.TURBINE_INLET, records.PUMP_INLET
# fmt: off
STANDARD = (
    _plain("net_power", units.KILOWATT, HIGHER, "Generator output less pumps and auxiliaries."),
    _plain("turbine_power", units.KILOWATT, HIGHER, "At the shaft."),
    _plain("pump_power", units.KILOWATT, LOWER, "Of the working fluid's pumps."),
    Column("auxiliary_power", units.KILOWATT, LOWER, "Of the source's and sink's pumps and fans.",
           lambda o: o.source["power"] + o.sink["power"]),
    _plain("heat_input", units.KILOWATT, HIGHER, "Taken from the source."),
    _plain("heat_rejected", units.KILOWATT, LOWER, "Given to the sink."),
    Column("thermal_efficiency", units.NUMBER, HIGHER, "Net power over heat input.",
           lambda o: o.net_power / o.heat_input),
    Column("exergy_efficiency", units.NUMBER, HIGHER, "Net power over the source's exergy.",
           lambda o: o.net_power / o.available_exergy),
    Column("heat_recovery", units.NUMBER, HIGHER, "Heat input over the heat available.",
           lambda o: o.heat_input / o.available_heat),
    Column("investment", units.MONEY, LOWER, "The sum of the cost columns.",
           lambda o: o.investment),
    Column("sic", units.PER_KILOWATT, LOWER, "Specific investment cost: investment over net power.",
           lambda o: o.investment / o.net_power),
    Column("working_fluid_flow", units.MASS_FLOW, LOWER, "Through the condenser.",
           lambda o: o.flow),
    Column("sink_flow", units.MASS_FLOW, LOWER, "Of the cooling medium.", lambda o: o.sink["flow"]),
    Column("source_outlet_temperature", units.CELSIUS, NEITHER, "Where it leaves the evaporator.",
           lambda o: o.source["outlet_temperature"]),
    Column("evaporation_pressure", units.BAR, LOWER, "At the turbine inlet.",
           lambda o: o.state(_TURBINE)["pressure"]),
    Column("condensation_pressure", units.BAR, NEITHER, "At the condenser outlet.",
           lambda o: o.state(_PUMP)["pressure"]),
    _plain("condensation_temperature", units.CELSIUS, NEITHER, "The bubble point there."),
    Column("turbine_inlet_temperature", units.CELSIUS, NEITHER, "The cycle's highest.",
           lambda o: o.state(_TURBINE)["temperature"]),
    _plain("superheat", units.KELVIN, NEITHER, "Above the dew point, or the critical point."),
    Column("subcooling", units.KELVIN, NEITHER, "Below the bubble point at the pump inlet.",
           lambda o: o.designs["cycle"]["subcooling"]),
    *_of_both("pinch", units.KELVIN, HIGHER, "The least temperature difference anywhere in it."),
    *_of_both("area", units.AREA, LOWER, "Heat transfer area."),
    Column("area_per_power", units.AREA_PER_POWER, LOWER, "All exchangers' area over net power.",
           lambda o: o.area / o.net_power),
    *_of_both("pressure_drop", units.KILOPASCAL, LOWER, "On the working fluid's side."),
    Column("size_parameter", units.METRE, LOWER, "√(outlet volume flow) / Δh^¼, both isentropic.",
           lambda o: o.of_turbines("size_parameter")),
    Column("volume_ratio", units.NUMBER, LOWER, "Isentropic outlet volume over inlet volume.",
           lambda o: o.of_turbines("volume_ratio")),
)
OF_RECUPERATOR = (
    _of_exchanger("recuperator", "duty", units.KILOWATT, NEITHER, "The heat that it passes."),
    _of_exchanger("recuperator", "area", units.AREA, LOWER, "Heat transfer area."),
    _of_exchanger("recuperator", "secondary_pressure_drop", units.KILOPASCAL, LOWER,
                  "On the exhaust's side."),
)
OF_DUAL_PRESSURE = (
    _plain("low_flow", units.MASS_FLOW, NEITHER, "What is evaporated at the low level."),
    Column("low_evaporation_pressure", units.BAR, NEITHER, "At the low evaporator's outlet.",
           lambda o: o.state(records.LOW_VAPOUR)["pressure"]),
)
OF_TURBINE_MODEL = (
    Column("turbine_efficiency", units.NUMBER, HIGHER, "Of the better turbine, if there are two.",
           lambda o: o.of_turbines("efficiency")),
)
EXERGY = tuple(map(_exergy_loss, LOSSES))
FURTHER = (
    _plain("evaporation_temperature", units.CELSIUS, NEITHER, "The turbine inlet's dew point."),
    Column("source_exergy", units.KILOWATT, NEITHER, "Net power plus all exergy losses.",
           lambda o: o.available_exergy),
    _plain("expansion_quality", units.NUMBER, HIGHER, "The least along the expansion."),
    Column("sink_outlet_temperature", units.CELSIUS, NEITHER, "Where it leaves the condenser.",
           lambda o: o.sink["outlet_temperature"]),
    *_of_both("secondary_pressure_drop", units.KILOPASCAL, LOWER, "On the source or sink side."),
    *_relative_drops("evaporator", "source"),
    *_relative_drops("condenser", "sink"),
    Column("auxiliary_share", units.NUMBER, LOWER, "Auxiliary power over turbine power.",
           lambda o: (o.source["power"] + o.sink["power"]) / o.turbine_power),
)
# fmt: on
GEOMETRY = {name: _geometry(name) for name in dict.fromkeys(records.EXCHANGERS.values())}
OF_ANY_TYPE = [
    column for types in GEOMETRY.values() for columns in types.values() for column in columns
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


_MONEY = {units.MONEY: money.SUM, units.PER_KILOWATT: money.SPECIFIC_COST}


class Limit(Table):
    """Bounds on a result."""

    model_config = ConfigDict(strict=True)
    min: float | str | None = key(None, "With a unit, unless the result's name ends in one.")
    max: float | str | None = key(None, "Likewise.")

    def bound(self, name: str, end: str, cost: Cost) -> float | None:
        """One end, in the unit of the result's column."""
        column, given = column_named(name), getattr(self, end)
        if given is None or (name == column.heading and not isinstance(given, str)):
            return given
        if column.unit in _MONEY and isinstance(given, str):
            return in_currency(given, _MONEY[column.unit], dict(cost))
        return units.convert(given, column.unit)
