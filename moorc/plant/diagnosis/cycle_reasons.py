"""What is wrong with the cycle of an infeasible design, with its numbers and the study's keys."""

from typing import Any

import numpy as np

from moorc.cycles import records
from moorc.cycles.balance import LEAST_CROSSFLOW_FACTOR
from moorc.cycles.fixed_states import ROOM_FOR_DROP, ROOM_TO_CONDENSE
from moorc.cycles.records import EXCHANGERS
from moorc.exchangers.pressure_feedback import excess_drop, marched_pressure
from moorc.fluids.tables.states import saturation_pressure, saturation_temperature
from moorc.fluids.tables.stream import whole_heat
from moorc.fluids.tables.table import HIGHEST_SUPERCRITICAL, LIQUID_HALF, VAPOUR_HALF
from moorc.fluids.working_fluids import name_of
from moorc.plant.exergy import auxiliary_power
from moorc.plant.kernel_inputs import field_of, study_key
from moorc.plant.model import Model
from moorc.study.schema.alternatives import CONDENSATION, EVAPORATION, SINK_FLOW, SPEED
from moorc.study.schema.settings import value_of
from moorc.units import BAR, CELSIUS, KILOWATT

_AT_THE_FLOOR = 0.01  # K
_ROUNDING = 1e-3  # W
_SUPERHEAT = ("turbine_inlet_temperature", "superheat", "quality")


def celsius(temperature: float) -> str:
    return f"{CELSIUS.from_si(temperature):.1f} °C"


def kilowatts(power: float) -> str:
    value = KILOWATT.from_si(power)
    return f"{value:,.0f} kW" if abs(value) >= 1000 else f"{value:.4g} kW"


def _bar(pressure: float) -> str:
    return f"{BAR.from_si(pressure):.4g} bar"


class CycleReasons:
    """A method for each violation that any plant can have, under its name.

    It uses only what is known by the time that one is found.
    """

    def __init__(self, model: Model, design: Any, result: Any, space: Any) -> None:
        self._settings, self._design, self._result = model.case.settings, design, result
        self._cycle, self._exchangers, self._source = (
            design.cycle,
            space.exchangers,
            model.source[0],
        )
        self._has_coolant = "cooling" in self._settings.parts
        self._sink = (
            space.coolant if self._has_coolant else model.sink_at(design.sink.temperature)[0]
        )
        self._table, self._fluid = model.table[design.fluid], name_of(model.fluids[design.fluid])

    def _key(self, key: str) -> str:
        """Return a key with its value in this design, as in "evaporator.pinch = 5 K"."""
        table, name = key.split(".")
        key = study_key(self._settings, table, name)
        unit = value_of(self._settings, key).unit
        value = (
            f"{unit.from_si(field_of(self._design, self._settings, table, name)):.4g} {unit.symbol}"
        )
        return f"{key} = {value.replace('degC', '°C').strip()}"

    def _given(self, names: tuple[str, ...], table: str = "cycle") -> str:
        """The one of some alternative keys that the study has; "" if none."""
        given = (
            name
            for name in names
            if value_of(self._settings, study_key(self._settings, table, name))
        )
        return next((self._key(f"{table}.{name}") for name in given), "")

    def _pressure(self, temperature: float, pressure: float, half: int) -> float:
        return saturation_pressure(self._table, temperature, half) if temperature else pressure

    @property
    def _supply(self) -> str:
        """What heats the evaporator."""
        if self._settings.loop:
            return f"the loop with {self._key('loop.supply_temperature')}"
        return f"the source of {celsius(self._settings.hottest)}"

    @property
    def condensation(self) -> str:
        return self._given(CONDENSATION)

    @property
    def _condensing_pressure(self) -> float:
        cycle = self._cycle
        return self._pressure(
            cycle.condensation_temperature, cycle.condensation_pressure, LIQUID_HALF
        )

    @property
    def _boiling_pressure(self) -> float:
        cycle = self._cycle
        given = cycle.evaporation_pressure + cycle.reduced_pressure * self._table.critical_pressure
        return self._pressure(cycle.evaporation_temperature, given, VAPOUR_HALF)

    @property
    def _own_keys(self) -> str:
        """The keys that only this layout has, with their values."""
        return " and ".join(
            filter(None, (self._given((name,)) for name in self._settings.layout.own_keys))
        )

    @property
    def _hottest_vapour(self) -> tuple[float, tuple[str, ...]]:
        """The temperature of the cycle's hottest vapour, and the keys that set it."""
        first = self._result.evaporation_temperature + self._result.superheat
        _, second = self._settings.layout.second_level(
            self._cycle, self._table, records.Result.new()
        )
        if second > first:
            return second, (self._own_keys,)
        return first, tuple(filter(None, (self._given(EVAPORATION), self._given(_SUPERHEAT))))

    @property
    def _critical_point(self) -> str:
        return (
            f"{celsius(self._table.critical_temperature)} and {_bar(self._table.critical_pressure)}"
        )

    def _saturated(self, pressure: float, half: int) -> str:
        return (
            f"{celsius(saturation_temperature(self._table, pressure, half))} and {_bar(pressure)}"
        )

    def condensation_pressure(self) -> str:
        table, given = self._table, self.condensation
        highest = (table.highest_subcritical - ROOM_TO_CONDENSE) * table.critical_pressure
        if self._condensing_pressure > highest:
            return (
                f"{given} is above the {self._saturated(highest, LIQUID_HALF)} up to which "
                f"{self._fluid} can condense, beside its critical point at {self._critical_point}"
            )
        if self._condensing_pressure < self._cycle.min_condensation_pressure:
            least = self._key("cycle.min_condensation_pressure")
            return f"{given} condenses at {_bar(self._condensing_pressure)}, below {least}"
        return (
            f"{given} with {self._key('cycle.subcooling')} is below where the data of {self._fluid} "
            f"begin: liquid at {celsius(table.lowest_temperature)}, and condensation at "
            f"{self._saturated(table.lowest_pressure, LIQUID_HALF)}"
        )

    def reduced_pressure(self) -> str:
        table, cycle, given = self._table, self._cycle, self._given(EVAPORATION)
        critical = table.critical_pressure
        if cycle.wiring.vapour == records.SUPERCRITICAL:
            return (
                f"{given}, with the pressure drops, is outside the {table.lowest_supercritical:g} to "
                f"{HIGHEST_SUPERCRITICAL:g} times the critical {_bar(critical)} of {self._fluid} that "
                "the transcritical layout allows"
            )
        if (
            cycle.evaporation_temperature >= table.critical_temperature
            or self._boiling_pressure >= critical
        ):
            return (
                f"{given} is above the critical point of {self._fluid}, {self._critical_point}, where "
                'nothing boils; above it, use layout = "transcritical"'
            )
        caps = {
            cycle.max_reduced_pressure * critical: self._given(("max_reduced_pressure",)),
            critical - cycle.critical_pressure_margin: self._given(("critical_pressure_margin",)),
            (table.highest_subcritical - ROOM_FOR_DROP) * critical: "the end of its data",
        }
        return (
            f"{given} is above the {self._saturated(min(caps), VAPOUR_HALF)} that {caps[min(caps)]} "
            f"allows for {self._fluid}"
        )

    def superheat(self) -> str:
        given, least = self._given(_SUPERHEAT), celsius(self._result.evaporation_temperature)
        if self._cycle.wiring.vapour != records.SUPERCRITICAL:
            return f"{given} is below the dew point, {least} with {self._given(EVAPORATION)}"
        return f"{given} is below the critical {least} of {self._fluid}, with {self._supply}"

    def low_pressure(self) -> str:
        if self._result.middle_pressure >= self._table.critical_pressure:
            return f"{self._own_keys} is not below the critical point of {self._fluid}, {self._critical_point}"
        return (
            f"with {self._own_keys} the second turbine has {_bar(self._result.middle_pressure)}. "
            f"With any drop, that must lie below the first one's {_bar(self._boiling_pressure)}, and above "
            f"the {_bar(self._condensing_pressure)} of {self.condensation}. {self._settings.layout.needs}"
        ).removesuffix(". ")

    def pressure_ratio(self) -> str:
        inlet = self._own_keys or self._given(EVAPORATION)
        words = (
            f"{inlet} gives {_bar(self._result.middle_pressure or self._boiling_pressure)} "
            f"at the turbine, which is not above the {_bar(self._condensing_pressure)} of {self.condensation}"
        )
        condenser = self._exchangers[records.CONDENSER]
        if condenser.memory.marches:
            drop = marched_pressure(condenser) - self._condensing_pressure
            words += f" and the condenser's drop of {_bar(drop)}"
        return words

    def evaporator_pinch(self) -> str:
        result, (hot, keys) = self._result, self._hottest_vapour
        pinch = self._key("evaporator.pinch")
        if not result.states[records.PUMP_INLET].pressure:
            return (
                f"with {' and '.join(keys)} the vapour has {celsius(hot)}. "
                f"{self._supply[:1].upper()}{self._supply[1:]} must be hotter by {pinch}"
            )
        return (
            f"no flow of {self._fluid} can be heated to {celsius(hot)}, with {keys[0]}, by "
            f"{self._supply} if that stays hotter by {pinch}"
        )

    def condenser_pinch(self) -> str:
        result, sink = self._result, self._settings.sink
        inlet, pinch = (
            f"sink.temperature = {celsius(sink.temperature.si)}",
            self._key("condenser.pinch"),
        )
        cold = result.condensation_temperature - self._cycle.subcooling
        given = self._given(SINK_FLOW, "sink")
        if self._has_coolant:
            given, coolant = (
                self._key("cooling.range"),
                celsius(self._sink.pieces[0].start_temperature),
            )
            inlet = f"the coolant's {coolant}, with {self._key('cooling.approach')},"
        condenser = self._exchangers[records.CONDENSER]
        if not (given and result.states[records.PUMP_INLET].pressure):
            return (
                f"with {self.condensation} and {self._key('cycle.subcooling')} the liquid "
                f"leaves at {celsius(cold)}. It must be warmer than {inlet} by more than {pinch}"
            )
        if condenser.service.flow_ratio * condenser.service.edge_heat[-1] > whole_heat(self._sink):
            end = celsius(self._sink.pieces[self._sink.count - 1].end_temperature)
            return f"with {given} the sink would have to warm past {end}"
        if not result.complete:
            return f"with {given} and {self.condensation} the sink does not warm from {inlet}"
        return (
            f"with {given} and {self.condensation} the least temperature difference in the "
            f"condenser is {condenser.results.pinch:.2f} K, below {pinch}"
        )

    def near_critical(self) -> str:
        table = self._table
        low, high = table.highest_subcritical, table.lowest_supercritical
        evaporator, cause = self._exchangers[records.EVAPORATOR], self._given(EVAPORATION)
        if evaporator.memory.marches:
            drop = _bar(marched_pressure(evaporator) - evaporator.service.outlet_pressure)
            cause += f" and a drop of {drop}, at {self._given(SPEED, 'evaporator')},"
        return (
            f"{cause} puts the evaporator between "
            f"{_bar(low * table.critical_pressure)} and {_bar(high * table.critical_pressure)}. So near "
            f"its critical pressure, {self._fluid} has no tables"
        )

    def pressure_drop(self) -> str:
        sized = [
            each
            for each in zip(EXCHANGERS.values(), self._exchangers, strict=True)
            if each[1].memory.marches
        ]
        if not sized:
            return f"with {self._given(EVAPORATION)} the feed needs no heat to reach the turbine's inlet"
        name, exchanger = max(sized, key=lambda each: (excess_drop(each[1]), each[1].memory.error))
        positions = [
            each for each in self._settings.exchangers if self._settings.role_of(each) == name
        ]
        speeds = filter(None, (self._given(SPEED, each) for each in positions))
        speed = " and ".join(speeds) or self._given(("pinch",), name)
        if excess_drop(exchanger) > 0:
            return (
                f"with {speed} the {name} needs {_bar(marched_pressure(exchanger))} at its inlet for "
                f"{_bar(exchanger.service.outlet_pressure)} at its outlet, and may lose at most half"
            )
        if self._settings.recuperator and name == "recuperator":
            drop = _bar(exchanger.results.secondary_pressure_drop)
            return (
                f"with {speed} the exhaust loses {drop} in the recuperator, which does not settle"
            )
        drop = _bar(marched_pressure(exchanger) - exchanger.service.outlet_pressure)
        return f"with {speed} the sizing of the {name} does not settle, at a drop of about {drop}"

    def _least(self, table: str, field: str) -> float:
        places = (place for place in self._settings.units.values() if place.table == table)
        units = (self._result.exchangers[place.row] for place in places)
        return float(min((each[field] for each in units if each["area"] > 0), default=np.inf))

    def recuperator_pinch(self) -> str:
        return (
            f"with {self._key('recuperator.effectiveness')} the least temperature difference is "
            f"{self._least('recuperator', 'pinch'):.2f} K, below {self._key('recuperator.pinch')}"
        )

    def crossflow(self) -> str:
        name = min(self._settings.exchangers, key=lambda table: self._least(table, "crossflow"))
        return (
            f"with {self._key(f'{name}.passes')}, cross-flow leaves {self._least(name, 'crossflow'):.2f} "
            f"of the temperature difference, and at least {LEAST_CROSSFLOW_FACTOR:g} is needed"
        )

    def wetness(self) -> str:
        return (
            f"with {self._given(_SUPERHEAT)} the vapour fraction falls to "
            f"{self._result.expansion_quality:.3f} in the turbine, below "
            f"{self._key('cycle.min_expansion_quality')}"
        )

    def net_power(self) -> str:
        result = self._result
        if self._cycle.net_power and result.net_power > 0:
            reached = (
                f"{KILOWATT.from_si(result.net_power):,.4g} kW at {result.source.flow:,.4g} kg/s"
            )
            return f"no flow of the source gives {self._key('cycle.net_power')}; the last gives {reached}"
        others = auxiliary_power(result) - result.source.power - result.sink.power
        powers = (
            result.gross_power,
            result.pump_power,
            result.source.power,
            result.sink.power,
            others,
        )
        gross, feed, source, sink, rest = map(kilowatts, powers)
        if self._design.sources["has_pump_power"].any():
            source += " (source.pump_power)"
        heat = f"{kilowatts(result.heat_input)} of heat"
        floors = [each.min_temperature.si for each in self._settings.source if each.min_temperature]
        if floors and result.source.outlet_temperature < min(floors) + _AT_THE_FLOOR:
            heat += f" that source.min_temperature = {celsius(min(floors))} allows"
        return (
            f"from the {heat}, "
            f"between {self._given(EVAPORATION)} and {self.condensation}, the generator gives "
            f"{gross}. The feed pump takes {feed}, the source's pump or fan {source}, and the sink's {sink}"
        ) + (f". The other pumps and the house load take {rest}" if others > _ROUNDING else "")
