"""The keys of the sources and the sink, and what follows from them."""

import math
import re
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer, PlainValidator, StringConstraints

from moorc import units
from moorc.files.documents import Document
from moorc.files.hints import hint
from moorc.fluids import gases, secondary_fluids
from moorc.fluids.gases import EXHAUSTS, GASES
from moorc.fluids.secondary_fluids import AIR, GAS, STEAM, WATER
from moorc.fluids.tables.stream import BRANCHES
from moorc.fluids.water import boiling_temperature, silica_saturation_temperature, vapour_pressure
from moorc.study.schema.hardware import SourceExchanger
from moorc.study.schema.keys import (
    Duty,
    EfficiencyOrAuto,
    FixedPressure,
    FixedTemperature,
    Flag,
    Fraction,
    KeyTable,
    Temperature,
    choice,
    key,
)
from moorc.study.schema.operation import Decline
from moorc.units import BAR, CELSIUS
from moorc.units.quantities import Measure, Value, convert

MOST_SOURCES = BRANCHES
_MOST_SILICA = 3000.0  # mg/kg, which no water holds below 400 °C
# A bare heat capacity rate still needs some fluid's transport properties: each up to, in °C.
_STAND_INS = ((WATER, 200), ("INCOMP::T66", 380), (AIR, math.inf))


def _composition(given: Any) -> dict[str, float]:
    if not isinstance(given, dict) or not given:
        raise ValueError("must be fractions, as { N2 = 0.75, CO2 = 0.1, H2O = 0.1, O2 = 0.05 }.")
    known = {
        spelling.lower(): formula
        for formula, gas in GASES.items()
        for spelling in (formula, gas.name)
    }
    for name in given:
        if name.lower() not in known:
            raise ValueError(f'has the unknown gas "{name}". {hint(name, GASES)}')
    for name, part in given.items():
        if isinstance(part, str) and "m3" in part.replace("³", "3").replace("^", ""):
            raise ValueError(
                f"has {name} by mass in a volume. Give ppm: mg/Nm3 times 22.41, over its molar mass."
            )
    parts = {known[name.lower()]: convert(part, units.NUMBER) for name, part in given.items()}
    bare = [
        known[name.lower()]
        for name, part in given.items()
        if not re.search("[%a-df-zA-DF-Z]", str(part))
    ]
    if (
        len(bare) < len(parts) and sum(parts[name] for name in bare) > 1.02
    ):  # per cent, beside such as ppm
        parts |= {name: parts[name] / 100 for name in bare}
    total = sum(parts.values())
    if min(parts.values()) < 0 or not (0.98 <= total <= 1.02 or 98 <= total <= 102):
        raise ValueError(f"adds up to {total:g}. Give fractions that add up to 1, or to 100.")
    scale = 1.0 if abs(total - 1) < 1e-9 else total
    return {name: part / scale for name, part in parts.items() if part}


def _flow(variable: bool) -> Measure:
    volumes = (units.NORMAL_VOLUME, units.HOURLY_VOLUME)
    otherwise = tuple(Measure(unit, above=0, variable=variable) for unit in volumes)
    return Measure(units.MASS_FLOW, above=0, variable=variable, otherwise=otherwise)


def _salinity(given: Any) -> Value:
    if isinstance(given, list | tuple):
        raise ValueError("cannot be a range. Give one value, or list several under [sweep].")
    salinity = given.low if isinstance(given, Value) else secondary_fluids.read_salinity(given)
    return Value(salinity, salinity, units.NUMBER)


def _by_mass(given: Any) -> Any:
    """A litre of water is a kilogram, to within what a laboratory's figure for silica is."""
    return re.sub(r"(?i)(ppmw?|mg/l)\s*$", "mg/kg", given) if isinstance(given, str) else given


SecondaryFluid = Annotated[str, BeforeValidator(secondary_fluids.secondary_fluid)]
PressureLoss = Annotated[Value, Measure(units.KILOPASCAL, at_least=0, variable=False)]


class Source(KeyTable):
    """The heat source. Several `[[source]]` tables act through their composite curve."""

    name: Annotated[str, StringConstraints(strip_whitespace=True, max_length=60)] | None = key(
        None, "For messages, plots and the columns of several sources."
    )
    fluid: SecondaryFluid | None = key(
        None,
        'Water (the default), steam, air, an oil as "Therminol 66", a solution as "MEG-30%", brine as '
        '"NaCl 10 %", or a usual exhaust as "gas engine exhaust".',
    )
    salinity: Annotated[Value, PlainValidator(_salinity), PlainSerializer(Value.written)] | None = (
        key(None, 'Of `fluid = "brine"`: by mass, or as "100 g/l".')
    )
    temperature: FixedTemperature | None = key(
        None, "At the inlet. Saturated steam needs only its pressure."
    )
    flow: Annotated[Value, _flow(variable=False)] | None = key(
        None,
        'By mass; by volume at the inlet; or for a gas at a standard state, as "Nm3/h", with its water.',
    )
    duty: Duty | None = key(
        None,
        "In place of `flow`: the heat that it gives down to `outlet_temperature` or `min_temperature`.",
    )
    heat_capacity_rate: (
        Annotated[Value, Measure(units.CAPACITY_RATE, above=0, variable=False)] | None
    ) = key(None, "In place of `flow`. The heat capacity is then constant.")
    pressure: FixedPressure | None = key(
        None, "Default: high enough to stay liquid; 1 atm for a gas."
    )
    quality: (
        Annotated[Value, Measure(units.NUMBER, at_least=0, at_most=1, variable=False)] | None
    ) = key(None, "Makes it saturated steam, or brine with steam, with this share of vapour.")
    gas_fraction: (
        Annotated[Value, Measure(units.NUMBER, at_least=0, at_most=0.5, variable=False)] | None
    ) = key(
        None, "Of CO2 in its steam, by mass. The steam then condenses over a range of temperature."
    )
    silica: (
        Annotated[
            Value,
            Measure(units.CONCENTRATION, at_least=1, at_most=2000, variable=False),
            BeforeValidator(_by_mass),
        ]
        | None
    ) = key(
        None, 'Dissolved in its water, as "265 mg/kg". It sets the default of `min_temperature`.'
    )
    composition: Annotated[dict[str, float], BeforeValidator(_composition)] | None = key(
        None, f"Makes it a gas: fractions of {', '.join(GASES)}."
    )
    composition_basis: Annotated[str, choice(["mole", "mass"])] | None = key(
        None, 'Of those fractions: "mole" (the default) or "mass".'
    )
    min_temperature: FixedTemperature | None = key(
        None,
        "It is cooled no further. Default for a gas: its dew point, or 10 K above its acid dew point. "
        "Below its dew point, its water condenses.",
    )
    outlet_temperature: FixedTemperature | None = key(
        None, "It must leave at exactly this, as an engine's jacket water must."
    )
    decline: Decline | None = key(None, 'Of its temperature, in each year, as "0.5 K/year".')
    pressure_loss: PressureLoss | None = key(
        None,
        "Of its circuit outside its exchanger; of steam, all that it may lose. "
        "Default: none, or [an allowance](site.md#nothing-is-free).",
    )
    pump_efficiency: EfficiencyOrAuto | None = key(
        None, "Of its pump or fan, with the motor. Default: the cycle's."
    )
    pump_power: Annotated[Value, Measure(units.KILOWATT, at_least=0, variable=False)] | None = key(
        None, "A fixed load in place of those two, as of a downhole pump. That pump is not priced."
    )
    back_pressure_loss: (
        Annotated[Value, Measure(units.POWER_FOR_A_PRESSURE, above=0, variable=False)] | None
    ) = key(
        None,
        'What the engine or turbine that gives a gas loses, as "70 kW/kPa". The gas then needs no fan.',
    )
    exchanger: SourceExchanger | None = None

    @property
    def lowest(self) -> Value | None:
        """The temperature that it is cooled no further than."""
        return self.outlet_temperature or self.min_temperature

    @property
    def mole_fractions(self) -> dict[str, float]:
        fractions = self.composition or {}
        return gases.as_mole_fractions(fractions) if self.composition_basis == "mass" else fractions


class Sink(KeyTable):
    """The cooling medium. With `[cooling]`, the air."""

    fluid: SecondaryFluid = key(WATER, "Water, air, an oil or a solution.")
    temperature: Temperature = key(
        ..., "At the inlet; of air, the dry bulb. With `year.weather`, it may be a range."
    )
    pressure: FixedPressure | None = key(None, "Default: 3 bar; 1 atm for air.")
    elevation: (
        Annotated[Value, Measure(units.METRE, at_least=-500, at_most=5000, variable=False)] | None
    ) = key(
        None,
        "Of air, in place of `pressure`: the site's, above the sea. Gas sources then have that pressure too.",
    )
    temperature_rise: Annotated[Value, Measure(units.KELVIN, at_least=0.1)] | None = key(
        None, "Sets the flow, and makes the condenser's pinch a limit."
    )
    outlet_temperature: FixedTemperature | None = key(None, "In place of that.")
    approach: Annotated[Value, Measure(units.KELVIN, at_least=0)] | None = key(
        None, "In place of those: it leaves this far below the condensation temperature."
    )
    flow: Annotated[Value, _flow(variable=True)] | None = key(
        None,
        "In place of those, by mass or volume. With none of them, the least flow that keeps the pinch.",
    )
    pressure_loss: PressureLoss | None = key(
        None,
        "Of its circuit outside the condenser. Default: 100 kPa; for air 0.05 kPa, or in a tower 0.15 kPa.",
    )
    specific_power: Fraction | None = key(
        None, "Auxiliary power for each unit of heat rejected, in place of the hydraulic one."
    )
    pump_efficiency: EfficiencyOrAuto | None = key(
        None, "Of its pump or fan, with the motor. Default: the cycle's."
    )
    wet_bulb: FixedTemperature | None = key(None, "Of air. A cooling tower needs it.")
    relative_humidity: (
        Annotated[Value, Measure(units.NUMBER, at_least=0, at_most=1, variable=False)] | None
    ) = key(None, "In place of `wet_bulb`.")
    sold: Flag | None = key(None, "If true, the condenser's heat is sold.")
    ambient_temperature: FixedTemperature | None = key(
        None,
        "The dead state of exergy. Default: `temperature`; a tower's wet bulb; 15 °C if it is sold.",
    )


def is_gas(stream: Source | Sink) -> bool:
    return stream.fluid in (AIR, GAS)


def is_steam(source: Source) -> bool:
    """Whether it is steam, or brine with steam. Its own pressure drives it."""
    return source.fluid == STEAM or bool(source.quality)


def column_name(source: Source, number: int) -> str:
    """Return what one of several sources is called as a part of the plant. Its columns begin so."""
    return "source_" + (
        re.sub(r"[\W_]+", "_", (source.name or "").lower()).strip("_") or str(number)
    )


def medium_of(source: Source) -> str:
    """Return a source's fluid, with brine's salinity in the name."""
    if source.fluid == secondary_fluids.BRINE and source.salinity:
        return secondary_fluids.brine_named(source.salinity.low)
    return source.fluid or WATER


def wet_bulb_of(sink: Sink) -> float | None:
    """Return the sink's wet bulb in K, as given or from its relative humidity; None if it is not known."""
    if sink.wet_bulb or not sink.relative_humidity:
        return sink.wet_bulb.si if sink.wet_bulb else None
    from moorc.fluids.properties.humid_air import wet_bulb  # CoolProp is slow to import

    try:
        return wet_bulb(sink.temperature.si, pressure_of(sink), sink.relative_humidity.low)
    except ValueError:  # which is a fault of its own
        return None


def pressure_of(gas: Source | Sink) -> float:
    if gas.pressure:
        return gas.pressure.si
    elevation = gas.elevation if isinstance(gas, Sink) else None
    return gases.air_pressure_at(elevation.si) if elevation else units.ATMOSPHERE


def saturated_share(source: Source) -> float:
    """Return pure water's vapour pressure over a steam's whole pressure, where that begins to condense."""
    gas = source.gas_fraction.si if source.gas_fraction else 0.0
    return secondary_fluids.saturated_share(medium_of(source), gas)


def scaling_temperature(source: Source) -> float | None:
    """Return the temperature below which its silica settles, in °C. Steam leaves it in less water."""
    if not source.silica:
        return None
    liquid = 1 - (source.quality.si if source.quality else 0.0)
    concentration = min(source.silica.low / max(liquid, 1e-3), _MOST_SILICA)
    return _celsius(silica_saturation_temperature(concentration))


def inlet_temperature(source: Source) -> float:
    """Return a source's temperature, in °C.

    A source that lacks it is faulty; a usual value lets the rest be checked.
    """
    if source.temperature:
        return source.temperature.low
    if source.pressure and is_steam(source):
        boiling = boiling_temperature(saturated_share(source) * source.pressure.si)
        return round(float(CELSIUS.from_si(boiling)), 3)
    return 150.0


def names_of_sources(sources: Sequence[Source]) -> list[str]:
    if len(sources) == 1:
        return ["source"]
    return [f"source[{number}]" for number in range(1, len(sources) + 1)]


def implied_keys(source: Source) -> Document:
    """What follows from its keys: its fluid, a usual gas's composition, saturated steam's state."""
    if _is_steam_by_composition(source):
        carbon = source.mole_fractions.get("CO2", 0.0) * GASES["CO2"].molar_mass
        gas = float(f"{carbon / gases.molar_mass(source.mole_fractions):.6g}")
        steam: Document = {
            "fluid": STEAM,
            "composition": None,
            "composition_basis": None,
            "gas_fraction": gas,
        }
        steam |= {} if source.pressure else {"pressure": "1.01325 bar"}
        return steam | implied_keys(Source.model_validate(source.model_dump(mode="json") | steam))
    celsius = inlet_temperature(source)
    keys: Document = {"fluid": _implied_fluid(source, celsius)}
    if source.fluid in EXHAUSTS and not source.composition:
        keys["composition"] = EXHAUSTS[source.fluid]
    if is_steam(source) and bool(source.temperature) != bool(source.pressure):
        if source.temperature:
            pressure = vapour_pressure(CELSIUS.to_si(celsius)) / saturated_share(source)
            keys["pressure"] = f"{BAR.from_si(pressure):.5g} bar"
        else:
            keys["temperature"] = f"{celsius} degC"
        if not source.quality:
            keys["quality"] = 1.0
    return keys


def with_implied_fluid(source: Source) -> Source:
    """Return a source with the implied keys that decide what kind of fluid it is."""
    implied = implied_keys(source)
    decisive = implied.keys() & {"fluid", "composition"}
    if "gas_fraction" in implied:  # of a composition that is steam
        return Source.model_validate(source.model_dump(mode="json", exclude_unset=True) | implied)
    return source.model_copy(update={key: implied[key] for key in decisive})


def _is_steam_by_composition(source: Source) -> bool:
    fractions = source.mole_fractions
    is_mostly_water = fractions.get("H2O", 0.0) > 0.75 and fractions.keys() <= {"H2O", "CO2"}
    return is_mostly_water and source.fluid in (None, STEAM)


def _implied_fluid(source: Source, celsius: float) -> str:
    if source.salinity and source.fluid in (None, WATER):
        return secondary_fluids.BRINE
    if source.fluid in EXHAUSTS or (source.composition and source.fluid in (None, AIR)):
        return GAS
    if source.quality and source.fluid in (None, WATER):
        return STEAM
    if source.heat_capacity_rate and not source.fluid:
        return next(name for name, hottest in _STAND_INS if celsius <= hottest)
    return source.fluid or WATER


def dew_point(source: Source) -> float | None:
    """Return the dew point of the water in a gas, in °C; None if that is below freezing."""
    return _celsius(gases.water_dew_point(source.mole_fractions, pressure_of(source)))


def condenses(source: Source) -> bool:
    """Whether it is a gas that the study lets be cooled below its water's dew point."""
    dew = dew_point(source)
    return bool(dew and source.lowest and source.lowest.low < dew)


def gas_share(source: Source, temperature: float, pressure: float) -> float:
    """Return the share of a wet source's mass that is gas or vapour at a temperature in K."""
    fractions, of_the_whole = source.mole_fractions, 1.0
    if source.gas_fraction:
        fractions = secondary_fluids.steam_composition(source.gas_fraction.si)
        of_the_whole = source.quality.si if source.quality else 1.0
    water, saturated = fractions["H2O"], vapour_pressure(temperature) / pressure
    condensed = water - (1 - water) * saturated / (1 - saturated) if saturated < water else 0.0
    return of_the_whole * (1 - condensed * GASES["H2O"].molar_mass / gases.molar_mass(fractions))


def acid_dew_point(source: Source) -> float | None:
    """Return a gas's acid dew point, in °C; None for a gas without sulphur."""
    return _celsius(gases.acid_dew_point(source.mole_fractions, pressure_of(source)))


def coldest_safe_wall(
    sources: Sequence[Source], stands_water: bool = False, above_acid: float = 0.0
) -> float | None:
    """The highest dew point of their gases, in °C: of acid, and of water unless the wall stands that."""
    points = [acid and acid + above_acid for acid in map(acid_dew_point, sources)]
    if not stands_water:
        points += map(dew_point, sources)
    return max(filter(None, points), default=None)


def _celsius(temperature: float | None) -> float | None:
    return float(CELSIUS.from_si(temperature)) if temperature else None
