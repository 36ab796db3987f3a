"""Checking a design against CoolProp, with no table in between."""

import functools
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from moorc.cycles import records
from moorc.exchangers.profile import enthalpy_along, heat_at, pressure_at
from moorc.exchangers.records import ZONES
from moorc.fluids.properties.exact import ExactStream, exact_fluid
from moorc.kernels.records import Floats
from moorc.plant import kernel_inputs
from moorc.plant.model import Model
from moorc.study.expansion import Case
from moorc.study.units import CELSIUS, KILOWATT

_POINTS_IN_A_ZONE = 24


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
PINCHES = Check("pinches", "K", 0.02)
# Loose enough for another machine's arithmetic, and for a row that a spreadsheet has saved.
OTHER_COLUMNS = Check("all columns, evaluated again", "%", 0.05)


class Verifier:
    """Takes only the pressures along the exchangers, and the states' enthalpies, from moorc."""

    def __init__(self, case: Case) -> None:
        self._model, self._exact = Model(case), functools.cache(exact_fluid)
        self._source = ExactStream(kernel_inputs.source_supplies(case.settings))
        self._sink = ExactStream(kernel_inputs.sink_supplies(case.settings))

    def deviations(self, row: Mapping[str, Any]) -> Iterator[tuple[Check, float]]:
        """How far a stored row is from CoolProp. A check may come several times."""
        points, spaces = self._model.points_of(row), records.Workspace.zeros()
        batch = self._model.evaluate(points, spaces)
        if not batch.feasible[0]:
            yield OTHER_COLUMNS, np.inf
            return
        for name, value in self._model.rows(points).iloc[0].items():
            if isinstance(value, float) and not np.isnan(value):
                yield OTHER_COLUMNS, _percent(row.get(name), value)
        result = batch.outcome.results[0]
        self._fluid = self._exact(self._model.fluids[batch.outcome.designs[0]["fluid"]])
        yield from self._states(row, result)
        yield from self._powers(row, batch.outcome.designs[0], result)
        for name, stream in (("evaporator", self._source), ("condenser", self._sink)):
            exchangers = spaces[0].exchangers[records.exchangers_of(name)]
            pinch = self._pinch([each for each in exchangers if each.memory.segment_count], stream)
            yield PINCHES, abs(pinch - row[f"{name}_pinch_K"])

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
        net = design.cycle.generator_efficiency * turbine - pump - row["auxiliary_power_kW"]
        yield NET_POWER, _percent(row["net_power_kW"], net)
        outlet_temperature = self._source.temperature_after(
            KILOWATT.to_si(row["heat_input_kW"]) / self._source.flow
        )
        yield (
            TEMPERATURES,
            abs(CELSIUS.from_si(outlet_temperature) - row["source_outlet_temperature_C"]),
        )
        yield HEAT_INPUT, _percent(row["heat_input_kW"], row["heat_rejected_kW"] + turbine - pump)

    def _work(self, cycle: Any, result: Any, machine: Any) -> float:
        inlet, pressure = result.states[machine.inlet], result.states[machine.outlet].pressure
        expands = pressure < inlet.pressure
        factor = float(machine.efficiency if expands else 1 / machine.efficiency)
        is_modelled = expands and cycle.turbine_model != records.CONSTANT
        if cycle.efficiency_basis == records.POLYTROPIC and not is_modelled:
            return self._fluid.polytropic_change(inlet.pressure, inlet.enthalpy, pressure, factor)
        return factor * self._fluid.isentropic_change(inlet.pressure, inlet.enthalpy, pressure)

    def _pinch(self, exchangers: list[Any], stream: ExactStream) -> float:
        """The least difference between the composite curves."""
        curves = [self._curve(exchanger) for exchanger in exchangers]
        least = np.inf
        for index, (temperatures, heats) in enumerate(curves):
            ranks = np.maximum.accumulate(temperatures[::-1])[::-1]
            for others, other_heats in curves[:index] + curves[index + 1 :]:
                other_ranks = np.maximum.accumulate(others[::-1])
                # At a tie either may come first; each is taken to come before the other.
                heats = heats + np.interp(ranks + 1e-6, other_ranks, other_heats[::-1])
            for temperature, heat in zip(temperatures, heats, strict=True):
                secondary = stream.temperature_after(heat * (1 + 1e-7))
                least = min(least, exchangers[index].service.direction * (secondary - temperature))
        return float(least)

    def _curve(self, exchanger: Any) -> tuple[Floats, Floats]:
        """Temperature, and heat for each kg of the secondary stream, from outlet to inlet."""
        ends = exchanger.memory.stretches[: exchanger.memory.stretch_count]["end"]
        even = np.linspace(0, ZONES, ZONES * _POINTS_IN_A_ZONE + 1)
        positions = np.unique([*even, *ends, exchanger.memory.tightest])
        states = [
            self._fluid.state(pressure_at(exchanger, each), enthalpy_along(exchanger, each))
            for each in positions
        ]
        ratio = exchanger.results.flow / exchanger.results.secondary_flow
        heats = [ratio * heat_at(exchanger, position) for position in positions]
        return np.array([state.temperature for state in states]), np.array(heats)


def _percent(stored: Any, exact: float) -> float:
    if not isinstance(stored, int | float):
        return np.inf
    return 100 * abs(stored - exact) / max(abs(exact), 1e-6)
