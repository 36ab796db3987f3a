"""A design's basis in words: what was given, what was assumed, and what the search chose."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pydantic import BaseModel

from moorc import units
from moorc.appraisal.scenario import FINANCING, SCULPTED, Scenario, has_debt
from moorc.campaign.run_folder.given_keys import given_keys, is_among
from moorc.fluids import secondary_fluids
from moorc.plant.hardware import unbuilt_sources
from moorc.plant.kernel_inputs import study_key
from moorc.process.circuits import CYCLE, medium_words
from moorc.report.display.entries import Cell
from moorc.report.display.labels import Label, amount, in_words, label_of
from moorc.report.selection.plotted_design import PlottedDesign
from moorc.study.overrides import read_overrides
from moorc.study.schema.operation import Spread
from moorc.study.schema.result_names import EXCHANGER_TABLES
from moorc.study.schema.streams import Sink, Source, is_gas, is_steam
from moorc.study.study import Study
from moorc.units import HOURLY_VOLUME
from moorc.units.numerals import figure
from moorc.units.quantities import Value

TITLES = {
    "loop": "Intermediate loop",
    "heat_sale": "Heat sold from the source",
    "sink": "Heat sink",
    "cooling": "Cooling plant",
    "cycle": "Cycle",
    "expanders": "Kinds of expander",
    "heater": "Loop heater",
    "evaporator": "Evaporator",
    "preheater": "Preheater",
    "superheater": "Superheater",
    "recuperator": "Recuperator",
    "condenser": "Condenser",
    "cooler": "Dry cooler",
    "dump_cooler": "Dump cooler",
    "operation": "Operation",
    "year": "The year",
    "uncertainty": "Uncertainty",
    "cost": "Cost estimate",
}
# By table. None is all its keys.
ALWAYS: dict[str, tuple[str, ...] | None] = {
    **dict.fromkeys(
        (
            "source",
            "loop",
            "heat_sale",
            "dump_cooler",
            "sink",
            "cooling",
            "uncertainty",
            "cost.fixed",
        )
    ),
    "year": ("weather", "source", "prices"),
    "cycle": (
        "layout",
        "superheat",
        "subcooling",
        "expander",
        "turbine_efficiency",
        "pump_efficiency",
        "generator_efficiency",
        "house_load",
    ),
    "exchanger": ("type", "material", "pinch", "fouling", "effectiveness"),
    "operation": ("generator_rating", "availability"),
    "cost": ("model", "scope", "year", "currency"),
    "scenario": (
        "electricity_price_per_MWh",
        "hours_per_year",
        "lifetime_years",
        "discount_rate",
        "price_growth",
        "maintenance_fraction",
        "heat_price_per_MWh",
        "heat_sale_price_per_MWh",
        "water_price_per_m3",
        "leak_fraction",
        "end_of_life_loss",
        "tax_rate",
        *FINANCING,
    ),
}
# By a key within its table, or with that table.
WORDS = {
    "source.temperature": "Inlet temperature",
    "source.pressure": "Pressure, absolute",
    "source.duty": "Heat that it gives",
    "source.min_temperature": "May be cooled to",
    "source.outlet_temperature": "Must leave at",
    "source.pump_power": "Power of its pump",
    "source.decline": "Cools each year by",
    "source.quality": "Vapour fraction",
    "sink.temperature": "Inlet temperature",
    "sink.pressure": "Pressure, absolute",
    "sink.sold": "Its heat is sold",
    "sink.ambient_temperature": "Ambient, for exergy",
    "loop.pressure": "Pressure before the pump",
    "loop.max_temperature": "Highest temperature of its fluid",
    "cooling.pressure": "Pressure of the circuit",
    "pressure_loss": "Pressure lost outside the exchangers",
    "pump_efficiency": "Efficiency of pump or fan, with motor",
    "cycle.pump_efficiency": "Feed pump's efficiency, with motor",
    "composition_basis": "Composition is by",
    "water_air_ratio": "Water over air (L/G)",
    "liquid_u": "U on a liquid source",
    "dump_cooler.u": "U, on the bare tubes",
    "dump_cooler.pressure_loss": "Pressure rise of its fans",
    "cost.quoted_module_estimate": "The quoted module, at moorc's own prices",
    "gas_u": "U on a gas",
    "pinch": "Pinch, at least",
    "fouling": "Fouling, both sides together",
    "pressure_drop": "Pressure drop",
    "cycle.quality": "Vapour fraction at the expander",
    "cycle.reduced_pressure": "Evaporation over critical pressure",
    "generator_rating": "Generator's rating, over gross power",
    "year.weather": "Weather",
    "year.source": "Log of the source",
    "year.prices": "Hourly prices",
    "cost.model": "Cost model",
    "cost.year": "Year of the prices",
    "cost.exchange_rate": "Exchange rate, for one US dollar",
    "cost.cepci": "Price index (CEPCI)",
    "scenario.exchange_rate": "Exchange rate, for one unit of the estimate's currency",
    "cost.out_of_range": "Cost curves beyond their sizes",
    "boiling": "Correlation for boiling",
    "condensing": "Correlation for condensation",
    "single_phase": "Correlation for one phase",
    "scenario.uncertainty": "Taken as uncertain",
    "scenario.price_growth": "Yearly growth of that price",
    "scenario.maintenance_fraction": "Maintenance, of the investment",
}
# By a key's last name and its value.
VALUES: dict[tuple[str, str | bool | None], str] = {
    ("pressure_drop", True): "Calculated and counted",
    ("pressure_drop", False): "Neglected",
    ("pressure_drop", "report"): "Calculated, but not counted",
    ("curve", "none"): "Left out of the estimate",
}


GIVEN, ASSUMED, OPTIMISED, UNKNOWN = "Given", "Assumed", "Optimised", "–"
LEGEND = (
    "Given: stated for this study. Assumed: moorc's default or its choice, which you should confirm. "
    "Optimised: found by the search, within the range that is named."
)
NOT_RECORDED = "An earlier release made this run, and did not note which values were given."
_SAME_PINCH = 0.05
_SHARES = ("house_load", "salinity", "availability", "relative_humidity", "min_load")
_CALENDAR_YEARS = ("cost.year", "year.calendar_year")  # which have no separator of thousands
_SUMS = ("quote", "module_quote", "quoted_module_estimate", "subsidy")
_NAMED_AFTER_AUTHORS = (
    "single_phase",
    "supercritical",
    "boiling",
    "condensing",
    "friction",
    "model",
)
_NAMES = ("name", "currency", "weather", "source", "prices")  # the user's own words


class Premise(NamedTuple):
    words: str
    value: Cell
    unit: str
    origin: str
    remark: str = ""
    key: str = ""

    @property
    def text(self) -> str:
        if isinstance(self.value, str | None):
            return self.value or ""
        is_rounded = self.origin == OPTIMISED or abs(self.value) >= 9999.5
        exact = f"{self.value:,.{5 if self.origin == GIVEN else 4}g}".replace("-", "−")
        digits = figure(self.value) if is_rounded else exact
        return f"{digits} {self.unit}".strip()


class DesignBasis:
    def __init__(self, study: Study, plotted: PlottedDesign, scenario: Scenario) -> None:
        self._settings, self._row, self._scenario = plotted.case.settings, plotted.row, scenario
        model, self._study = plotted.plant.model, study
        self._chosen = {
            study_key(self._settings, variable.table, variable.name): (value, variable.value)
            for variable, value in zip(model.variables, plotted.plant.points[0], strict=True)
            if variable.table
        }
        self._process, given = plotted.process, given_keys(study)
        self.is_recorded = given is not None
        self.given = {*(given or ()), *self._overridden(plotted.case.fluid)}
        self.parts = {title: own for title, each in self._parts() if (own := list(each))}

    def _overridden(self, fluid: str) -> Iterator[str]:
        tables, labels = self._study.internal.document.get("override", []), {fluid}
        for override in read_overrides(tables, self._settings.written(), labels)[0]:
            if override.holds_for(self._settings, fluid):
                yield from override.keys

    def _parts(self) -> Iterator[tuple[str, Iterator[Premise]]]:
        settings = self._settings
        names = zip(settings.source_names, settings.source, strict=True)
        for number, (name, source) in enumerate(names, 1):
            title = f"Heat source {number}" if len(settings.source) > 1 else "Heat source"
            yield f"{title}: {source.name}" if source.name else title, self._table(name, source)
        for name, title in TITLES.items():
            is_unbuilt = name == "superheater" and not self._row.get("superheater_area_m2")
            if (table := getattr(settings, name)) and not is_unbuilt:
                yield title, self._cycle() if name == "cycle" else self._table(name, table)
        yield "Limits that were set", self._limits()
        yield (
            f"Economics: scenario “{self._scenario.name}”",
            self._table("scenario", self._scenario),
        )

    def _cycle(self) -> Iterator[Premise]:
        count = sum(
            {case.fluid: len(case.candidates) for case in self._study.internal.cases}.values()
        )
        among = f"among {count} candidates" if count > 1 else ""
        origin = OPTIMISED if among else self._origin("fluids")
        yield Premise("Working fluid", self._process.fluid_in(CYCLE), "", origin, among, "fluids")
        yield from self._table("cycle", self._settings.cycle)

    def _limits(self) -> Iterator[Premise]:
        for bound in self._process.plant.model.limits:
            end, label = "max" if bound.sign > 0 else "min", self._label(bound.column.heading)
            if f"{bound.name}.{end}" in self.given:
                words = f"{label.words}, {'at most' if bound.sign > 0 else 'at least'}"
                yield Premise(words, label.shown(bound.value), label.unit, GIVEN, key=bound.name)

    def _table(self, path: str, table: Any) -> Iterator[Premise]:
        """Yield a table's usual keys, and any other that was given or optimised."""
        kind = (
            "exchanger"
            if path in EXCHANGER_TABLES or path.endswith(".exchanger")
            else path.partition("[")[0]
        )
        usual = ALWAYS.get("uncertainty" if path.startswith("uncertainty") else kind, ())
        for name, value in table.items() if isinstance(table, dict) else table:
            key = f"{path}.{name}"
            if value is None or name == "name" or self._is_idle(key):
                continue
            if isinstance(value, BaseModel | dict) and name not in ("composition", "uncertainty"):
                yield from self._table(key, value)
            elif (
                usual is None or name in usual or key in self._chosen or self._origin(key) == GIVEN
            ):
                yield self._explained(self._premise(key, value, table), table)

    def _explained(self, premise: Premise, table: Any) -> Premise:
        """A pinch is only a limit, and saturated steam's temperature and pressure are one statement."""
        path, _, name = premise.key.rpartition(".")
        if name == "pinch" and isinstance(premise.value, float):
            real = self._row.get(f"{path}_pinch_K")
            quantity = units.KELVIN
            if real and quantity.shown(real) > premise.value + _SAME_PINCH:
                wider = f"the design has {amount(real, quantity)}"
                return premise._replace(remark="; ".join(filter(None, (wider, premise.remark))))
        if name == "pressure_loss" and isinstance(table, Source) and is_steam(table):
            return premise._replace(words="Pressure lost in all, with its exchanger")
        is_saturated = isinstance(table, Source) and table.quality
        if is_saturated and name in ("temperature", "pressure") and premise.origin == ASSUMED:
            return premise._replace(origin=GIVEN, remark="by saturation")
        return premise

    def _is_idle(self, key: str) -> bool:
        """Whether a key that always has a value counts for nothing in this plant."""
        parts, sources = self._settings.parts, self._settings.source
        return {
            **{
                self._settings.key_of(each): True
                for each in unbuilt_sources(self._settings, self._row)
            },
            **{
                f"{name}.pump_efficiency": each.gives("pump_power", "back_pressure_loss")
                or is_steam(each)
                for name, each in zip(self._settings.source_names, sources, strict=True)
            },
            "heat_sale.gas_u": not any(map(is_gas, sources)),
            "heat_sale.liquid_u": all(map(is_gas, sources)),
            "operation.availability": "year" not in parts,
            "scenario.hours_per_year": "year" in parts,
            "scenario.electricity_price_per_MWh": bool(self._scenario.yearly_prices_per_MWh),
            "scenario.heat_sale_price_per_MWh": "sold_heat" not in parts,
            "scenario.water_price_per_m3": "cooling_tower" not in parts,
            "scenario.leak_fraction": not self._scenario.co2_price_per_t,
            "scenario.end_of_life_loss": not self._scenario.co2_price_per_t,
            **{f"scenario.{name}": not has_debt(self._scenario) for name in FINANCING},
            "scenario.target_dscr": self._scenario.debt_repayment != SCULPTED,
            "scenario.equity_rate": self._scenario.equity_rate is None,
        }.get(key, False)

    def _origin(self, key: str) -> str:
        table, _, name = key.partition(".")
        if table == "scenario" and getattr(self._scenario, name) != getattr(
            self._study.scenario, name
        ):
            return GIVEN
        if not self.is_recorded:
            return UNKNOWN
        settings, path = self._settings, key.rpartition(".")
        shared = (
            f"{settings.table_of(each)}.{path[2]}"
            for each in settings.several_sources
            if settings.key_of(each) == path[0]
        )
        return GIVEN if any(is_among(each, self.given) for each in (key, *shared)) else ASSUMED

    def _premise(self, key: str, value: Any, table: Any) -> Premise:
        path, name = key.split(".")[1:], key.rpartition(".")[2]
        label, origin = self._label_of_key(key, value, table), self._origin(key)
        kind = key.split(".")[0].partition("[")[0]
        words = WORDS.get(f"{kind}.{name}") or WORDS.get(".".join(path)) or label.words
        if key in self._chosen:
            found, span = self._chosen[key]
            low, high = (figure(label.shown(each)) for each in (span.low, span.high))
            whose = "" if origin == UNKNOWN else f", {origin.lower()}"
            remark = f"from {low} to {high} {label.unit}".strip() + whose
            return Premise(words, float(label.shown(found)), label.unit, OPTIMISED, remark, key)
        if isinstance(value, Value):
            return Premise(words, label.shown(value.low), label.unit, origin, key=key)
        if isinstance(value, int | float) and not isinstance(value, bool):
            shown = str(value) if key in _CALENDAR_YEARS else label.shown(value)
            return Premise(words, shown, label.unit, origin, key=key)
        if key == "cycle.layout" and self._study.internal.has_auto_layout:
            return Premise(words, in_words(value), "", OPTIMISED, "among those that suit", key)
        return Premise(words, self._text(name, value, table), "", origin, key=key)

    def _label(self, heading: str) -> Label:
        return label_of(heading, self._settings.cost.currency)

    def _label_of_key(self, key: str, value: Any, table: Any) -> Label:
        name, currency = key.partition(".")[2], self._settings.cost.currency
        if key.startswith("scenario."):
            currency = self._scenario.currency or currency
        if name.startswith("fixed.") or name.rpartition(".")[2] in _SUMS:
            words = in_words(name.replace("fixed.", "Sum for ").replace(".", " "))
            return Label(words, units.Unit(currency))
        if not isinstance(value, Value):
            return label_of(name, currency)
        label = label_of(name, currency, value.unit)
        if value.unit == HOURLY_VOLUME and isinstance(table, Source | Sink) and is_gas(table):
            return label._replace(quantity=units.GAS_FLOW)
        if name in _SHARES and not value.unit.symbol:
            return label._replace(quantity=units.PERCENT, scale=100.0)
        return label

    def _text(self, name: str, value: Any, table: Any) -> str:
        if name == "depreciation" and isinstance(value, tuple):
            return ", ".join(figure(100 * each) for each in value) + " %"
        if words := VALUES.get((name, value if isinstance(value, str | bool) else None)):
            return words
        if name == "composition":
            return ", ".join(f"{gas} {figure(100 * part)} %" for gas, part in value.items())
        if name == "fluid":
            return (
                medium_words(table)
                if isinstance(table, Source)
                else secondary_fluids.in_words(value)
            )
        if isinstance(value, Spread):
            shape, numbers = value.parameters
            return (
                f"{in_words(shape)}: {', '.join(amount(each.low, each.unit) for each in numbers)}"
            )
        if isinstance(value, dict):
            return ", ".join(label_of(each).words.lower() for each in value)
        if isinstance(value, bool):
            return "Yes" if value else "No"
        if isinstance(value, tuple):
            return ", ".join(map(str, value))
        if value == "auto":
            return "Chosen to suit" if name == "expander" else "From its kind and size"
        if name.endswith(_NAMED_AFTER_AUTHORS):
            return in_words(str(value)).title()
        return str(value) if name in _NAMES else in_words(str(value))
