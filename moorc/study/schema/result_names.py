"""The name, unit and meaning of every result. A study names results as objectives and limits.

To add one, list it here, and give its formula in `moorc.plant.results`.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from moorc import units
from moorc.appraisal.figures import AGE_COLUMNS, CHANCE_COLUMNS
from moorc.cycles.layouts.registry import OUTPUTS
from moorc.exchangers.construction import Construction
from moorc.exchangers.types import CONSTRUCTIONS
from moorc.files.hints import asking, did_you_mean
from moorc.files.spelling import Speller
from moorc.units import Unit

HIGHER, LOWER, NEITHER = -1, 1, 0  # what is better; the factor that makes it a minimisation
NAME_A_PLUGIN = "If it is your own, name its file in plugins."
NEVER_PAID_BACK = 1000.0  # years
_YEARS = Unit("year", "_years", "a time")
EXCHANGER_TABLES = (
    "evaporator",
    "preheater",
    "superheater",
    "condenser",
    "recuperator",
    "liquid_exchanger",
    "heater",
    "cooler",
)


RATINGS = ("_highest_pressure", "_highest_temperature")  # the ends of their results' names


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


def _of_exchanger(table: str, outside: str) -> list[Column]:
    return [
        Column(f"{table}_area", units.AREA, LOWER, "Heat transfer area."),
        Column(
            f"{table}_pressure_drop",
            units.KILOPASCAL,
            LOWER,
            "On the side of what it heats or cools.",
        ),
        Column(f"{table}_secondary_pressure_drop", units.KILOPASCAL, LOWER, f"On {outside} side."),
    ]


def _exergy_loss(place: str, meaning: str) -> Column:
    return Column(f"{place}_exergy_loss", units.KILOWATT, LOWER, meaning)


def _shares(names: tuple[str, ...], of_sales: bool) -> tuple[Column, ...]:
    meaning = (
        "After so many years, as a share of the first year's."
        if names == AGE_COLUMNS
        else "At that percentile of the source, as a share of the yearly figure with the stated source."
    )
    own = (name for name in names if name.startswith("sale") == of_sales)
    return tuple(Column(name, units.NUMBER, HIGHER, meaning) for name in own)


def _relative_drops(table: str) -> list[Column]:
    meaning = "As a share of that fluid's inlet pressure."
    return [
        Column(f"{table}_relative_{drop}", units.NUMBER, LOWER, meaning)
        for drop in ("pressure_drop", "secondary_pressure_drop")
    ]


def _of_hardware(table: str, construction: Construction) -> list[Column]:
    """The columns that an exchanger of a type or a kind has."""
    names = list(construction.results)
    if construction.kind:
        names += ["units", "highest_pressure", "highest_temperature"]
        names += {"recuperator": ["pressure_drop"], "heater": ["wall_temperature"]}.get(table, [])
    holds_vapour = table in ("evaporator", "condenser", "liquid_exchanger")
    inner = "vapour_velocity" if holds_vapour else "tube_velocity"
    names = [inner if name == "inner_velocity" else name for name in names]
    return [Column(f"{table}_{name}", *OF_HARDWARE[name]) for name in names]


# fmt: off
# What an exchanger may have, by its type or kind. "inner_velocity" stands for that of the fluid in its tubes.
OF_HARDWARE = {
    "mean_u": (units.COEFFICIENT, NEITHER, "The overall coefficient, by area."),
    "length": (units.METRE, LOWER, "Of one plate or tube."),
    "secondary_velocity": (units.VELOCITY, LOWER, "At its inlet, in the narrowest place."),
    "plate_count": (units.NUMBER, LOWER, "Rounded up."),
    "mass_flux": (units.MASS_FLUX, LOWER, "Of the working fluid."),
    "tube_count": (units.NUMBER, LOWER, "Rounded up."),
    "velocity": (units.VELOCITY, LOWER, "Of the working fluid as liquid."),
    "shell_diameter": (units.METRE, LOWER, "Inner."),
    "tube_rows": (units.NUMBER, NEITHER, "That the gas crosses."),
    "units": (units.NUMBER, LOWER, "Packs, shells, bays or ducts, which share its plates or tubes."),
    "highest_pressure": (units.BAR, LOWER, "On either side; of a circuit, after its pump."),
    "highest_temperature": (units.CELSIUS, LOWER, "On either side."),
    "pressure_drop": (units.KILOPASCAL, LOWER, "On the side of what it heats or cools."),
    "wall_temperature": (units.CELSIUS, LOWER, "The hottest that the loop's liquid touches."),
    "passes": (units.NUMBER, NEITHER, "Through the tubes of one unit."),
    "tube_velocity": (units.VELOCITY, NEITHER, "Of a liquid in the tubes, where it enters."),
    "vapour_velocity": (units.VELOCITY, LOWER, "Of the working fluid, where it is lightest."),
    "face_velocity": (units.VELOCITY, NEITHER, "Of the gas as it comes to the tubes."),
    "units_in_series": (units.NUMBER, LOWER, "The shells that its tubes' fluid passes in turn."),
    "bay_width": (units.METRE, NEITHER, "Of an air cooler."),
    "fan_count": (units.NUMBER, LOWER, "Of all bays."),
    "fan_diameter": (units.METRE, NEITHER, "They cover 40 % of the face."),
    "critical_flux_share":
        (units.NUMBER, LOWER, "A kettle's heat flux, over that at which its tubes would dry out."),
}
# In every front.csv, in this order.
STANDARD = (
    Column("net_power", units.KILOWATT, HIGHER, "Generator output less pumps and auxiliaries."),
    Column("turbine_power", units.KILOWATT, HIGHER, "At the shaft."),
    Column("pump_power", units.KILOWATT, LOWER, "Of the working fluid's pumps."),
    Column("auxiliary_power", units.KILOWATT, LOWER, "Of all other pumps and fans, and the house load."),
    Column("heat_input", units.KILOWATT, HIGHER, "Taken by the cycle."),
    Column("heat_rejected", units.KILOWATT, LOWER, "Given to the sink."),
    Column("thermal_efficiency", units.NUMBER, HIGHER, "Net power over heat input."),
    Column("exergy_efficiency", units.NUMBER, HIGHER, "Net power over the source's exergy."),
    Column("heat_recovery", units.NUMBER, HIGHER, "Heat input over the heat available."),
    Column("investment", units.MONEY, LOWER, "The sum of the cost columns."),
    Column("sic", units.PER_KILOWATT, LOWER, "Specific investment cost: investment over net power."),
    Column("working_fluid_flow", units.MASS_FLOW, LOWER, "The whole, with any low level or bleed."),
    Column("sink_flow", units.MASS_FLOW, LOWER, "Of the cooling medium; with `[cooling]`, of the air."),
    Column("source_outlet_temperature", units.CELSIUS, NEITHER, "Where it leaves; of several, the coldest."),
    Column("evaporation_pressure", units.BAR, LOWER, "At the turbine inlet."),
    Column("condensation_pressure", units.BAR, NEITHER, "At the condenser outlet."),
    Column("condensation_temperature", units.CELSIUS, NEITHER, "The bubble point there."),
    Column("turbine_inlet_temperature", units.CELSIUS, NEITHER, "Before the first turbine."),
    Column("superheat", units.KELVIN, NEITHER, "Above the dew point, or the critical point."),
    Column("subcooling", units.KELVIN, NEITHER, "Below the bubble point at the pump inlet."),
    *_of_both("pinch", units.KELVIN, HIGHER, "The least temperature difference anywhere in it."),
    *_of_both("area", units.AREA, LOWER, "Heat transfer area."),
    Column("area_per_power", units.AREA_PER_POWER, LOWER, "All exchangers' area over net power."),
    *_of_both("pressure_drop", units.KILOPASCAL, LOWER, "On the working fluid's side."),
    Column("size_parameter", units.METRE, LOWER, "√(outlet volume flow) / Δh^¼, both isentropic."),
    Column("volume_ratio", units.NUMBER, LOWER, "Isentropic outlet volume over inlet volume."),
)
# In every front.csv too, after the inputs.
OF_THE_SITE = (
    Column("gross_power", units.KILOWATT, HIGHER, "At the generator's terminals."),
    Column("fan_power", units.KILOWATT, LOWER, "The part of the auxiliaries that moves air or gas."),
    Column("source_flow", units.MASS_FLOW, LOWER, "Of all sources together."),
    Column("pump_suction_head", units.METRE, LOWER,
           "The height of condensate that the feed pump needs above it, after what subcooling gives."),
    Column("fluid_charge", units.MASS, LOWER, "Of working fluid: a rough estimate."),
    Column("gwp", units.NUMBER, LOWER, "Its global warming potential over 100 years; empty if unknown."),
    Column("charge_co2", units.TONNE, LOWER, "The CO2 that the whole charge is equivalent to."),
)
# In the front.csv of a plant that has that part. The keys are those of `Settings.parts`.
BY_PART = {
    "recuperator": (
        Column("recuperator_duty", units.KILOWATT, NEITHER, "The heat that it passes."),
        Column("recuperator_area", units.AREA, LOWER, "Heat transfer area."),
        Column("recuperator_secondary_pressure_drop", units.KILOPASCAL, LOWER, "On the exhaust's side."),
    ),
    "turbine_model": (
        Column("turbine_efficiency", units.NUMBER, HIGHER, "Of the better turbine, if there are two."),
    ),
    "expander": (
        Column("turbine_stages", units.NUMBER, LOWER, "Of the expander; of two, the main one's."),
        Column("turbine_units", units.NUMBER, LOWER, "Machines side by side, of both turbines together."),
    ),
    "sized_machines": (
        Column("pump_efficiency", units.NUMBER, HIGHER, "Of the main feed pump, with its motor."),
        Column("generator_efficiency", units.NUMBER, HIGHER, "From shaft to grid."),
    ),
    "fluid_limit": (
        Column("max_fluid_temperature", units.CELSIUS, NEITHER, "The limit that holds for this fluid."),
    ),
    "hot_wall": (
        Column("wall_overheating", units.KELVIN, LOWER, "Of the evaporator's hottest wall, above that limit."),
    ),
    "market_prices": (
        Column("investment_low", units.MONEY, LOWER, "One real price in ten is below it."),
        Column("investment_high", units.MONEY, LOWER, "One real price in ten is above it."),
    ),
    "house_load": (
        Column("house_load", units.KILOWATT, LOWER, "A part of the auxiliaries."),
    ),
    "preheater": (
        Column("preheater_duty", units.KILOWATT, NEITHER, "The heat that brings the liquid to the boil."),
        *_of_exchanger("preheater", "the source's"),
    ),
    "superheater": (
        Column("superheater_duty", units.KILOWATT, NEITHER, "The heat that superheats a kettle's vapour."),
        *_of_exchanger("superheater", "the source's"),
    ),
    **{
        f"{table}_on_gas": (
            Column(f"{table}_coldest_wall", units.CELSIUS, HIGHER, "Where the fluid meets a gas."),
        )
        for table in ("evaporator", "heater")
    },
    "liquid_exchanger": (
        Column("liquid_exchanger_duty", units.KILOWATT, NEITHER, "The heat of liquid sources beside gases."),
        *_of_exchanger("liquid_exchanger", "the liquid sources'"),
    ),
    "vent": (
        Column("vented_co2", units.MASS_FLOW, LOWER, "The gas of the steam, which goes to the air."),
    ),
    "back_pressure": (
        Column("back_pressure_loss", units.KILOWATT, LOWER, "Of engines or turbines, as an auxiliary."),
    ),
    "loop": (
        Column("loop_flow", units.MASS_FLOW, LOWER, "Of the loop's oil or water."),
        Column("loop_supply_temperature", units.CELSIUS, NEITHER, "Into the evaporator."),
        Column("loop_return_temperature", units.CELSIUS, NEITHER, "Out of the evaporator."),
        Column("loop_pump_power", units.KILOWATT, LOWER, "A part of the auxiliaries."),
        Column("heater_pinch", units.KELVIN, HIGHER, "Between the sources and the loop."),
        *_of_exchanger("heater", "the source's"),
        _exergy_loss("heater", "Destroyed in heating the loop."),
    ),
    "cooling": (
        Column("coolant_flow", units.MASS_FLOW, LOWER, "Of the water or glycol through the condenser."),
        Column("coolant_temperature", units.CELSIUS, NEITHER, "Into the condenser."),
        Column("coolant_pump_power", units.KILOWATT, LOWER, "A part of the auxiliaries."),
        _exergy_loss("cooling", "Destroyed in the dry cooler, or lost in the tower."),
    ),
    "cooling_tower": (
        Column("water_use", units.HOURLY_VOLUME, LOWER, "Make-up for evaporation, drift and blowdown."),
        Column("merkel_number", units.NUMBER, LOWER, "That the tower's fill must give."),
        Column("tower_plan_area", units.AREA, LOWER, "Of its fill, seen from above."),
        Column("tower_fill_height", units.METRE, LOWER, "That gives the Merkel number."),
    ),
    "dry_cooler": (
        Column("cooler_pinch", units.KELVIN, HIGHER, "Between the coolant and the air."),
        *_of_exchanger("cooler", "the air's"),
    ),
    "sold_heat": (
        Column("heat_sold", units.KILOWATT, HIGHER, "From the condenser and from the source."),
        Column("total_efficiency", units.NUMBER, HIGHER, "Net power and heat sold, over the source's heat."),
        _exergy_loss("sold_heat", "Carried off by the heat that is sold, for its customer to use."),
    ),
    "sold_condenser_heat": (
        Column("dump_capacity", units.KILOWATT, NEITHER, "The condenser's heat that can go to the air unsold."),
    ),
    "dump_cooler": (
        Column("dump_cooler_area", units.AREA, LOWER, "Of its bare tubes."),
        Column("dump_cooler_fan_power", units.KILOWATT, LOWER, "While it runs. Net power is that without it."),
    ),
    "heat_sale": (
        Column("heat_sale_duty", units.KILOWATT, NEITHER, "The part that is sold from the source."),
        Column("heat_sale_inlet_temperature", units.CELSIUS, NEITHER, "Of the source, after the cycle."),
        Column("heat_sale_area", units.AREA, LOWER, "Of the exchanger for that heat."),
        Column("heat_sale_pump_power", units.KILOWATT, LOWER, "Of the source, while the cycle stands."),
        _exergy_loss("heat_sale", "Destroyed in that exchanger."),
    ),
    "year": (
        Column("yearly_energy", units.MEGAWATT_HOUR, HIGHER, "Net, in the first year, times the availability."),
        Column("capacity_factor", units.NUMBER, HIGHER, "That, over the design's net power for 8,760 hours."),
        Column("price_factor", units.NUMBER, HIGHER, "The price that it earns, over the year's mean."),
        Column("standstill_share", units.NUMBER, LOWER, "Of its energy, lost to the cost of heat and water."),
        Column("yearly_heat_input", units.MEGAWATT_HOUR, NEITHER, "Into the cycle."),
    ),
    "year_of_sales": (
        Column("yearly_heat_sold", units.MEGAWATT_HOUR, HIGHER, "From the condenser and from the source."),
        Column("yearly_heat_sale", units.MEGAWATT_HOUR, NEITHER, "The part that is sold from the source."),
    ),
    "year_of_a_heat_sale": (
        Column("yearly_sale_pumping", units.MEGAWATT_HOUR, LOWER, "Of the source, while the cycle stands."),
    ),
    "year_of_a_tower": (
        Column("yearly_water_use", units.VOLUME, LOWER, "Make-up water."),
    ),
    "decline": _shares(AGE_COLUMNS, of_sales=False),
    "decline_of_sales": _shares(AGE_COLUMNS, of_sales=True),
    "uncertainty": _shares(CHANCE_COLUMNS, of_sales=False),
    "uncertain_sales": _shares(CHANCE_COLUMNS, of_sales=True),
}
# What only the rating of a built plant can tell.
OVER_TIME = tuple(
    column
    for part, columns in BY_PART.items()
    if part.startswith(("year", "decline", "uncertain"))
    for column in columns
)
# In the front.csv of a study that names them. They are in its own scenario.
ECONOMIC = (
    Column("npv", units.MONEY, HIGHER, "Net present value."),
    Column("npv_p10", units.MONEY, HIGHER, "The NPV that nine draws in ten exceed."),
    Column("lcoe", units.PER_MEGAWATT_HOUR, LOWER, "Levelised cost of electricity."),
    Column("payback", _YEARS, LOWER, "Simple payback. That of a design which never pays is over 1,000."),
    Column("irr", units.NUMBER, HIGHER, "Internal rate of return. That of a design which has none is -1."),
    Column("fluid_co2", units.TONNE, LOWER, "The CO2 equivalent of the fluid that is lost over the life."),
    Column("net_co2_avoided", units.TONNE, HIGHER, "Avoided over the life, less that and what is vented."),
)
# Likewise. The practice basis limits them.
OF_LIMITS = (
    Column("extrapolation", units.NUMBER, LOWER,
           "The largest factor by which a correlation leaves its range, over half of an exchanger."),
    Column("channels_in_a_pass", units.NUMBER, NEITHER,
           "The fewest tubes or channels side by side, in any unit that has a kind."),
    Column("pressure_rating_share", units.NUMBER, LOWER,
           "The pressure of a pump, or of an exchanger without a kind, over its cost curve's rating."),
)
EXERGY_LOSSES = {
    "evaporator": "Destroyed in heating the working fluid.",
    "turbine": "Destroyed in the turbines.",
    "condenser": "Destroyed in the condenser.",
    "pump": "Destroyed in the feed pumps.",
    "recuperator": "Destroyed in the recuperator.",
    "mixing": "Destroyed where two pressure levels join, or in an open feed heater.",
    "generator": "The generator's loss.",
    "auxiliary": "Used by the auxiliaries.",
    "source_outlet": "Still in the source as it leaves.",
    "sink_outlet": "Carried off by the sink.",
}
# In a data sheet; and in front.csv if the study names them.
FURTHER = (
    Column("evaporation_temperature", units.CELSIUS, NEITHER, "The turbine inlet's dew point."),
    Column("turbine_inlet_volume_flow", units.VOLUME_FLOW, NEITHER, "Of the first turbine."),
    Column("source_exergy", units.KILOWATT, NEITHER, "Net power plus all exergy losses."),
    Column("expansion_quality", units.NUMBER, HIGHER, "The least along the expansion."),
    Column("sink_outlet_temperature", units.CELSIUS, NEITHER, "Where it leaves the plant."),
    *_of_both("secondary_pressure_drop", units.KILOPASCAL, LOWER, "On the source or sink side."),
    *_relative_drops("evaporator"),
    *_relative_drops("condenser"),
    Column("auxiliary_share", units.NUMBER, LOWER, "Auxiliary power over turbine power."),
    Column("back_work_ratio", units.NUMBER, LOWER, "The feed pumps' power over turbine power."),
    Column("pressure_ratio", units.NUMBER, LOWER, "Evaporation pressure over condensation pressure."),
    Column("total_area", units.AREA, LOWER, "Of all exchangers."),
    Column("exergy_destruction", units.KILOWATT, LOWER, "All exergy losses but what streams carry off."),
)
# fmt: on
EXERGY = tuple(_exergy_loss(place, meaning) for place, meaning in EXERGY_LOSSES.items())
_BY_HARDWARE = {
    table: {each.kind or each.type: _of_hardware(table, each) for each in CONSTRUCTIONS}
    for table in EXCHANGER_TABLES
}
OF_LAYOUTS = {
    name: Column(name, units.with_symbol(each.symbol), NEITHER, each.meaning)
    for name, each in OUTPUTS.items()
}
OF_ANY_TYPE = [
    *(
        column
        for types in _BY_HARDWARE.values()
        for columns in types.values()
        for column in columns
    ),
    *(
        Column(
            f"{table}_friction_ratio",
            units.NUMBER,
            LOWER,
            "What friction would take, over a given `pressure_drop`.",
        )
        for table in EXCHANGER_TABLES
    ),
]
CONDUCTANCES = {
    table: Column(f"{table}_ua", units.CAPACITY_RATE, LOWER, "Its area times its mean U.")
    for table in EXCHANGER_TABLES
}
COLUMNS = {
    column.name: column
    for column in (
        *STANDARD,
        *OF_THE_SITE,
        *(column for columns in BY_PART.values() for column in columns),
        *OF_LAYOUTS.values(),
        *ECONOMIC,
        *OF_LIMITS,
        *EXERGY,
        *FURTHER,
        *OF_ANY_TYPE,
        *CONDUCTANCES.values(),
    )
}
_BY_ANY_NAME = {column.heading: column for column in COLUMNS.values()} | COLUMNS
_SPELLER = Speller(_BY_ANY_NAME)
_ON_A_SOURCE = {
    "pressure_drop": "fluid_pressure_drop",
    "secondary_pressure_drop": "pressure_drop",
    "relative_pressure_drop": "relative_fluid_pressure_drop",
    "relative_secondary_pressure_drop": "relative_pressure_drop",
}
OF_EVERY_SOURCE = ("area", "pinch", "secondary_pressure_drop", "pressure_drop", "coldest_wall")
OF_ANY_SOURCE = (*OF_EVERY_SOURCE, *_ON_A_SOURCE, "ua", "friction_ratio", "velocity", "mass_flux")
# By what follows the source's name, with or without the unit.
_OF_A_SOURCE = {
    ending: column
    for name in (*OF_ANY_SOURCE, *OF_HARDWARE)
    if (like := COLUMNS.get(f"evaporator_{name}") or COLUMNS.get(f"heater_{name}"))
    for column in [like._replace(name=f"_{_ON_A_SOURCE.get(name, name)}")]
    for ending in (column.name, column.heading)
}


def column_named(name: str, own: Mapping[str, Column] | None = None) -> Column:
    """A result by its name, with or without its unit. `own` are a user's."""
    if not (column := _BY_ANY_NAME.get(name) or (own or {}).get(name) or _of_a_source(name)):
        with_a_unit = [each for each in own or () if each.startswith(f"{name}_")]
        mend = asking(with_a_unit) or did_you_mean(name, [*COLUMNS, *(own or ())])
        raise ValueError(
            f"is not a result. {mend or 'docs/results.md lists them. ' + NAME_A_PLUGIN}"
        )
    return column


def own_column(name: str, better: str | None) -> Column:
    """A user's result is calculated in the unit that ends its name, and so is never converted."""
    return Column(name, units.NUMBER, {"lower": LOWER, "higher": HIGHER, None: NEITHER}[better], "")


def objective_name(given: Any) -> str:
    """A name that is unknown may be a user's own, and is checked with the whole study."""
    return name_of_result(_SPELLER.known(str(given)) or str(given))


def of_hardware(table: str, type_name: str, kind: str) -> list[Column]:
    """The columns of an exchanger with a kind, or else of its type."""
    return _BY_HARDWARE[table].get(kind) or _BY_HARDWARE[table][type_name]


def name_of_result(name: str) -> str:
    """Return a result's name without its unit. A name that is no result's stays as it is."""
    column = _BY_ANY_NAME.get(name) or _of_a_source(name)
    return column.name if column else name


def result_of(position: str, name: str) -> str:
    """Return the name of an exchanger's result. A source's `pressure_drop` is that of the source itself."""
    return f"{position}_{_ON_A_SOURCE.get(name, name) if position.startswith('source_') else name}"


def columns_of(position: str, role: str, type_name: str, kind: str) -> list[Column]:
    """Return the columns that a front has for an exchanger's hardware; of a source's, with its other ones."""
    names = [each.name.removeprefix(f"{role}_") for each in of_hardware(role, type_name, kind)]
    if position != role:
        names = [*OF_EVERY_SOURCE, *names]
    return [column_named(result_of(position, name)) for name in dict.fromkeys(names)]


def _of_a_source(name: str) -> Column | None:
    """Return a result of a source's exchanger by its name, whatever the source is called."""
    for start in (at for at, letter in enumerate(name) if letter == "_" and at > len("source_")):
        if name.startswith("source_") and (column := _OF_A_SOURCE.get(name[start:])):
            return column._replace(name=name[:start] + column.name)
    return None
