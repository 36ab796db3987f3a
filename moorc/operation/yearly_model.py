"""The model of a case whose plants are built, and then rated over a year and over their life."""

import bisect
import dataclasses
from typing import Any, NamedTuple

import numpy as np

from moorc import units
from moorc.appraisal.draws import unbounded_draws
from moorc.appraisal.figures import (
    AGES,
    CHANCES,
    MERIT_STEPS,
    OF_A_MERIT_STEP,
    SHARE_KINDS,
    SPACED_AGES,
    at_merit_step,
    share_at_age,
    share_by_chance,
)
from moorc.cycles.built.records import BELOW_MINIMUM_LOAD, NOT_SOLVED, RUNNING
from moorc.kernels.records import Floats, Records
from moorc.operation import yearly_model
from moorc.operation.built import BuiltPlants
from moorc.operation.conditions import GivenConditions
from moorc.operation.hours import (
    Flows,
    availability_of,
    hourly_conditions,
    hours_of_levels,
    merit_steps,
    pays,
    relative_prices,
)
from moorc.operation.representative import (
    FLOW_EXPONENT,
    SPAN_EXPONENT,
    representative,
    with_plain_keys,
)
from moorc.operation.site import Site
from moorc.plant.model import Batch, Model
from moorc.plant.warning_records import DesignWarning, ranked
from moorc.plant.worth import rated_ages
from moorc.series.rows import AIR, HOURS, WET_BULB
from moorc.study.expansion import Case
from moorc.study.schema.result_names import BY_PART, ECONOMIC, OVER_TIME, column_named
from moorc.study.schema.settings import Settings
from moorc.units import HOURLY_VOLUME, KILOWATT

_DRAWS, _NEIGHBOURS = 200_000, 500  # on either side of a percentile
_COLDEST_SOURCE = units.CELSIUS.to_si(8.0)  # water still boils above 0.01 bar


class SourceChange(NamedTuple):
    warming: tuple[float, ...]  # of each source, in K
    flow: float = 1.0  # a factor

    def applied(self, given: GivenConditions, settings: Settings) -> GivenConditions:
        """Apply the change to conditions that have every source's temperature."""
        for name, warming in zip(settings.source_names, self.warming, strict=True):
            if warming:
                temperatures = given.by_key[f"{name}.temperature"].values + warming
                given = given.with_values(
                    f"{name}.temperature", temperatures.clip(min=_COLDEST_SOURCE), units.CELSIUS
                )
        if self.flow == 1:
            return given
        if own := given.by_key.get("source.flow"):
            scaled = own._replace(values=own.values * self.flow)
            return given._replace(by_key=given.by_key | {"source.flow": scaled})
        return given.with_values("source.flow", np.full(given.count, self.flow), units.PERCENT)


def after_years(settings: Settings, age: int) -> SourceChange:
    return SourceChange(
        tuple(-age * each.decline.low if each.decline else 0.0 for each in settings.source)
    )


def by_chance(settings: Settings) -> dict[int, SourceChange]:
    """Return, for each of `CHANCES`, the usual source among those that give about that percentile of power."""
    assert settings.uncertainty
    spreads, (source,) = settings.uncertainty.source, settings.source
    warming, flow = np.zeros(_DRAWS), np.ones(_DRAWS)
    if spreads.temperature:
        drawn = unbounded_draws("temperature", spreads.temperature.distribution, _DRAWS, 1)
        warming = units.CELSIUS.to_si(drawn) - settings.hottest
    if spreads.flow:
        stated = source.flow.low if source.flow and spreads.flow.unit != units.PERCENT else 100.0
        flow = unbounded_draws("flow", spreads.flow.distribution, _DRAWS, 1).clip(min=0.0) / stated
    span = (settings.hottest + warming - settings.coldest).clip(min=0.0)
    order, changes = (span**SPAN_EXPONENT * flow**FLOW_EXPONENT).argsort(kind="stable"), {}
    for chance in CHANCES:
        middle = _DRAWS * chance // 100
        near = order[middle - _NEIGHBOURS : middle + _NEIGHBOURS]
        changes[chance] = SourceChange((float(warming[near].mean()),), float(flow[near].mean()))
    return changes


# The fewest conditions that kept trials within 0.5 % of all hours, by what varies.
_FOR_WEATHER, _FOR_ONE_QUANTITY, _FOR_SEVERAL = 6, 12, 24
_FINER = 2  # times as many, where only a front's designs are rated
_RATED_AT_ONCE = 64  # designs, each with a workspace of a few megabytes, mostly untouched
_OF_THE_YEAR = {column.name for column in (*OVER_TIME, *ECONOMIC)}
_UNSOLVED = "unsolved"
State = tuple[str, int]  # of the source: "age" or "chance", and which
_AS_STATED: State = ("age", 0)
_SHARES: dict[str, tuple[str, State]] = {
    **{share_at_age(kind, age): (kind, ("age", age)) for kind in SHARE_KINDS for age in AGES},
    **{
        share_by_chance(kind, each): (kind, ("chance", each))
        for kind in SHARE_KINDS
        for each in CHANCES
    },
}
_OF_THE_MERIT_ORDER = {
    at_merit_step(heading, step): (step, column_named(heading).name)
    for step in range(MERIT_STEPS)
    for heading in OF_A_MERIT_STEP
}


class Sums(NamedTuple):
    """Over the year, for each design: in MWh, and m³ of water."""

    energy: Floats
    heat: Floats
    sold_from_condenser: Floats
    water: Floats
    priced_energy: Floats  # each hour's times its relative price
    sale: Floats
    sale_pumping: Floats  # of the source, while the cycle stands
    given_up: Floats  # energy at prices that are not negative, but do not cover its running
    unsolved: Floats  # conditions

    def result(self, name: str) -> Floats:
        return {
            "yearly_energy": self.energy,
            "price_factor": _ratio(self.priced_energy, self.energy).clip(min=0.0),
            "standstill_share": 1 - _ratio(self.energy, self.energy + self.given_up),
            "yearly_heat_input": self.heat,
            "yearly_heat_sold": self.sold_from_condenser + self.sale,
            "yearly_heat_sale": self.sale,
            "yearly_sale_pumping": self.sale_pumping,
            "yearly_water_use": self.water,
            _UNSOLVED: self.unsolved,
        }[name]


def _number_of_conditions(hourly: GivenConditions, settings: Settings) -> int:
    if settings.year and settings.year.conditions:
        return settings.year.conditions
    varying = {key for key, each in hourly.by_key.items() if len(np.unique(each.values)) > 1}
    if WET_BULB in varying:  # beside which a tower's dry bulb hardly counts
        varying.discard(AIR)
    count = _FOR_SEVERAL if len(varying) > 1 else _FOR_ONE_QUANTITY
    if varying <= {AIR, WET_BULB}:
        count = _FOR_WEATHER
    return count if settings.aims & _OF_THE_YEAR else _FINER * count


class YearlyModel(Model):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        settings, hourly = case.settings, hourly_conditions(case)
        site = Site(self, hourly)
        self.coldest_ambient = min(self.coldest_ambient, site.sink_temperatures.min())
        hourly = with_plain_keys(hourly, site, settings)
        count = _number_of_conditions(hourly, settings)
        hours, prices = hours_of_levels(case), relative_prices(case)
        self.year = representative(hourly, hours, prices, settings, count)
        self.rates_only_feasible = bool(settings.aims & _OF_THE_YEAR)
        self._sites: dict[State, Site] = {}
        self._built: BuiltPlants | None = None  # the last

    def evaluate_records(self, designs: Records, spaces: Records | None = None) -> Batch:
        """Plants are rated only when a result asks for it; in a generation, only the feasible ones."""
        batch = super().evaluate_records(designs, spaces)
        results = batch.outcome.results
        is_rated = results["complete"] & (results["net_power"] > 0)
        if spaces is None and self.rates_only_feasible:
            is_rated &= batch.feasible
        over_time = _OverTime(self, designs, results["net_power"], is_rated, spaces is not None)
        outcome = dataclasses.replace(batch.outcome, over_time=over_time.result)
        may_need_the_year = {*_OF_THE_YEAR, *self.case.settings.own_columns}
        if any(bound.column.name in may_need_the_year for bound in self.limits):
            return self._judged(outcome)
        return batch._replace(outcome=outcome)

    def further_columns(self, batch: Batch) -> dict[str, Floats]:
        """Return the columns of the merit order."""
        parts, over_time = self.case.settings.parts, batch.outcome.over_time
        assert over_time
        own = {column.heading for part in parts for column in BY_PART.get(part, ())}
        headings = (
            at_merit_step(heading, step)
            for step in range(MERIT_STEPS)
            for heading in OF_A_MERIT_STEP
            if heading in own
        )
        return {heading: over_time(heading) for heading in headings}

    def warnings(self, batch: Batch, index: int) -> list[DesignWarning]:
        found, over_time = super().warnings(batch, index), batch.outcome.over_time
        assert over_time
        if over_time("yearly_energy")[index] == over_time("standstill_share")[index] == 0:
            found.append(DesignWarning("never_runs", "year", is_serious=True))
        if over_time(_UNSOLVED)[index] > 0:
            found.append(DesignWarning("condition_not_solved", "year", is_serious=True))
        return ranked(found)

    def _site(self, state: State) -> Site:
        if state not in self._sites:
            (kind, number), settings = state, self.case.settings
            change = (
                yearly_model.after_years(settings, number)
                if kind == "age"
                else yearly_model.by_chance(settings)[number]
            )
            given = change.applied(self.year.given, settings)
            if state != _AS_STATED:
                words = f"after {number} years" if kind == "age" else f"at its percentile {number}"
                given = given._replace(origin=f"The source {words}")
            self._sites[state] = Site(self, given, keeps_liquid=True)
        return self._sites[state]

    def sums(self, designs: Records, state: State, has_steps: bool = False) -> list[Sums]:
        """Return the year's sums over the hours that pay in the study's scenario.

        With `has_steps`, those at each merit step follow.
        """
        built = self._built = BuiltPlants(self, designs, self._built)
        year, settings, count = self.year, self.case.settings, len(built.designs)
        places, rows = np.divmod(np.arange(count * year.given.count), year.given.count)
        rated = built.rate(*self._site(state).conditions(rows, places, built))

        def in_groups(values: Any) -> Any:
            """[design, group of hours]."""
            return np.ascontiguousarray(values.reshape(count, -1)[:, year.condition])

        # The minimum load is held against each group's own power, so that it cuts off no whole condition.
        results, off = rated.results, rated.points["off"]
        is_solved = (off == RUNNING) | ((off == BELOW_MINIMUM_LOAD) & (results["net_power"] > 0))

        def scaled(values: Floats) -> Floats:
            return np.asarray(in_groups(np.where(is_solved, values, 0.0)) * year.scale)

        flows = Flows(
            scaled(KILOWATT.from_si(results["net_power"])),
            scaled(KILOWATT.from_si(results["heat_input"])),
            scaled(KILOWATT.from_si(results["heat_rejected"]) * bool(settings.sink.sold)),
            scaled(HOURLY_VOLUME.from_si(results["tower"]["water_use"])),
        )
        can_run = scaled(results["gross_power"]) >= built.least_gross_power[:, None]
        hours = availability_of(settings) * year.hours / 1e3  # in thousands, so that kW become MWh
        sale = in_groups(KILOWATT.from_si(rated.points["sale_duty"])) * hours
        pumps = built.nominals["source"]["power"]
        pumping = KILOWATT.from_si(pumps)[:, None] * (sale > 0) * hours
        unsolved = (off == NOT_SOLVED).reshape(count, -1).sum(axis=1)

        def summed(runs: Any) -> Sums:
            power, heat, sold, water = ((each * runs * hours).sum(axis=1) for each in flows)
            is_given_up = can_run & (year.price >= 0) & ~runs
            return Sums(
                energy=power,
                heat=heat,
                sold_from_condenser=sold,
                water=1e3 * water,
                priced_energy=(flows.power * runs * hours * year.price).sum(axis=1),
                sale=sale.sum(axis=1),
                sale_pumping=(pumping * ~runs).sum(axis=1),
                given_up=(flows.power * is_given_up * hours).sum(axis=1),
                unsolved=unsolved,
            )

        found = [
            summed(
                can_run & pays(flows, year.price, settings.scenario) if settings.year else can_run
            )
        ]
        if has_steps:
            heat, energy = (each * can_run * hours for each in (flows.heat, flows.power))
            found += map(summed, merit_steps(heat, energy * year.price).swapaxes(0, 1))
        return found


class _OverTime:
    """The results of one batch of designs."""

    def __init__(
        self, model: YearlyModel, designs: Records, powers: Floats, is_rated: Any, are_rows: bool
    ) -> None:
        """Choose what to rate. Only the rows of a front need a merit order, and a rating at every age."""
        self._model, self._designs, self._powers = model, designs, powers
        settings = model.case.settings
        self._places, self._has_steps = np.flatnonzero(is_rated), are_rows and bool(settings.year)
        self._ages = (0, *(rated_ages(settings) if are_rows else SPACED_AGES))
        self._known: dict[State, list[Sums]] = {}

    def _sums(self, state: State) -> list[Sums]:
        if state not in self._known:
            self._known[state] = self._rated(state, self._has_steps and state == _AS_STATED)
        return self._known[state]

    def _rated(self, state: State, has_steps: bool) -> list[Sums]:
        shape = (1 + MERIT_STEPS * has_steps, len(Sums._fields), len(self._designs))
        found = np.full(shape, np.nan)
        for start in range(0, len(self._places), _RATED_AT_ONCE):
            places = self._places[start : start + _RATED_AT_ONCE]
            found[:, :, places] = self._model.sums(self._designs[places], state, has_steps)
        return [Sums(*each) for each in found]

    def _amount(self, kind: str, state: State) -> Floats:
        """An age that is not rated lies on a straight line between those that are."""
        _, age = state
        if state[0] != "age" or age in self._ages:
            return np.asarray(getattr(self._sums(state)[0], kind))
        place = bisect.bisect(self._ages, age)
        before, after = self._ages[place - 1 : place + 1]
        first, second = (self._amount(kind, ("age", each)) for each in (before, after))
        return first + (second - first) * (age - before) / (after - before)

    def result(self, name: str) -> Floats:
        """Return a result by its name; or one of the merit order, by its heading."""
        stated, *steps = self._sums(_AS_STATED)
        if name in _SHARES:
            kind, state = _SHARES[name]
            return _ratio(self._amount(kind, state), getattr(stated, kind))
        if name in _OF_THE_MERIT_ORDER:
            step, own_name = _OF_THE_MERIT_ORDER[name]
            return steps[step].result(own_name)
        if name == "capacity_factor":
            return _ratio(stated.energy, self._powers / 1e6 * HOURS)
        return stated.result(name)


def _ratio(part: Floats, whole: Floats) -> Floats:
    """1 where the whole is 0."""
    return np.asarray(np.where(whole == 0, 1.0, part) / np.where(whole == 0, 1.0, whole))
