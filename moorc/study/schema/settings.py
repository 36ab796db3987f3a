"""The tables and keys of a study. A default of None comes from `defaults`, or means "unused"."""

import math
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    create_model,
    field_serializer,
    field_validator,
)

from moorc.appraisal.scenario import Scenario
from moorc.cycles.layouts.registry import LAYOUTS, OWN_KEYS
from moorc.cycles.records import EFFICIENCY_BASES, EXPANDERS, TABLES, TURBINE_MODELS, Place
from moorc.cycles.topology import Holds, Layout
from moorc.files.documents import find, locate
from moorc.files.spelling import plain
from moorc.plugins.declarations import OwnCorrelation, OwnResult
from moorc.plugins.plugin import Plugin
from moorc.study.schema.alternatives import EXPANDER_SIZES
from moorc.study.schema.costs import Cost
from moorc.study.schema.fluid_entries import read_fluid
from moorc.study.schema.fluid_entries import written as written_fluid
from moorc.study.schema.hardware import (
    Exchanger,
    Expanders,
    LiquidExchanger,
    Preheater,
    Recuperator,
    Superheater,
)
from moorc.study.schema.keys import (
    AUTO,
    NONE,
    Difference,
    Duty,
    EfficiencyOrAuto,
    Flag,
    Fraction,
    KeyTable,
    Pressure,
    Temperature,
    TemperatureOrAuto,
    Whole,
    choice,
    key,
)
from moorc.study.schema.limits import Limit
from moorc.study.schema.operation import Operation, Uncertainty
from moorc.study.schema.result_names import (
    EXCHANGER_TABLES,
    Column,
    column_named,
    name_of_result,
    objective_name,
    own_column,
)
from moorc.study.schema.screening import Screening
from moorc.study.schema.site import Cooling, DumpCooler, HeatSale, Loop
from moorc.study.schema.streams import (
    MOST_SOURCES,
    Sink,
    Source,
    column_name,
    inlet_temperature,
    is_gas,
    names_of_sources,
    wet_bulb_of,
)
from moorc.study.schema.year import Year
from moorc.units import (
    BAR,
    BAR_DIFFERENCE,
    CELSIUS,
    KILOWATT,
    NUMBER,
    ROTATION,
    SWEPT_VOLUME,
    VOLUME_FLOW,
)
from moorc.units.quantities import Measure, Value

_Model = TypeVar("_Model")
BASES = TEXTBOOK, PRACTICE = ("textbook", "practice")
TEXTBOOK_NOTE = 'A textbook plant may be unbuildable and its cost far off: try basis = "practice".'
OPTIONAL_PARTS = ("recuperator", "loop", "dump_cooler")  # each a table, "auto" or false
ALGORITHMS = ("nsga2", "nsga3", "sms_emoa")
MOST_GENERATIONS_BY_DEFAULT = 600
_HOUSE_LOAD = Measure(
    KILOWATT,
    at_least=0,
    variable=False,
    otherwise=(Measure(NUMBER, at_least=0, at_most=1, variable=False),),
)


class _CommonCycle(KeyTable):
    """The working fluid's loop."""

    layout: Annotated[str, choice((*LAYOUTS, AUTO))] = key(
        "subcritical",
        'The arrangement of the cycle; or "auto" for [all that suit](model.md#which-plants-are-tried).',
    )
    evaporation_temperature: Temperature | None = key(
        None, "The dew point at the turbine inlet. Default: from 15 K above the sink to the source."
    )
    evaporation_pressure: Pressure | None = key(None, "In place of the temperature.")
    reduced_pressure: Annotated[Value, Measure(NUMBER, above=0, at_most=4)] | None = key(
        None,
        "Evaporation over critical pressure, in place of the temperature. Transcritical default: 1.03 to 3.",
    )
    turbine_inlet_volume_flow: (
        Annotated[Value, Measure(VOLUME_FLOW, above=0, variable=False)] | None
    ) = key(None, "Of [a plant that exists](existing.md), in place of the temperature.")
    swept_volume: Annotated[Value, Measure(SWEPT_VOLUME, above=0, variable=False)] | None = key(
        None, "Likewise, with `expander_speed`: what a scroll or a screw takes in at each turn."
    )
    expander_speed: Annotated[Value, Measure(ROTATION, above=0, variable=False)] | None = key(
        None, 'As "3000 rpm".'
    )
    condensation_temperature: Temperature | None = key(
        None,
        "The bubble point at the condenser outlet. "
        "Default: from 5 K above the sink, 40 % of the way to the source.",
    )
    condensation_pressure: Pressure | None = key(None, "In place of the temperature.")
    superheat: Difference | None = key(
        None,
        "Above the dew point. Default: from 2 K, or after a kettle from none, "
        "to 60 % of the span from sink to source.",
    )
    turbine_inlet_temperature: Temperature | None = key(
        None,
        "In place of `superheat`. Transcritical default: from the critical point to the source.",
    )
    quality: Fraction | None = key(
        None, "Partial evaporation: at the expander's inlet; 0 is trilateral. Default: 0 to 1."
    )
    subcooling: Difference = key("2 K", "Below the bubble point.")
    efficiency_basis: Annotated[str, choice(EFFICIENCY_BASES)] = key(
        "isentropic", "Of the turbines' and the feed pumps' efficiencies."
    )
    expander: Annotated[str, choice((AUTO, *EXPANDERS, NONE))] | None = key(
        None,
        'Its kind, whose limits then hold: "scroll", "screw", "radial", "axial" or "steam"; '
        '"auto" for the most efficient that fits, or for water a steam turbine; or "none" (the default).',
    )
    turbine_model: Annotated[str, choice(TURBINE_MODELS)] = key(
        "constant",
        '"macchi_astolfi" finds the isentropic efficiency from size, volume ratio and stages.',
    )
    turbine_stages: Annotated[Value, Measure(NUMBER, at_least=1, at_most=3, whole=True)] | None = (
        key(
            None,
            "For that model, and for prices. Default: as its kind needs; else 2 with the model, or 1.",
        )
    )
    turbine_efficiency: EfficiencyOrAuto | None = key(
        None, 'Default: 0.8. "auto" is that of its kind and size.'
    )
    pump_efficiency: EfficiencyOrAuto = key(
        0.7, 'With its motor. "auto" follows its size, for any pump.'
    )
    generator_efficiency: EfficiencyOrAuto = key(
        0.96, 'From shaft to grid. "auto" follows its size.'
    )
    max_fluid_temperature: TemperatureOrAuto | None = key(
        None,
        'The working fluid gets no hotter. "auto" is its stability limit, or 150 °C if that is unknown.',
    )
    max_reduced_pressure: (
        Annotated[Value, Measure(NUMBER, above=0, at_most=0.98, variable=False)] | None
    ) = key(None, "Caps evaporation. Default: 0.97, or 0.9 if nothing else is said of evaporation.")
    critical_pressure_margin: (
        Annotated[Value, Measure(BAR_DIFFERENCE, at_least=0, variable=False)] | None
    ) = key(None, "A further cap: evaporation stays this far below the critical pressure.")
    min_condensation_pressure: Annotated[Value, Measure(BAR, at_least=0, variable=False)] = key(
        "0 bar", "A limit on vacuum."
    )
    min_expansion_quality: Fraction | None = key(
        None,
        "The least vapour fraction anywhere along the expansion. Default: 0.9; for partial evaporation, 0.",
    )
    net_power: Duty | None = key(
        None, "The plant's size. The one source's flow is then solved for."
    )
    house_load: Annotated[Value, _HOUSE_LOAD] | None = key(
        None, 'A further load: a power, or a share of gross power, as "2 %".'
    )


_KINDS_OF_KEY = {
    Holds.DEW_POINT: Temperature,
    Holds.BUBBLE_POINT: Temperature,
    Holds.VAPOUR_TEMPERATURE: Temperature,
    Holds.PRESSURE: Pressure,
    Holds.DIFFERENCE: Difference,
    Holds.FRACTION: Fraction,
}
if TYPE_CHECKING:
    Cycle = _CommonCycle
else:  # with the keys that the layouts bring
    Cycle = create_model(
        "Cycle",
        __base__=_CommonCycle,
        __doc__=_CommonCycle.__doc__,
        **{
            name: (_KINDS_OF_KEY[each.quantity] | None, key(None, each.description))
            for name, each in OWN_KEYS.items()
        },
    )


class Optimise(KeyTable):
    """The search."""

    algorithm: Annotated[str, choice(ALGORITHMS)] = key(
        "nsga2", 'Of pymoo: "nsga2", "nsga3" or "sms_emoa".'
    )
    objectives: tuple[Annotated[str, BeforeValidator(objective_name)], ...] = key(
        ("exergy_efficiency", "sic"),
        "Result names without their unit. Where heat is sold, the default has `npv` too; "
        "where the design air or the generator is a variable, it is `yearly_energy` and `lcoe`.",
        min_length=1,
        max_length=3,
    )
    population: Whole = key(
        120, "Designs in each generation, and at most in a front.", ge=4, le=100_000
    )
    generations: Whole | None = key(
        None,
        f"How many are run. Default: until the front settles, at most {MOST_GENERATIONS_BY_DEFAULT}.",
        ge=1,
        le=100_000,
    )
    polish: bool = key(
        True, "A local search for each end of the front, after the last generation.", strict=True
    )
    max_share_at_peak: Annotated[float, Field(strict=True, ge=0.02, le=1)] | None = key(
        None,
        "Of a front's designs, the most that lie within 0.5 % of its highest power. Default: any.",
    )
    candidates: Flag | None = key(
        None,
        "If true, the search also finds the [designs that other prices would prefer](model.md#candidates). "
        "Default: true, unless `polish` is false; in the textbook basis, only where heat or water has a price.",
    )
    race: Flag | None = key(
        None,
        "If true, cases that are unlikely to reach the overall front [stop early](cluster.md#racing). "
        'Default: true in the practice basis where `fluids` is "auto".',
    )
    seed: Whole = key(1, "The same seed gives the same front.", ge=0, lt=2**32)

    @property
    def is_seeded(self) -> bool:
        """Whether local searches make the first generation. A search of a given length starts at random."""
        return self.polish and not self.generations


class Settings(KeyTable):
    """A whole study, but for its sweep."""

    name: str = key("", "A title. Default: the file's name.")
    basis: Annotated[str, choice(BASES)] = key(
        PRACTICE,
        'The set of defaults: "practice" for [plants that can be built](hardware.md), '
        'or "textbook" for reproducing papers.',
    )
    fluids: (
        tuple[Annotated[Any, PlainValidator(read_fluid), PlainSerializer(written_fluid)], ...]
        | None
    ) = key(
        None,
        "Names, mixtures, molecules and [your own](own-models.md#a-fluid); "
        'or "auto" (the default) for what `[screening]` admits.',
        min_length=1,
    )
    plugins: tuple[Plugin, ...] | None = key(
        None, 'Python files with [your own models](own-models.md), as `["mine.py"]`.'
    )
    screening: Screening = key({}, "")
    source: tuple[Source, ...] = key(..., "", min_length=1, max_length=MOST_SOURCES)
    sink: Sink
    cycle: Cycle = key({}, "")
    expanders: Expanders | None = None
    evaporator: Exchanger = key({}, "")
    condenser: Exchanger = key({}, "")
    recuperator: Recuperator | None = None
    liquid_exchanger: LiquidExchanger | None = None
    preheater: Preheater | None = None
    superheater: Superheater | None = None
    loop: Loop | None = None
    heater: Exchanger | None = None
    cooling: Cooling | None = None
    cooler: Exchanger | None = None
    heat_sale: HeatSale | None = None
    dump_cooler: DumpCooler | None = None
    operation: Operation | None = None
    year: Year | None = None
    uncertainty: Uncertainty | None = None
    as_found: dict[str, Any] | None = key(
        None,
        "[Changes since it was built](existing.md#retrofits), as `condenser.fouling`, for `rate` and `year`.",
    )
    cost: Cost = key({}, "")
    limits: dict[str, Limit] = key({}, "Bounds on any result, as `volume_ratio = { max = 50 }`.")
    optimise: Optimise = key({}, "")
    scenario: Scenario = key({}, "")

    @field_validator("fluids", mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        if isinstance(given, str):
            return None if given.strip().lower() == "auto" else [given]
        return [given] if isinstance(given, dict) else given

    @field_validator(*OPTIONAL_PARTS, mode="before")
    @classmethod
    def _table_or_word(cls, given: Any) -> Any:
        """Where "auto" adds a part, `variants` has put its table in the word's place."""
        if isinstance(given, str) and plain(given) != AUTO:
            raise ValueError('must be a table of keys, "auto", or true or false without quotes.')
        if isinstance(given, str | bool):
            return {} if given is True else None
        return given

    @field_validator("source", mode="before")
    @classmethod
    def _one_or_several_sources(cls, given: Any) -> Any:
        return [given] if isinstance(given, dict) else given

    @field_serializer("source", mode="wrap")
    def _one_source_is_a_table(self, sources: Any, write: Any) -> Any:
        return write(sources) if len(sources) > 1 else write(sources)[0]

    @property
    def hottest(self) -> float:
        """The hottest source's inlet temperature, in K."""
        return float(CELSIUS.to_si(max(map(inlet_temperature, self.source))))

    @property
    def hottest_supply(self) -> float:
        """The hottest that the evaporator can meet, in K."""
        return self.loop.hottest_supply(self.hottest) if self.loop else self.hottest

    @property
    def cooling_type(self) -> str:
        return self.cooling.type if self.cooling else "none"

    @property
    def coldest(self) -> float:
        """What the condenser's sink cannot be colder than, in K."""
        wet_bulb = wet_bulb_of(self.sink) if self.cooling_type == "cooling_tower" else None
        return min(wet_bulb or math.inf, self.sink.temperature.si)

    @property
    def dead_state(self) -> float:
        return self.sink.ambient_temperature.si if self.sink.ambient_temperature else self.coldest

    @property
    def parts(self) -> set[str]:
        """The plant's parts that not every plant has, for settings whose defaults are filled in."""
        declines = any(each.decline and each.decline.low for each in self.source)
        has = {
            "recuperator": self.recuperator,
            "turbine_model": self.cycle.turbine_model != "constant"
            or self.cycle.turbine_efficiency == AUTO,
            "expander": self.expanders,
            "sized_machines": AUTO in (self.cycle.pump_efficiency, self.cycle.generator_efficiency),
            "fluid_limit": self.cycle.max_fluid_temperature,
            "hot_wall": self.cycle.max_fluid_temperature and self.heats_with_kinds,
            "preheater": self.preheater,
            "superheater": self.superheater,
            f"{self.on_the_sources}_on_gas": any(map(is_gas, self.source)),
            "house_load": self.cycle.house_load,
            "liquid_exchanger": self.liquid_exchanger,
            "vent": any(each.gas_fraction for each in self.source),
            "back_pressure": any(each.back_pressure_loss for each in self.source),
            "loop": self.loop,
            "cooling": self.cooling_type != "none",
            "cooling_tower": self.cooling_type == "cooling_tower",
            "dry_cooler": self.cooling_type == "dry_cooler",
            "heat_sale": self.heat_sale,
            "sold_heat": self.heat_sale or self.sink.sold,
            "sold_condenser_heat": self.sink.sold,
            "dump_cooler": self.dump_cooler,
            "market_prices": self.cost.is_market,
            "year": self.year,
            "year_of_sales": self.year and (self.heat_sale or self.sink.sold),
            "year_of_a_heat_sale": self.year and self.heat_sale,
            "year_of_a_tower": self.year and self.cooling_type == "cooling_tower",
            "decline": declines,
            "decline_of_sales": declines and self.heat_sale,
            "uncertainty": self.uncertainty,
            "uncertain_sales": self.uncertainty and self.heat_sale,
            "cooled_source": self.loop or any(each.outlet_temperature for each in self.source),
        }
        return {name for name, is_there in has.items() if is_there}

    @property
    def on_the_sources(self) -> str:
        """The exchanger that takes their heat. Of several sources, it has only the keys that theirs share."""
        return "heater" if self.loop else "evaporator"

    @property
    def several_sources(self) -> dict[str, int]:
        """Each one's index by its position, which is that of its exchanger and its circuit. Empty for one."""
        if len(self.source) == 1:
            return {}
        return {column_name(each, index + 1): index for index, each in enumerate(self.source)}

    def role_of(self, position: str) -> str:
        """Return what an exchanger is to the plant: that of a source is an evaporator or a heater."""
        return self.on_the_sources if position in self.several_sources else position

    def table_of(self, position: str) -> str:
        """Return the table that has an exchanger's default keys and its price, and whose results sum it."""
        if self.liquid_exchanger and position in self.several_sources:
            is_liquid = not is_gas(self.source[self.several_sources[position]])
            return "liquid_exchanger" if is_liquid else self.on_the_sources
        return self.role_of(position)

    def positions_of(self, table: str) -> list[str]:
        """Return the exchangers that a table stands for."""
        return [each for each in self.exchangers if table in (each, self.table_of(each))]

    def key_of(self, position: str) -> str:
        """Return the dotted key of an exchanger's own table."""
        index = self.several_sources.get(position)
        return position if index is None else f"source[{index + 1}].exchanger"

    def sources_faced_by(self, position: str) -> list[Source]:
        if position in (several := self.several_sources):
            return [self.source[several[position]]]
        return [self.source[0]] if self.circuit_faced_by(position) == "source" else []

    @property
    def heats_with_kinds(self) -> bool:
        """Whether an exchanger that heats the working fluid from a source or a loop has a kind."""
        return any(
            each.has_kind
            for name, each in self.exchangers.items()
            if self.role_of(name) == "evaporator"
        )

    @property
    def is_searched(self) -> bool:
        """Whether some value of its plant is a range. Those of a plant that exists are solved for."""
        if self.size_keys:
            return False
        shared = getattr(self, self.on_the_sources)
        tables = (self.cycle, self.sink, self.loop, self.cooling, shared, *self.exchangers.values())
        values = (value for table in tables if table for _, value in table)
        return any(isinstance(value, Value) and value.is_range for value in values)

    @property
    def size_keys(self) -> list[str]:
        """The keys that give the sizes of a plant that exists."""
        tables = ((name, getattr(self, name)) for name in EXCHANGER_TABLES)
        keys = [f"{name}.{each.size_key}" for name, each in tables if each and each.size_key]
        return keys + [f"cycle.{key}" for key in EXPANDER_SIZES if self.cycle.gives(key)]

    @property
    def has_loop_that_sets_the_flow(self) -> bool:
        """Between two pressure levels, the evaporator's pinch still divides it."""
        return bool(self.loop) and not self.layout.least_share

    @property
    def has_sink_flow_as_a_size(self) -> bool:
        """Whether the condenser's pinch still sets the sink's flow, and is solved for the one that is given.

        With the flow fixed, the plant would lie in a narrow valley beside designs whose profiles cross.
        """
        return bool(self.sink.flow and self.condenser.size_key) and not self.cooling

    @property
    def changes_over_time(self) -> bool:
        return bool(self.parts & {"year", "decline", "uncertainty"})

    @property
    def aims(self) -> set[str]:
        """The results that decide its front, by their names without units."""
        return {*self.optimise.objectives, *map(name_of_result, self.limits)}

    @property
    def circuits(self) -> dict[str, int]:
        """The index of each source, by the name of its circuit."""
        return self.several_sources or {"source": 0}

    def circuit_faced_by(self, exchanger: str) -> str:
        """What flows on an exchanger's other side."""
        if exchanger in self.several_sources:
            return exchanger
        hot = "loop" if self.loop else "source"
        return {
            "evaporator": hot,
            "preheater": hot,
            "superheater": hot,
            "condenser": "sink" if self.cooling_type == "none" else "coolant",
            "recuperator": "exhaust",
            "heater": "source",
            "cooler": "sink",
        }[exchanger]

    @property
    def source_names(self) -> list[str]:
        """The name of each source's table, as keys and messages write it."""
        return names_of_sources(self.source)

    @property
    def layout(self) -> Layout:
        return LAYOUTS[self.cycle.layout]

    @property
    def exchangers(self) -> dict[str, Exchanger]:
        """The keys of each exchanger that the plant has, by its position."""
        own = {name: self.source[index].exchanger for name, index in self.several_sources.items()}
        found: dict[str, Exchanger | None] = {}
        for table in EXCHANGER_TABLES:
            if own and table == self.on_the_sources:
                found |= own
            elif table != "liquid_exchanger":
                found[table] = getattr(self, table)
        return {position: keys for position, keys in found.items() if keys}

    @property
    def units(self) -> dict[str, Place]:
        """Every unit of exchanger that the plant can have, by its name."""
        units, several = {}, self.several_sources
        for name, place in self.layout.units.items():
            if several and TABLES[place.exchanger] == self.on_the_sources:
                for position, index in several.items() if place.slot == 0 else ():
                    units[f"{position}_{name}"] = Place(position, place.exchanger, index, index)
            else:
                units[name] = place
        return units

    def own(self, kind: type[_Model]) -> dict[str, tuple[Plugin, _Model]]:
        """Return the user's models of one kind by their names, each with its plug-in."""
        return {
            model.name: (plugin, model)
            for plugin in self.plugins or ()
            for model in plugin.models
            if isinstance(model, kind)
        }

    @property
    def own_correlations(self) -> list[OwnCorrelation]:
        return [model for _, model in self.own(OwnCorrelation).values()]

    @property
    def own_columns(self) -> dict[str, Column]:
        return {
            name: own_column(name, each.better) for name, (_, each) in self.own(OwnResult).items()
        }

    @property
    def objectives(self) -> list[Column]:
        return [self.column(name) for name in self.optimise.objectives]

    def column(self, name: str) -> Column:
        """Return a result by its name: the user's own, or moorc's with or without its unit."""
        return column_named(name, self.own_columns)

    def written(self) -> dict[str, Any]:
        """Return the settings as a study file has them."""
        return self.model_dump(mode="json", exclude_none=True)


def value_of(settings: Settings, key: str) -> Any:
    """What a dotted key holds, or None."""
    value: Any = settings
    for part in locate(key):
        if isinstance(value, tuple) and isinstance(part, str):
            value = value[0]  # the only source
        is_container = isinstance(value, tuple | dict)
        value = find(value, (part,)) if is_container else getattr(value, str(part), None)
    return value
