"""The model of a case whose plants are built, and then rated over a year and over their life."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from moorc.appraisal.figures import AGES, CHANCES, SHARE_KINDS, share_at_age, share_by_chance
from moorc.kernels.records import Floats, Records
from moorc.operation import source_changes
from moorc.operation.built import BuiltPlants
from moorc.operation.conditions import GivenConditions
from moorc.operation.hours import Flows, availability_of, hourly_conditions, pays, relative_prices
from moorc.operation.representative import representative, with_plain_keys
from moorc.operation.site import Site
from moorc.operation.solver.records import BELOW_MINIMUM_LOAD, NOT_SOLVED, RUNNING
from moorc.plant.model import Batch, Model
from moorc.plant.warning_texts import DesignWarning, ranked
from moorc.series.rows import AIR, HOURS, WET_BULB
from moorc.study.expansion import Case
from moorc.study.result_names import ECONOMIC, OVER_TIME
from moorc.study.schema import Settings
from moorc.study.units import HOURLY_VOLUME, KILOWATT

# The fewest conditions that kept trials within 0.5 % of all hours, by what varies.
_FOR_WEATHER, _FOR_ONE_QUANTITY, _FOR_SEVERAL = 6, 12, 24
_FINER = 2  # times as many, where only a front's designs are rated
_RATED_AT_ONCE = 64  # designs, each with a workspace of a megabyte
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


class Sums(NamedTuple):
    """Over the year, for each design: in MWh, and m³ of water."""

    energy: Floats
    heat: Floats
    sold_from_condenser: Floats
    water: Floats
    priced_energy: Floats  # each hour's times its relative price
    sale: Floats
    given_up: Floats  # energy at prices that are not negative, but do not cover its running
    unsolved: Floats  # conditions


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
        hourly = with_plain_keys(hourly, Site(self, hourly), settings)
        count = _number_of_conditions(hourly, settings)
        self.year = representative(hourly, relative_prices(case), settings, count)
        self._sites: dict[State, Site] = {}
        self._built: BuiltPlants | None = None  # the last

    def evaluate_records(self, designs: Records, spaces: Records | None = None) -> Batch:
        """Plants are rated only when a result asks for it; in a search, only the feasible ones."""
        batch = super().evaluate_records(designs, spaces)
        results = batch.outcome.results
        is_rated = results["complete"] & (results["net_power"] > 0)
        if spaces is None:
            is_rated &= batch.feasible
        over_time = _OverTime(self, designs, results["net_power"], is_rated)
        outcome = dataclasses.replace(batch.outcome, over_time=over_time.result)
        if any(bound.column.name in _OF_THE_YEAR for bound in self.limits):
            return self._judged(outcome, batch.prices)
        return batch._replace(outcome=outcome)

    def warnings(self, batch: Batch, index: int) -> list[DesignWarning]:
        found, over_time = super().warnings(batch, index), batch.outcome.over_time
        assert over_time
        if over_time("yearly_energy")[index] == 0:
            found.append(DesignWarning("year: the plant never runs", is_serious=True))
        if over_time(_UNSOLVED)[index] > 0:
            words = "year: a condition has no steady state, and counts as off"
            found.append(DesignWarning(words, is_serious=True))
        return ranked(found)

    def _site(self, state: State) -> Site:
        if state not in self._sites:
            (kind, number), settings = state, self.case.settings
            change = (
                source_changes.after_years(settings, number)
                if kind == "age"
                else source_changes.by_chance(settings)[number]
            )
            given = change.applied(self.year.given, settings)
            if state != _AS_STATED:
                words = f"after {number} years" if kind == "age" else f"at its percentile {number}"
                given = given._replace(origin=f"The source {words}")
            self._sites[state] = Site(self, given)
        return self._sites[state]

    def sums(self, designs: Records, state: State) -> Sums:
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
        runs = scaled(results["gross_power"]) >= built.least_gross_power[:, None]
        hours, could_run = availability_of(settings) * year.hours, runs & (year.price >= 0)
        if settings.year:
            runs &= pays(flows, year.price, settings.scenario)
        given_up = (flows.power * (could_run & ~runs) * hours).sum(axis=1)
        power, heat, sold, water = ((each * runs * hours).sum(axis=1) for each in flows)
        priced = (flows.power * runs * hours * year.price).sum(axis=1)
        sale = (in_groups(KILOWATT.from_si(rated.points["sale_duty"])) * hours).sum(axis=1)
        unsolved = (off == NOT_SOLVED).reshape(count, -1).sum(axis=1)
        return Sums(
            power / 1e3,
            heat / 1e3,
            sold / 1e3,
            water,
            priced / 1e3,
            sale / 1e3,
            given_up / 1e3,
            unsolved,
        )


class _OverTime:
    """The results of one batch of designs."""

    def __init__(self, model: YearlyModel, designs: Records, powers: Floats, is_rated: Any) -> None:
        self._model, self._designs, self._powers = model, designs, powers
        self._places = np.flatnonzero(is_rated)
        self._known: dict[State, Sums] = {}

    def _sums(self, state: State) -> Sums:
        if state not in self._known:
            self._known[state] = self._rated(state)
        return self._known[state]

    def _rated(self, state: State) -> Sums:
        found = np.full((len(Sums._fields), len(self._designs)), np.nan)
        for start in range(0, len(self._places), _RATED_AT_ONCE):
            places = self._places[start : start + _RATED_AT_ONCE]
            found[:, places] = self._model.sums(self._designs[places], state)
        return Sums(*found)

    def result(self, name: str) -> Floats:
        stated = self._sums(_AS_STATED)
        if name in _SHARES:
            kind, state = _SHARES[name]
            return _ratio(getattr(self._sums(state), kind), getattr(stated, kind))
        return {
            "yearly_energy": stated.energy,
            "capacity_factor": _ratio(stated.energy, self._powers / 1e6 * HOURS),
            "price_factor": _ratio(stated.priced_energy, stated.energy),
            "standstill_share": 1 - _ratio(stated.energy, stated.energy + stated.given_up),
            "yearly_heat_input": stated.heat,
            "yearly_heat_sold": stated.sold_from_condenser + stated.sale,
            "yearly_heat_sale": stated.sale,
            "yearly_water_use": stated.water,
            _UNSOLVED: stated.unsolved,
        }[name]


def _ratio(part: Floats, whole: Floats) -> Floats:
    """1 where the whole is 0."""
    return np.asarray(np.where(whole == 0, 1.0, part) / np.where(whole == 0, 1.0, whole))
