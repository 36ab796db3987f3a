"""The sources and the sink of a built plant at many conditions, as the kernels read them.

One stream of one phase is tabulated once, over all its temperatures. Steam, and several sources
together, change the shape of their curve, and are tabulated for each condition that differs.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from moorc import units
from moorc.cycles.built.records import Condition
from moorc.errors import InputError
from moorc.fluids import secondary_fluids
from moorc.fluids.properties.interface import PropertyError
from moorc.fluids.secondary_fluids import AIR, STEAM, WATER, Supply
from moorc.fluids.tables import store
from moorc.fluids.tables.moist_air import COLDEST_AIR, HOTTEST_AIR
from moorc.fluids.tables.stream import MAIN_BRANCH, Stream, branch_density, heat_until
from moorc.fluids.water import boiling_temperature, vapour_pressure
from moorc.kernels.records import Floats, Records
from moorc.operation.built import BuiltPlants, Streams
from moorc.operation.conditions import GivenConditions, holds_outlet
from moorc.operation.humidity import Psychrometer
from moorc.plant.model import Model
from moorc.study.checks.streams import liquid_faults
from moorc.study.defaults.filling import has_the_default_pressure
from moorc.study.schema.streams import (
    Sink,
    Source,
    inlet_temperature,
    is_gas,
    is_steam,
    medium_of,
    pressure_of,
    saturated_share,
)
from moorc.study.supplies import normal_density, sink_supplies, source_supplies
from moorc.units import CELSIUS

_COLDEST_GAS = CELSIUS.to_si(-60.0)
_TEMPERATURE_STEP = 20.0  # K, by which a stream's range grows, so that it is seldom built anew
_LEAST_SINK_RANGE = CELSIUS.to_si(120.0)
_ABOVE_BOILING = 1.1  # a liquid source that is hotter than its design keeps this much pressure
_LEAST_SPAN = 0.05  # K, of one of several sources
_LEAST_SHARE = 1e-6  # of the design's flow, for one of several sources that stands still
_MOST_FLOW = 20.0  # times the design's
_LEAST_SINK_FLOW = 0.01
_DENSITY_SAMPLES = 40


class _Flow(NamedTuple):
    """A flow at each condition: a part in kg/s, and a part that is a share of the design's. One is 0."""

    mass: Floats
    share: Floats

    def of(self, designed: Floats) -> Floats:
        return self.mass + self.share * designed


class _Tables(NamedTuple):
    streams: Records
    places: Records  # for each condition, which of them it takes


class Site:
    def __init__(
        self,
        model: Model,
        given: GivenConditions,
        sink: float | None = None,
        keeps_liquid: bool | None = None,
    ) -> None:
        """`sink` is the design's temperature, if that is a variable.

        With `keeps_liquid`, a hotter source gets the pressure that it needs; without, one that would boil
        is refused. If that is not said, only a source at the default pressure is kept liquid.
        """
        self._keeps_liquid = keeps_liquid
        self._designed_sink = sink or model.case.settings.sink.temperature.si
        self._composites: dict[bytes, Records] = {}  # of the last batch, which a search repeats
        self._model, self._given, settings = model, given, model.case.settings
        self._settings, self.count = settings, given.count
        self._supplies = list(map(_over_any_range, source_supplies(settings), settings.source))
        self.is_one_stream = len(self._supplies) == 1 and not self._supplies[0].is_steam
        try:
            self._read_sources()
            self._read_sink()
        except PropertyError as error:
            raise InputError(f"{given.origin}: {error}") from None

    def _read_sources(self) -> None:
        settings = self._settings
        self.source_temperatures, self._source_flows, self._wide = (
            [],
            list[_Flow](),
            list[_Tables](),
        )
        for name, source, supply in zip(
            settings.source_names, settings.source, self._supplies, strict=True
        ):
            temperatures = self._source_temperatures(name, source, supply)
            # A row's table depends on its own temperature alone, and so does its result.
            steps = np.ceil((temperatures - supply.temperature) / _TEMPERATURE_STEP - 1e-9).clip(
                min=0
            )
            distinct, places = np.unique(steps, return_inverse=True)
            wide = _Tables(
                Stream.stacked([store.stream((_widened(supply, each),)) for each in distinct]),
                places,
            )
            self.source_temperatures.append(temperatures)
            self._source_flows.append(self._flow(f"{name}.flow", source, wide, temperatures))
            self._wide.append(wide)

    def _source_temperatures(self, name: str, source: Source, supply: Supply) -> Floats:
        given, key = self._given, f"{name}.temperature"
        temperatures = given.values(key, supply.temperature)
        if (by_pressure := f"{name}.pressure") in given.by_key:
            if key in given.by_key:
                raise InputError(
                    f"{given.origin}: saturated steam takes {key} or {by_pressure}. Keep one."
                )
            pressures = given.values(by_pressure, math.nan)
            given.refuse(
                by_pressure, (pressures < 1e3) | (pressures > 2e7), "must be from 0.01 to 200 bar."
            )
            boiling = [
                boiling_temperature(saturated_share(source) * each)
                if each > 0
                else supply.temperature
                for each in pressures
            ]
            temperatures = np.array(boiling)
        hottest = max(_hottest(supply), supply.temperature)
        words = f"must be from −60 to {CELSIUS.from_si(hottest):.0f} °C, where the data of its fluid end."
        given.refuse(key, (temperatures < _COLDEST_GAS) | (temperatures > hottest), words)
        keeps_liquid = self._keeps_liquid
        if keeps_liquid is None:
            keeps_liquid = has_the_default_pressure(self._settings, source)
        if not keeps_liquid:
            self._refuse_boiling(name, source, temperatures)
        if supply.fluid == STEAM and supply.quality is None:
            saturated = boiling_temperature(saturated_share(source) * supply.pressure)
            words = (
                f"must be above {CELSIUS.from_si(saturated):.1f} °C, at which this steam condenses."
            )
            given.refuse(key, temperatures <= saturated, words)
        return temperatures

    def _refuse_boiling(self, name: str, source: Source, temperatures: Floats) -> None:
        hottest = int(temperatures.argmax())
        if cause := boils_at_its_pressure(source, temperatures[hottest]):
            place = self._given.place(f"{name}.temperature", hottest)
            celsius = CELSIUS.from_si(temperatures[hottest])
            raise InputError(
                f"{place} is {celsius:g} °C, at which the study's {name}.pressure {cause}"
            )

    def _flow(self, key: str, stream: Source | Sink, wide: _Tables, temperatures: Floats) -> _Flow:
        if key not in self._given.by_key:
            return _Flow(np.zeros(self.count), np.ones(self.count))
        values, kinds, kinds_of_unit = self._given.by_key[key][:3]
        self._given.refuse(key, values < 0, "must not be negative.")
        mass, share = np.zeros(self.count), np.where(np.isnan(values), 1.0, 0.0)
        for place, unit in enumerate(kinds_of_unit):
            rows = (kinds == place) & ~np.isnan(values)
            if unit == units.PERCENT:
                share[rows] = values[rows]
            elif unit == units.HOURLY_VOLUME and rows.any():
                for table in np.unique(wide.places[rows]):
                    own = rows & (wide.places == table)
                    mass[own] = values[own] * _densities(wide.streams[table], temperatures[own])
            elif rows.any():
                mass[rows] = values[rows] * (
                    normal_density(stream) if unit == units.NORMAL_VOLUME else 1
                )
        return _Flow(mass, share)

    def _read_sink(self) -> None:
        given, sink, (supply,) = self._given, self._settings.sink, sink_supplies(self._settings)
        self.sink_temperatures = temperatures = given.values(
            "sink.temperature", self._designed_sink
        )
        coldest, hottest = secondary_fluids.temperature_range(supply.fluid)
        if supply.fluid == AIR:
            coldest = _COLDEST_GAS
        elif supply.fluid == WATER:
            hottest = boiling_temperature(supply.pressure) - 1.0
        elif secondary_fluids.liquid_of(supply.fluid):
            from moorc.fluids.properties.secondary import (
                lowest_temperature,  # CoolProp is slow to import
            )

            coldest = lowest_temperature(supply.fluid)
        if self._settings.cooling_type == "cooling_tower":
            coldest, hottest = COLDEST_AIR, HOTTEST_AIR
        last = max(supply.last_temperature, _LEAST_SINK_RANGE)
        hottest = min(hottest, last - 1.0)
        low, high = CELSIUS.from_si(coldest), CELSIUS.from_si(hottest)
        words = f"must be from {low:.4g} to {high:.0f} °C for this sink."
        given.refuse("sink.temperature", (temperatures < coldest) | (temperatures > hottest), words)
        self._sink = store.stream((supply._replace(temperature=coldest, last_temperature=last),))

        tables = _Tables(self._sink, np.zeros(self.count, int))
        self._sink_flow = self._flow("sink.flow", sink, tables, temperatures)
        self._is_sink_flow_given = ~np.isnan(given.values("sink.flow", math.nan))
        self.wet_bulbs = (
            self._wet_bulbs() if self._settings.cooling_type == "cooling_tower" else temperatures
        )
        self._outlets = np.zeros(self.count)
        if holds_outlet(self._settings) and sink.outlet_temperature:
            self._outlets = given.values("sink.outlet_temperature", sink.outlet_temperature.si)
            is_faulty = (self._outlets < temperatures + 0.1) & ~self._is_sink_flow_given
            words = (
                "must be below sink.outlet_temperature, at which the heat is sold. Give that too."
            )
            given.refuse("sink.temperature", is_faulty, words)
            last = self._sink[0].pieces[0].end_temperature
            words = f"must be below {CELSIUS.from_si(last):.0f} °C for this sink."
            given.refuse("sink.outlet_temperature", self._outlets > last, words)

    def _wet_bulbs(self) -> Floats:
        """Where neither it nor the humidity is given, the design's relative humidity holds."""
        given, dry, air = self._given, self.sink_temperatures, Psychrometer(self._model.air[0])
        designed = np.array([[self._settings.sink.temperature.si], [self._settings.coldest]])
        wet, humidity = (
            given.values(f"sink.{key}", math.nan) for key in ("wet_bulb", "relative_humidity")
        )
        given.refuse(
            "sink.wet_bulb",
            ~np.isnan(wet + humidity),
            "cannot be given with sink.relative_humidity. Keep one.",
        )
        given.refuse(
            "sink.wet_bulb", wet > dry + 1e-6, "must not be above sink.temperature, the dry bulb."
        )
        given.refuse("sink.wet_bulb", wet < COLDEST_AIR, "must be at least −40 °C.")
        given.refuse(
            "sink.relative_humidity",
            (humidity < 0) | (humidity > 1),
            'must be from 0 to 1, or as "60 %".',
        )
        humidity = np.nan_to_num(humidity, nan=air.relative_humidity(*designed)[0])
        return np.where(np.isnan(wet), air.wet_bulb(dry, humidity), wet)

    def conditions(
        self, rows: Records, designs: Records, built: BuiltPlants
    ) -> tuple[Records, Streams]:
        """Return the kernels' conditions and streams for some rows.

        Each row is for one design, which `designs` names by its place among the built.
        """
        nominals, designed_sink = built.nominals, built.designs["sink"]["temperature"][designs]
        conditions, nominal_sink = Condition.zeros(len(rows)), nominals["sink"]["flow"][designs]
        conditions["design"] = designs
        sources = self._set_sources(
            conditions, rows, nominals["source"]["flow"][designs], built.is_connected[designs]
        )
        conditions["sink_temperature"], conditions["wet_bulb"] = (
            self.sink_temperatures[rows],
            self.wet_bulbs[rows],
        )
        ratios = (
            designed_sink / self.sink_temperatures[rows] if is_gas(self._settings.sink) else 1.0
        )
        conditions["sink_density_ratio"] = ratios
        conditions["sink_outlet_temperature"] = self._outlets[rows]

        # A fan moves the same volume, whatever the air's density.
        flows = _Flow(*(each[rows] for each in self._sink_flow)).of(ratios * nominal_sink)
        is_given = self._is_sink_flow_given[rows]
        is_faulty = (flows < _LEAST_SINK_FLOW * nominal_sink) | (flows > _MOST_FLOW * nominal_sink)
        self._refuse_flow("sink.flow", rows, is_faulty, _LEAST_SINK_FLOW, nominal_sink[0])
        follows_load = (self._outlets[rows] > 0) & ~is_given
        conditions["sink_flow"] = np.where(follows_load, 0.0, flows)
        conditions["most_speed"], conditions["least_speed"] = (
            1.0,
            np.where(is_given | follows_load, 1.0, 0.0),
        )
        return conditions, Streams(sources, self._sink)

    def _refuse_flow(
        self, key: str, rows: Records, is_faulty: Records, least: float, designed: float
    ) -> None:
        span = f"from {least:g} to {_MOST_FLOW:g} times the design's {designed:.4g} kg/s"
        words = f"must be {span}. Is its unit right?"
        self._given.refuse(
            key, np.isin(np.arange(self.count), rows[is_faulty]) if is_faulty.any() else [], words
        )

    def _set_sources(
        self, conditions: Records, rows: Records, designed: Floats, is_connected: Any
    ) -> Records:
        """Return the streams that the conditions name."""
        designed_flows = [designed] if len(self._supplies) == 1 else self._designed_flows()
        flows = np.empty((len(rows), len(self._supplies)))
        for place, (flow, own) in enumerate(zip(self._source_flows, designed_flows, strict=True)):
            flows[:, place] = _Flow(*(each[rows] for each in flow)).of(own)
            key = f"{self._settings.source_names[place]}.flow"
            self._refuse_flow(key, rows, flows[:, place] > _MOST_FLOW * own, 0, own[0])
        temperatures = np.column_stack([each[rows] for each in self.source_temperatures])
        conditions["source_flow"], conditions["source_temperature"] = (
            flows.sum(axis=1),
            temperatures.max(axis=1),
        )
        if self.is_one_stream:
            conditions["source"] = self._wide[0].places[rows]
            return self._wide[0].streams

        lowest = np.array(list(map(_coldest_inlet, self._supplies)))
        gives_heat = (temperatures > lowest) & (flows > 0) & is_connected
        flows = np.where(
            gives_heat, flows, _LEAST_SHARE * np.array([each[0] for each in designed_flows])
        )
        temperatures = np.where(is_connected, np.maximum(temperatures, lowest), lowest)
        is_idle = ~gives_heat.any(axis=1)
        conditions["source_temperature"] = np.where(is_idle, 0.0, temperatures.max(axis=1))
        conditions["source_flow"] = np.where(is_idle, conditions["source_flow"], flows.sum(axis=1))
        shares = (flows / flows.sum(axis=1, keepdims=True)).round(12)
        shapes, conditions["source"] = np.unique(
            np.hstack([temperatures, shares]), axis=0, return_inverse=True
        )
        known, self._composites = self._composites, {}
        for shape in shapes:
            key = shape.tobytes()
            self._composites[key] = (
                known[key] if key in known else self._composite(*np.split(shape, 2))
            )
        return Stream.stacked(list(self._composites.values()))

    def flow_of_one(self, index: int) -> Floats:
        """Return the flow of one of several sources at each condition, in kg/s."""
        return self._source_flows[index].of(self._designed_flows()[index])

    def _designed_flows(self) -> list[Floats]:
        return [store.stream((each,))["flow"] for each in source_supplies(self._settings)]

    def _composite(self, temperatures: Floats, flows: Floats) -> Records:
        from moorc.fluids.tables.building import build_stream  # CoolProp is slow to import

        supplies = []
        for supply, temperature, flow, designed in zip(
            self._supplies, temperatures, flows, self._designed_flows(), strict=True
        ):
            rate = supply.heat_capacity_rate * flow / designed[0]
            sized = supply._replace(flow=flow, heat_capacity_rate=rate, duty=0.0, volume_flow=0.0)
            supplies.append(_entering_at(sized, temperature))
        try:
            return build_stream(supplies)
        except PropertyError as error:
            raise InputError(f"{self._given.origin}: {error}") from None


def _over_any_range(designed: Supply, source: Source) -> Supply:
    """A colder sink can cool it further. A constant heat capacity stays the design's."""
    supply = designed._replace(last_temperature=source.lowest.si if source.lowest else _COLDEST_GAS)
    if rate := designed.heat_capacity_rate:
        return supply._replace(heat_capacity=rate / float(store.stream((designed,))["flow"][0]))
    return supply


def boils_at_its_pressure(source: Source, temperature: float) -> str:
    """If a liquid source would, the words that say so and how to mend it."""
    is_liquid = not is_gas(source) and not is_steam(source)
    if not is_liquid or temperature <= CELSIUS.to_si(inlet_temperature(source)):
        return ""
    faults = liquid_faults(
        "", "", medium_of(source), temperature, pressure_of(source), may_be_saturated=True
    )
    return next((fault.message for fault in faults), "")


def _coldest_inlet(supply: Supply) -> float:
    """Below it, a source has nothing to give. Steam must still condense after its loss of pressure."""
    coldest = max(supply.last_temperature, CELSIUS.to_si(1.0)) + _LEAST_SPAN
    if supply.lost_share:
        return boiling_temperature(vapour_pressure(coldest) / (1 - supply.lost_share))
    return coldest


def _hottest(supply: Supply) -> float:
    hottest = secondary_fluids.temperature_range(supply.fluid)[1]
    return hottest if supply.quality is None else min(hottest, boiling_temperature(2e7))


def _entering_at(supply: Supply, temperature: float) -> Supply:
    """A liquid stays liquid: its pressure hardly changes its heat."""
    pressure = supply.pressure
    if (
        temperature > supply.temperature
        and supply.fluid not in (AIR, STEAM)
        and not supply.composition
    ):
        boiling = secondary_fluids.pressure_to_stay_liquid(supply.fluid, temperature)
        pressure = max(pressure, _ABOVE_BOILING * boiling)
    return supply._replace(temperature=float(temperature), pressure=pressure)


def _widened(supply: Supply, steps: float) -> Supply:
    wide = min(
        supply.temperature + steps * _TEMPERATURE_STEP, max(_hottest(supply), supply.temperature)
    )
    return _entering_at(supply._replace(flow=1.0, duty=0.0, volume_flow=0.0), wide)


def _densities(stream: Any, temperatures: Floats) -> Floats:
    piece = stream.pieces[0]
    samples = np.sort(np.linspace(piece.start_temperature, piece.end_temperature, _DENSITY_SAMPLES))
    direction = math.copysign(1.0, piece.start_temperature - piece.end_temperature)
    densities = [
        branch_density(stream, MAIN_BRANCH, heat_until(stream, each, direction)) for each in samples
    ]
    return np.asarray(CubicSpline(samples, densities)(temperatures.clip(samples[0], samples[-1])))
