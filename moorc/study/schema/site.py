"""The keys of what stands around the cycle: an intermediate loop, a cooling plant, a heat sale."""

from typing import Annotated

from moorc.cycles.records import COOLING_TYPES
from moorc.fluids import secondary_fluids
from moorc.fluids.secondary_fluids import WATER
from moorc.study.schema.hardware import Coefficient
from moorc.study.schema.keys import (
    Duty,
    EfficiencyOrAuto,
    FixedPressure,
    FixedTemperature,
    KeyTable,
    Temperature,
    choice,
    key,
)
from moorc.study.schema.streams import PressureLoss, SecondaryFluid
from moorc.units import CELSIUS, KELVIN, NUMBER
from moorc.units.quantities import Measure, Value

_HOTTEST_WATER = 473.15  # K; at 20 bar. A hotter loop usually has oil
_USUAL_OIL = "INCOMP::T66"


class Loop(KeyTable):
    """A circuit between the sources and the evaporator. `[heater]` is its exchanger on the sources."""

    fluid: SecondaryFluid | None = key(
        None,
        'An oil, water or a solution. Default: water up to a source of 200 °C, else "Therminol 66".',
    )
    supply_temperature: Temperature | None = key(
        None, "Into the evaporator. Default: a range up to the source's, or to `max_temperature`."
    )
    return_temperature: Temperature | None = key(None, "Out of the evaporator. Default: a range.")
    max_temperature: FixedTemperature | None = key(
        None, "What its fluid stands. Default: the maker's limit of an oil; 200 °C for water."
    )
    pressure: FixedPressure | None = key(None, "Default: high enough to stay liquid.")
    pressure_loss: PressureLoss = key("100 kPa", "Of its circuit outside the exchangers.")
    pump_efficiency: EfficiencyOrAuto | None = key(None, "Default: the cycle's.")

    def medium(self, hottest_source: float) -> str:
        return self.fluid or (WATER if hottest_source <= _HOTTEST_WATER else _USUAL_OIL)

    def limit(self, hottest_source: float) -> float:
        """`max_temperature` or its default, in K. Water only needs more pressure to be hotter."""
        if self.max_temperature:
            return self.max_temperature.si
        if self.medium(hottest_source) != WATER:
            return secondary_fluids.highest_in_service(self.medium(hottest_source))
        given = (self.supply_temperature, self.return_temperature)
        return max([_HOTTEST_WATER, *(CELSIUS.to_si(each.high) for each in given if each)])

    def hottest_supply(self, hottest_source: float) -> float:
        supply = self.supply_temperature
        top = CELSIUS.to_si(supply.high) if supply else self.limit(hottest_source)
        return float(min(top, hottest_source))


class Cooling(KeyTable):
    """A circuit that takes the condenser's heat to the air. `[cooler]` is a dry cooler's exchanger."""

    type: Annotated[str, choice(COOLING_TYPES)] = key(
        ..., '"cooling_tower" or "dry_cooler"; or in a sweep "none", for an air-cooled condenser.'
    )
    approach: Annotated[Value, Measure(KELVIN, at_least=0.5, at_most=100)] | None = key(
        None,
        "Of the cold water above the wet bulb, or in a dry cooler above the dry bulb. Default: a range.",
    )
    range: Annotated[Value, Measure(KELVIN, at_least=0.5, at_most=100)] | None = key(
        None, "How far the water warms in the condenser. Default: a range."
    )
    fluid: SecondaryFluid | None = key(None, 'Of a dry cooler. Default: "MEG-30%".')
    pressure: FixedPressure | None = key(None, "Default: 3 bar.")
    pressure_loss: PressureLoss | None = key(
        None,
        "Outside the exchangers. Default: 150 kPa with a tower's lift and nozzles, else 50 kPa.",
    )
    pump_efficiency: EfficiencyOrAuto | None = key(None, "Default: the cycle's.")
    water_air_ratio: Annotated[Value, Measure(NUMBER, at_least=0.2, at_most=4)] | None = key(
        None, "A tower's L/G, by mass. Default: from 0.5 to 2."
    )
    cycles_of_concentration: (
        Annotated[Value, Measure(NUMBER, at_least=1.1, at_most=100, variable=False)] | None
    ) = key(None, "Of the salts in a tower's water. It sets the blowdown. Default: 5.")


class HeatSale(KeyTable):
    """Heat sold from the source after the cycle. It is always served, and the cycle gets the rest."""

    duty: Duty = key(..., "The heat that is sold.")
    supply_temperature: FixedTemperature = key(..., "Of the water that goes to the customer.")
    return_temperature: FixedTemperature = key(..., "Of the water that comes back.")
    pinch: Annotated[Value, Measure(KELVIN, at_least=0.1, at_most=500)] = key(
        "5 K", "The least temperature difference that its exchanger may have."
    )
    liquid_u: Coefficient = key("1500 W/m^2/K", "Of that exchanger, on a liquid source.")
    gas_u: Coefficient = key("50 W/m^2/K", "Likewise, on a gas.")


class DumpCooler(KeyTable):
    """A dry cooler for the condenser's heat while nobody buys it. Without one, the plant stands still."""

    air_temperature: FixedTemperature | None = key(
        None,
        "That it is sized for. Default: 30 °C, a summer's day; but 10 K below the customer's return at most.",
    )
    u: Coefficient = key("600 W/m^2/K", "On its bare tubes.")
    pressure_loss: PressureLoss = key("0.18 kPa", "That its fans work against.")
    fan_efficiency: Annotated[Value, Measure(NUMBER, at_least=0.01, at_most=1, variable=False)] = (
        key(0.665, "With their drives.")
    )
