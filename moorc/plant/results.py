"""The formula of every result that `moorc.study.schema.result_names` lists.

Formulas give SI units, for a whole batch of designs at once. They use only + − × ÷ and √, which are
rounded exactly, so a value does not depend on the batch that it came in.
"""

import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from moorc.cycles import records
from moorc.cycles.layouts.registry import LAYOUTS, OUTPUTS
from moorc.cycles.topology import Layout
from moorc.errors import InputError
from moorc.files.hints import did_you_mean
from moorc.fluids.tables import store
from moorc.fluids.tables.stream import heat_until, stream_value
from moorc.fluids.tables.table import TEMPERATURE
from moorc.kernels.records import Floats, Records
from moorc.plant import dump_cooler
from moorc.plant.exchanger_results import (
    LEAST,
    MOST,
    UNROUNDED,
    exchanger_formulas,
    source_formulas,
)
from moorc.plant.exergy import auxiliary_power, exergy_losses
from moorc.plant.hardware import fluid_charge, turbines_by_power
from moorc.plant.kernel_inputs import design_values, field_of
from moorc.plant.pricing import Estimate, Prices
from moorc.plant.variables import heading_of
from moorc.plant.worth import Worth
from moorc.plugins.calling import calculated
from moorc.plugins.declarations import OwnCurve, OwnResult
from moorc.plugins.plugin import Plugin
from moorc.study.schema.costs import COMPONENTS
from moorc.study.schema.result_names import (
    COLUMNS,
    OVER_TIME,
    Column,
    column_named,
    name_of_result,
)
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import column_name
from moorc.study.supplies import source_supplies
from moorc.units import CELSIUS, KILOWATT


class Candidates(NamedTuple):
    """Of each fluid that a case's designs may have."""

    names: Any
    gwps: Floats  # where it is unknown, the most that it can be


@dataclass
class Outcome:
    """A batch of evaluated designs. `outcome["net_power"]` is a result in SI units."""

    settings: Settings
    candidates: Candidates
    estimate: Estimate
    worth: Worth
    designs: Records  # of `cycles.records.Design`
    results: Records  # of `cycles.records.Result`
    prices: Prices | None = None  # until they are known
    over_time: Callable[[str], Floats] | None = None  # those results, if its plants are rated

    def __getitem__(self, name: str) -> Any:
        if formula := self._formulas.get(name):
            return formula(self)
        if own := self.settings.own(OwnResult).get(name):
            return self.of_a_user(*own)
        raise LookupError(f'The result "{name}" has no formula in moorc/plant/results.py.')

    @functools.cached_property
    def _formulas(self) -> "Mapping[str, Formula]":
        return formulas_of(self.settings)

    @property
    def layout(self) -> Layout:
        return self.settings.layout

    @property
    def known_prices(self) -> Prices:
        if not self.prices:
            raise InputError("A cost curve cannot read a result that depends on the prices.")
        return self.prices

    @functools.cached_property
    def investment(self) -> Floats:
        return self.estimate.investment(self.known_prices)

    def of_a_user(self, plugin: Plugin, model: OwnResult | OwnCurve, rows: Any = True) -> Floats:
        """Return a user's result or price, of the designs that were calculated to the end."""
        results = self.results
        rows = rows & results["complete"]
        is_sound = rows & (results["net_power"] > 0) & ~(results["violations"] > 0).any(axis=1)
        may_be_unrated = self.settings.changes_over_time and isinstance(model, OwnResult)
        return calculated(plugin, model, self.read, rows, is_sound, may_be_unrated)

    def read(self, name: str) -> Any:
        """Return what a user's function gets as `design[name]`."""
        settings = self.settings
        if name_of_result(name) in self._formulas or name in settings.own_columns:
            return self.values(settings.column(name))
        if name == "fluid":
            return self.candidates.names[self.designs["fluid"]]
        if name == "source_temperature_C":
            return CELSIUS.from_si(self.designs["sources"]["temperature"].max(axis=1))
        inputs = {
            heading_of(table, key, value.unit.suffix): (table, key, value.unit)
            for table, key, value in design_values(settings)
        }
        if name in inputs:
            table, key, unit = inputs[name]
            return unit.from_si(field_of(self.designs, settings, table, key))
        costs = self.estimate.by_component(self.known_prices) if name.endswith("_cost") else {}
        if costs and (component := name.removesuffix("_cost")) in (*costs, *COMPONENTS):
            return costs.get(component, 0.0)
        known = [*(each.heading for each in COLUMNS.values()), *settings.own_columns, *inputs]
        mend = did_you_mean(name, known) or "docs/results.md lists the results."
        raise InputError(f'A design has no "{name}". {mend}')

    def values(self, column: Column) -> Floats:
        """A result in the unit of its column."""
        with np.errstate(divide="ignore", invalid="ignore"):  # designs that were cut short
            return np.asarray(column.unit.from_si(self[column.name]), dtype=float)

    def table(self, columns: list[Column]) -> Floats:
        """[design, column]: `values` of several."""
        table = np.empty((len(self.designs), len(columns)))
        with np.errstate(divide="ignore", invalid="ignore"):
            for index, column in enumerate(columns):
                table[:, index] = self[column.name]
            offsets = [column.unit.offset for column in columns]
            return np.asarray((table - offsets) / [column.unit.scale for column in columns])

    def unrounded(self, column: Column) -> Floats | None:
        """Return a count of hardware before rounding, which has a slope that a search can follow; or None."""
        formula = self._formulas.get(column.name + UNROUNDED)
        return formula(self) if formula else None

    def state(self, index: int) -> Records:
        return self.results["states"][:, index]

    def column(self, heading: str, otherwise: float) -> Floats:
        """Return a result by its heading, as an appraisal reads a table. Every result is there."""
        return self.values(column_named(heading))

    def of_turbines(self, field: str) -> Any:
        """The larger value, if there are two."""
        values = self.results["machines"][field]
        return np.maximum(values[:, records.TURBINE], values[:, records.LOW_TURBINE])

    @functools.cached_property
    def exergy_losses(self) -> dict[str, Any]:
        return exergy_losses(self.layout, self.designs, self.results)


Formula = Callable[[Outcome], Any]
_LOSS = "_exergy_loss"
_CARRIED_OFF = ("source_outlet", "sink_outlet", "sold_heat")
_PLACES = tuple(records.UNITS.values())
_EVAPORATOR_ROWS = np.array(records.rows_of("evaporator"))


def _field(name: str, inner: str = "") -> Formula:
    """Return the formula that reads a field of the results as the kernels return it."""
    return lambda of: of.results[name][inner] if inner else of.results[name]


def _over_time(name: str) -> Formula:
    return lambda of: of.over_time(name) if of.over_time else np.full(len(of.designs), np.nan)


def _whole_area(of: Outcome) -> Any:
    return sum(of.results["exchangers"]["area"].T) + of["heat_sale_area"]


def _coolant_temperature(of: Outcome) -> Any:
    """Return the wet bulb plus the approach. Without a tower, a design's wet bulb is its dry bulb."""
    return of.designs["sink"]["wet_bulb"] + of.designs["cooling"]["approach"]


def _channels_in_a_pass(of: Outcome) -> Any:
    counts = of.results["outlines"]["parallel"]
    return np.where(counts > 0, counts, np.inf).min(axis=1)


def _power_of_sources(of: Outcome, key: str) -> Any:
    """Return the power that the sources with some key take."""
    return sum(np.where(of.designs["sources"][key] > 0, of.results["sources"]["power"], 0.0).T)


def _vented_co2(of: Outcome) -> Any:
    vented = np.zeros(len(of.designs))
    for source, flows in zip(of.settings.source, of.results["sources"]["flow"].T, strict=False):
        if source.gas_fraction:
            vented += (
                flows * source.gas_fraction.si * (source.quality.si if source.quality else 1.0)
            )
    return vented


def _dump_capacity(of: Outcome) -> Any:
    """Warm air that nobody buys is simply let out."""
    sink, has_cooler = of.designs["sink"], of.designs["dump_cooler"]["u"] > 0
    return np.where(has_cooler | (sink["sold"] & sink["has_fan"]), of["heat_rejected"], 0.0)


def _of_a_dump_cooler(size: Callable[[Records, Records], Any]) -> Formula:
    def formula(of: Outcome) -> Any:
        if not of.designs["dump_cooler"]["u"].any():
            return np.zeros(len(of.designs))
        return size(of.designs, of.results)

    return formula


def _exergy_loss(place: str) -> Formula:
    return lambda of: of.exergy_losses[place]


def _of_layout(name: str) -> Formula:
    """Several layouts may have a result of one name, each with its own formula."""

    def formula(of: Outcome) -> Any:
        own = (each.formula(of) for each in of.layout.outputs if each.name == name)
        return next(own, np.full(len(of.designs), np.nan))

    return formula


def _over_levels(combine: np.ufunc, name: str) -> Formula:
    def formula(of: Outcome) -> Any:
        second = of.layout.limited_too.get(name)
        return combine(of[name], second(of)) if second else of[name]

    return formula


def _over_turbines(combine: np.ufunc, field: str) -> Formula:
    def formula(of: Outcome) -> Any:
        first, second = (
            of.results["machines"][:, index] for index in (records.TURBINE, records.LOW_TURBINE)
        )
        if not of.layout.has_two_turbines:
            return first[field]
        return combine(first[field], np.where(second["flow"] > 0, second[field], np.nan))

    return formula


# The results that a limit holds at both levels, and in both turbines.
_OF_LEVELS = {name for layout in LAYOUTS.values() for name in layout.limited_too}
_OF_TURBINES = {
    "size_parameter": "size_parameter",
    "volume_ratio": "volume_ratio",
    "turbine_efficiency": "efficiency",
    "turbine_stages": "stages",
}
_ENDS = ((LEAST, np.fmin), (MOST, np.fmax))

FORMULAS: dict[str, Formula] = {
    "net_power": _field("net_power"),
    "turbine_power": _field("turbine_power"),
    "pump_power": _field("pump_power"),
    "auxiliary_power": lambda of: auxiliary_power(of.results),
    "gross_power": _field("gross_power"),
    "fan_power": lambda of: (
        _power_of_sources(of, "has_fan")
        + np.where(of.designs["sink"]["has_fan"], of.results["sink"]["power"], 0.0)
    ),
    "back_pressure_loss": lambda of: _power_of_sources(of, "back_pressure_loss"),
    "vented_co2": _vented_co2,
    "pump_suction_head": _field("suction_head"),
    "auxiliary_share": lambda of: of["auxiliary_power"] / of["turbine_power"],
    "back_work_ratio": lambda of: of["pump_power"] / of["turbine_power"],
    "pressure_ratio": lambda of: of["evaporation_pressure"] / of["condensation_pressure"],
    "total_area": _whole_area,
    "exergy_destruction": lambda of: sum(
        loss for place, loss in of.exergy_losses.items() if place not in _CARRIED_OFF
    ),
    "heat_input": _field("heat_input"),
    "heat_rejected": _field("heat_rejected"),
    "source_exergy": _field("available_exergy"),
    "thermal_efficiency": lambda of: of["net_power"] / of["heat_input"],
    "exergy_efficiency": lambda of: of["net_power"] / of["source_exergy"],
    "heat_recovery": lambda of: of["heat_input"] / of.results["available_heat"],
    "investment": lambda of: of.investment,
    "investment_low": lambda of: of.estimate.band(of.known_prices).low,
    "investment_high": lambda of: of.estimate.band(of.known_prices).high,
    "sic": lambda of: of["investment"] / of["net_power"],
    "area_per_power": lambda of: _whole_area(of) / of["net_power"],
    "working_fluid_flow": _field("flow"),
    "sink_flow": lambda of: of.results["sink"]["flow"],
    "source_outlet_temperature": lambda of: of.results["source"]["outlet_temperature"],
    "sink_outlet_temperature": lambda of: of.results["sink"]["outlet_temperature"],
    "evaporation_pressure": lambda of: of.state(records.TURBINE_INLET)["pressure"],
    "evaporation_temperature": _field("evaporation_temperature"),
    "turbine_inlet_volume_flow": lambda of: (
        of.results["machines"]["flow"][:, records.TURBINE]
        / of.state(records.TURBINE_INLET)["density"]
    ),
    "condensation_pressure": lambda of: of.state(records.PUMP_INLET)["pressure"],
    "condensation_temperature": _field("condensation_temperature"),
    "turbine_inlet_temperature": lambda of: of.state(records.TURBINE_INLET)["temperature"],
    "superheat": _field("superheat"),
    "subcooling": lambda of: of.designs["cycle"]["subcooling"],
    "size_parameter": lambda of: of.of_turbines("size_parameter"),
    "volume_ratio": lambda of: of.of_turbines("volume_ratio"),
    "turbine_efficiency": lambda of: of.of_turbines("efficiency"),
    "expansion_quality": _field("expansion_quality"),
    "turbine_stages": lambda of: turbines_by_power(of.results)[0]["stages"],
    "turbine_units": lambda of: sum(
        each["in_parallel"] * (each["flow"] > 0) for each in turbines_by_power(of.results)
    ),
    "pump_efficiency": lambda of: of.results["machines"]["efficiency"][:, records.PUMP],
    "generator_efficiency": _field("generator_efficiency"),
    "max_fluid_temperature": lambda of: of.designs["cycle"]["max_fluid_temperature"],
    "wall_overheating": lambda of: (
        of.results["exchangers"]["hottest_wall"].take(_EVAPORATOR_ROWS, axis=1).max(axis=1)
        - of["max_fluid_temperature"]
    ),
    "fluid_charge": lambda of: fluid_charge(of.designs, of.results),
    "gwp": lambda of: of.candidates.gwps[of.designs["fluid"]],
    "charge_co2": lambda of: of["fluid_charge"] * of["gwp"] / 1000,
    "house_load": _field("house_load"),
    "source_flow": _field("source", "flow"),
    "source_heat": lambda of: of["heat_input"] + of["heat_sale_duty"],
    "loop_flow": _field("loop", "flow"),
    "loop_supply_temperature": lambda of: of.designs["loop"]["supply_temperature"],
    "loop_return_temperature": lambda of: of.designs["loop"]["return_temperature"],
    "loop_pump_power": _field("loop", "power"),
    "coolant_flow": _field("coolant", "flow"),
    "coolant_temperature": _coolant_temperature,
    "coolant_pump_power": _field("coolant", "power"),
    "water_use": _field("tower", "water_use"),
    "merkel_number": _field("tower", "merkel_number"),
    "tower_plan_area": _field("tower", "plan_area"),
    "tower_fill_height": _field("tower", "fill_height"),
    "heat_sold": lambda of: (
        np.where(of.designs["sink"]["sold"], of["heat_rejected"], 0.0) + of["heat_sale_duty"]
    ),
    "total_efficiency": lambda of: (of["net_power"] + of["heat_sold"]) / of["source_heat"],
    "heat_sale_duty": _field("sale", "duty"),
    "heat_sale_inlet_temperature": _field("sale", "inlet_temperature"),
    "heat_sale_area": _field("sale", "area"),
    "heat_sale_pump_power": lambda of: np.where(
        of["heat_sale_duty"] > 0, of.results["source"]["power"], 0.0
    ),
    "dump_capacity": _dump_capacity,
    "dump_cooler_area": _of_a_dump_cooler(dump_cooler.area),
    "dump_cooler_fan_power": _of_a_dump_cooler(dump_cooler.fan_power),
    "extrapolation": _field("extrapolation"),
    "channels_in_a_pass": _channels_in_a_pass,
    "pressure_rating_share": lambda of: of.estimate.pressure_rating_share(of.known_prices),
    "npv": lambda of: of.worth.npv(of.column),
    "npv_p10": lambda of: of.worth.npv_p10(of.column),
    "lcoe": lambda of: of.worth.lcoe(of.column),
    "payback": lambda of: of.worth.payback(of.column),
    "irr": lambda of: of.worth.irr(of.column),
    "fluid_co2": lambda of: of.worth.fluid_co2(of.column),
    "net_co2_avoided": lambda of: of.worth.net_co2_avoided(of.column),
    **{name: _of_layout(name) for name in OUTPUTS},
    **{name + end: _over_levels(combine, name) for name in _OF_LEVELS for end, combine in _ENDS},
    **{
        name + end: _over_turbines(combine, field)
        for name, field in _OF_TURBINES.items()
        for end, combine in _ENDS
    },
    **{column.name: _over_time(column.name) for column in OVER_TIME},
    **{name: _exergy_loss(name.removesuffix(_LOSS)) for name in COLUMNS if name.endswith(_LOSS)},
    **{
        name: each
        for table in dict.fromkeys(place.table for place in _PLACES)
        for own in [[place for place in _PLACES if place.table == table]]
        for name, each in exchanger_formulas(table, own, _PLACES).items()
    },
}


def formulas_of(settings: Settings) -> Mapping[str, Formula]:
    if not (several := settings.several_sources):
        return FORMULAS
    tables = tuple((position, settings.table_of(position)) for position in several)
    return FORMULAS | source_formulas(tuple(settings.units.values()), tables)


def as_limited(settings: Settings, column: Column, is_maximum: bool) -> Column:
    """The result as a limit sees it: that of the level or the unit which is nearest to breaking it."""
    name = column.name + (MOST if is_maximum else LEAST)
    return column._replace(name=name) if name in formulas_of(settings) else column


_COOLS = 1.0
_BESIDE_A_PLATEAU = 1e-6  # K


class Given(NamedTuple):
    flow: float
    heat: float
    outlet_temperature: float


def given_by_each(settings: Settings, outlet: float, heat: float) -> list[Given]:
    """Return each source's part, in SI units, if together they give this heat and leave at this temperature.

    Steam that condenses at just that temperature gives what the others leave to give.
    """
    supplies = source_supplies(settings)
    streams = [store.stream((each,))[0] for each in supplies]
    least, most = (
        np.array([each.flow * heat_until(each, outlet + step, _COOLS) for each in streams])
        for step in (_BESIDE_A_PLATEAU, -_BESIDE_A_PLATEAU)
    )
    share = np.clip((heat - least.sum()) / max((most - least).sum(), 1e-12), 0.0, 1.0)
    return [
        Given(stream.flow, own, stream_value(stream, own / stream.flow, TEMPERATURE))
        for stream, own in zip(streams, least + share * (most - least), strict=True)
    ]


def source_columns(settings: Settings, outcome: Outcome) -> Iterator[tuple[str, Floats]]:
    if len(settings.source) == 1:
        return
    given = np.full((len(outcome.results), len(settings.source), len(Given._fields)), np.nan)
    for row in np.flatnonzero(outcome.results["complete"]):
        outlet, heat = outcome["source_outlet_temperature"][row], outcome["source_heat"][row]
        given[row] = given_by_each(settings, outlet, heat)
    for index, source in enumerate(settings.source):
        name, (_, heats, outlets) = column_name(source, index + 1), given[:, index].T
        yield f"{name}_heat_kW", KILOWATT.from_si(heats)
        yield f"{name}_outlet_temperature_C", CELSIUS.from_si(outlets).round(9)
