"""Checking a run's designs against CoolProp's equations of state, with no table in between."""

import functools
import logging
import math
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.integrate import simpson

from moorc.campaign.results import Results
from moorc.campaign.run_folder.folder import RunFolder
from moorc.campaign.run_folder.reading import by_hardware
from moorc.cycles import records
from moorc.cycles.cooling import coolant_temperatures
from moorc.cycles.workspace import Workspace
from moorc.errors import InputError, MoorcError
from moorc.exchangers.profile import enthalpy_along, heat_at, pressure_at
from moorc.exchangers.records import ZONES
from moorc.files.progress import progress
from moorc.files.run_folder import CHECKSUMS, was_changed
from moorc.fluids.properties.exact import ExactStream, exact_fluid
from moorc.fluids.properties.humid_air import saturated
from moorc.fluids.secondary_fluids import WATER, Supply
from moorc.kernels.records import Floats
from moorc.plant.model import Model
from moorc.plant.rows import result_rows
from moorc.study.expansion import Case
from moorc.study.supplies import sink_supplies, source_supplies
from moorc.units import CELSIUS, KILOWATT

_POINTS_IN_A_ZONE = 24
_POINTS_IN_A_SALE = 200
_POINTS_IN_A_TOWER = 33
_PAST_A_KINK, _BEFORE_A_KINK = 1 + 1e-7, 1 - 1e-6  # factors on the heat
Temperatures = Callable[[Any, float], float]  # inside an exchanger, at a position
logger = logging.getLogger(__name__)


class Check(NamedTuple):
    quantity: str
    unit: str
    tolerance: float


TEMPERATURES = Check("state temperatures", "K", 0.01)
DENSITIES = Check("state densities", "%", 0.05)
TURBINE_POWER = Check("turbine power", "%", 0.05)
PUMP_POWER = Check("pump power", "%", 0.05)
NET_POWER = Check("net power", "%", 0.05)
HEAT_INPUT = Check("heat input", "%", 0.05)
FLOWS = Check("flows of loop and coolant", "%", 0.05)
MERKEL_NUMBER = Check("Merkel number", "%", 0.5)
PINCHES = Check("pinches", "K", 0.02)
# Loose enough for another machine's arithmetic, and for a row that a spreadsheet has saved.
OTHER_COLUMNS = Check("all columns, evaluated again", "%", 0.05)


class Verifier:
    """Takes only the pressures along the exchangers, and the states' enthalpies, from moorc."""

    def __init__(self, model: Model) -> None:
        self._model, self._exact = model, functools.cache(exact_fluid)
        self._source = ExactStream(source_supplies(model.case.settings))
        (sink,) = sink_supplies(model.case.settings)
        self._sink_at = functools.cache(
            lambda kelvins: ExactStream([sink._replace(temperature=kelvins)])
        )

    def deviations(self, row: Mapping[str, Any]) -> Iterator[tuple[Check, float]]:
        """How far a stored row is from CoolProp. A check may come several times."""
        points, spaces = self._model.points_of(row), Workspace.zeros()
        batch = self._model.evaluate(points, spaces)
        if not batch.outcome.results["complete"][0]:
            yield OTHER_COLUMNS, np.inf
            return
        for name, value in result_rows(self._model, points).iloc[0].items():
            # An earlier release wrote fewer columns.
            if isinstance(value, float) and not np.isnan(value) and name in row:
                yield OTHER_COLUMNS, _percent(row.get(name), value)
        result = batch.outcome.results[0]
        self._sink = self._sink_at(float(batch.outcome.designs[0]["sink"]["temperature"]))
        self._fluid = self._exact(self._model.fluids[batch.outcome.designs[0]["fluid"]])
        yield from self._states(row, result)
        yield from self._powers(row, batch.outcome.designs[0], result)
        yield from self._site(row, batch.outcome.designs[0], spaces[0])

    def _site(
        self, row: Mapping[str, Any], design: Any, space: Any
    ) -> Iterator[tuple[Check, float]]:
        """Yield the deviations of each exchanger from the exact streams on its sides."""
        settings, hot, cold = self._model.case.settings, self._source, self._sink
        inside: dict[str, Temperatures] = {
            "evaporator": self._of_working_fluid,
            "condenser": self._of_working_fluid,
        }
        if settings.loop:
            ends = (design.loop.supply_temperature, design.loop.return_temperature)
            hot = ExactStream([Supply(settings.loop.fluid or "", *ends, design.loop.pressure)])
            inside["heater"] = _of_liquid(hot)
            yield (
                FLOWS,
                _percent(row["loop_flow_kg_s"], KILOWATT.to_si(row["heat_input_kW"]) / hot.heat),
            )
        if settings.cooling and "cooling" in settings.parts:
            ends = coolant_temperatures(design)
            cold = ExactStream(
                [Supply(settings.cooling.fluid or WATER, *ends, design.cooling.pressure)]
            )
            yield (
                FLOWS,
                _percent(
                    row["coolant_flow_kg_s"], KILOWATT.to_si(row["heat_rejected_kW"]) / cold.heat
                ),
            )
        if "dry_cooler" in settings.parts:
            inside["cooler"] = _of_liquid(cold)
        if "cooling_tower" in settings.parts:
            yield MERKEL_NUMBER, _percent(row["merkel_number"], _merkel_number(design, cold))
        outside = {
            "evaporator": hot,
            "condenser": cold,
            "heater": self._source,
            "cooler": self._sink,
        }
        for name, temperatures in inside.items():
            exchangers = space.exchangers[records.exchangers_of(name)]
            sized = [each for each in exchangers if each.memory.segment_count]
            yield PINCHES, abs(_pinch(sized, temperatures, outside[name]) - row[f"{name}_pinch_K"])
        yield from self._source_outlet(row, design)

    def _source_outlet(self, row: Mapping[str, Any], design: Any) -> Iterator[tuple[Check, float]]:
        flow = row["source_flow_kg_s"] if design.cycle.net_power else self._source.flow
        taken, sold = KILOWATT.to_si(row["heat_input_kW"]) / flow, design.heat_sale.duty / flow
        outlet = CELSIUS.from_si(self._source.temperature_after(taken + sold))
        yield TEMPERATURES, abs(outlet - row["source_outlet_temperature_C"])
        if sold:
            sale, shares = design.heat_sale, np.linspace(0, 1, _POINTS_IN_A_SALE)
            water = sale.supply_temperature + shares * (
                sale.return_temperature - sale.supply_temperature
            )
            source = [self._source.temperature_after(taken + share * sold) for share in shares]
            yield PINCHES, max(sale.pinch - (source - water).min(), 0.0)

    def _of_working_fluid(self, exchanger: Any, position: float) -> float:
        enthalpy = enthalpy_along(exchanger, position)
        return self._fluid.state(pressure_at(exchanger, position), enthalpy).temperature

    def _states(self, row: Mapping[str, Any], result: Any) -> Iterator[tuple[Check, float]]:
        for index, state in enumerate(result.states):
            if state.pressure:
                exact = self._fluid.state(state.pressure, state.enthalpy)
                yield TEMPERATURES, abs(exact.temperature - state.temperature)
                yield DENSITIES, _percent(state.density, exact.density)
                if index == records.TURBINE_INLET:
                    stored = row["turbine_inlet_temperature_C"]
                    yield TEMPERATURES, abs(CELSIUS.from_si(exact.temperature) - stored)

    def _powers(
        self, row: Mapping[str, Any], design: Any, result: Any
    ) -> Iterator[tuple[Check, float]]:
        turbine = pump = 0.0
        for machine in result.machines:
            if machine.flow:
                power = KILOWATT.from_si(machine.flow * self._work(design.cycle, result, machine))
                turbine, pump = turbine + max(-power, 0), pump + max(power, 0)
        yield TURBINE_POWER, _percent(row["turbine_power_kW"], turbine)
        yield PUMP_POWER, _percent(row["pump_power_kW"], pump)
        net = result.generator_efficiency * turbine - pump - row["auxiliary_power_kW"]
        yield NET_POWER, _percent(row["net_power_kW"], net)
        yield HEAT_INPUT, _percent(row["heat_input_kW"], row["heat_rejected_kW"] + turbine - pump)

    def _work(self, cycle: Any, result: Any, machine: Any) -> float:
        inlet, pressure = result.states[machine.inlet], result.states[machine.outlet].pressure
        expands = pressure < inlet.pressure
        factor = float(machine.efficiency if expands else 1 / machine.efficiency)
        is_modelled = expands and not cycle.turbine_efficiency
        if cycle.efficiency_basis == records.POLYTROPIC and not is_modelled:
            return self._fluid.polytropic_change(inlet.pressure, inlet.enthalpy, pressure, factor)
        return factor * self._fluid.isentropic_change(inlet.pressure, inlet.enthalpy, pressure)


def _of_liquid(stream: ExactStream) -> Temperatures:
    """Return a circulating liquid's exact temperature as a function of the position in an exchanger.

    Its stream begins where it leaves the heater or the cooler.
    """
    return lambda exchanger, position: stream.temperature_after(heat_at(exchanger, position))


def _merkel_number(design: Any, water: ExactStream) -> float:
    heats, pressure = np.linspace(0, water.heat, _POINTS_IN_A_TOWER), design.sink.pressure
    air = saturated(design.sink.wet_bulb, pressure)[0] + design.cooling.water_air_ratio * heats
    at_water = np.array([saturated(water.temperature_after(heat), pressure)[0] for heat in heats])
    return float(simpson(1 / (at_water - air), x=heats))


def _pinch(exchangers: list[Any], inside: Temperatures, stream: ExactStream) -> float:
    """The least difference between the composite curves."""
    curves = [_curve(exchanger, inside) for exchanger in exchangers]
    least = np.inf
    for index, (temperatures, heats) in enumerate(curves):
        ranks = np.maximum.accumulate(temperatures[::-1])[::-1]
        # Between two sources the temperature may jump. An exchanger that ends there never meets the second.
        sides = np.where(heats < heats[-1], _PAST_A_KINK, _BEFORE_A_KINK)
        for others, other_heats in curves[:index] + curves[index + 1 :]:
            other_ranks = np.maximum.accumulate(others[::-1])
            # At a tie either may come first; each is taken to come before the other.
            heats = heats + np.interp(ranks + 1e-6, other_ranks, other_heats[::-1])
        for temperature, heat in zip(temperatures, heats * sides, strict=True):
            secondary = stream.temperature_after(heat)
            least = min(least, exchangers[index].service.direction * (secondary - temperature))
    return float(least)


def _curve(exchanger: Any, inside: Temperatures) -> tuple[Floats, Floats]:
    """Temperature, and heat for each kg of the secondary stream, from outlet to inlet."""
    ends = exchanger.memory.stretches[: exchanger.memory.stretch_count]["end"]
    even = np.linspace(0, ZONES, ZONES * _POINTS_IN_A_ZONE + 1)
    positions = np.unique([*even, *ends, exchanger.memory.tightest])
    ratio = exchanger.results.flow / exchanger.results.secondary_flow
    heats = [ratio * heat_at(exchanger, position) for position in positions]
    return np.array([inside(exchanger, position) for position in positions]), np.array(heats)


def _percent(stored: Any, exact: float) -> float:
    if not isinstance(stored, int | float):
        return np.inf
    return 100 * abs(stored - exact) / max(abs(exact), 1e-6)


_MOST_TOLD = 3  # designs


def _is_older_and_unedited(run: Path) -> bool:
    return not RunFolder(run).manifest().is_of_todays_model and not any(
        was_changed(run, table) for table in CHECKSUMS
    )


def verify(results: Results, sample: int | None = None, shown: bool = False) -> pd.DataFrame:
    """Check a run's states and powers against CoolProp's equation of state.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        sample: The most designs of each case that are checked, spread along its front. By default all are.
        shown: Whether a progress bar is shown.

    Returns:
        A row for each quantity, with the worst `deviation`, its `design`, and whether it has `passed`.

    Example:
        >>> bool(moorc.verify(moorc.open_run("run"), sample=2)["passed"].all())
        True
    """
    from moorc.analysis.designs import difference_from_today

    if results.front.empty:
        raise InputError(f"{results.folder or 'The run'}: has no designs to verify.")
    worst: dict[Check, tuple[float, str]] = {}
    # Its states and powers must still be CoolProp's. Other differences are only told.
    is_older, differences = (
        bool(results.folder and _is_older_and_unedited(results.folder)),
        list[str](),
    )
    fronts = results.designs.groupby("case", sort=False, dropna=False)
    with progress(len(fronts), shown) as bar:
        for name, front in fronts:
            chosen = front.iloc[:: math.ceil(len(front) / (sample or len(front)))]
            for row, case, found in _checked(results, chosen):
                if is_older:
                    found = [each for each in found if each[0] != OTHER_COLUMNS]
                    if len(differences) < _MOST_TOLD:
                        differences += filter(None, [difference_from_today(case, row)])
                for check, deviation in found:
                    entry = (math.inf if math.isnan(deviation) else deviation, row["design"])
                    worst[check] = max(worst.get(check, entry), entry)
            bar.advance(f"{name}: checked")
    for difference in differences:
        logger.warning(difference)
    rows = [(*check, *entry, entry[0] <= check.tolerance) for check, entry in worst.items()]
    return pd.DataFrame(rows, columns=[*Check._fields, "deviation", "design", "passed"])


def _checked(results: Results, designs: pd.DataFrame) -> Iterator[tuple[Any, Case, list[Any]]]:
    """Yield each design's row, with its case and its deviations."""
    from moorc.operation.models import model_of
    from moorc.plant.model import Model
    from moorc.plant.rows import with_counts_of

    for shared, rows in by_hardware(results, designs):
        model, usual = Model(shared), Verifier(model_of(shared))
        for row in rows.to_dict("records"):
            try:
                case = with_counts_of(model, row)
                found = list((Verifier(model_of(case)) if case.leeways else usual).deviations(row))
            except (KeyError, TypeError, ValueError) as error:
                raise MoorcError(f"{row['design']} cannot be checked: {error}") from None
            yield row, case, found
