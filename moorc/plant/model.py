"""The model of one case: decision variables in, results and constraints out."""

import functools
import itertools
import logging
import threading
import weakref
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from moorc.cycles.evaluate import evaluate_designs
from moorc.cycles.records import EXPANDERS, VIOLATIONS, Design, Result
from moorc.cycles.workspace import Workspace
from moorc.errors import InfeasibleError, InputError
from moorc.fluids.properties.interface import PropertyError
from moorc.fluids.tables import store
from moorc.fluids.tables.table import Table
from moorc.fluids.warming import most_gwp_of
from moorc.fluids.working_fluids import Fluid, Mixture, Molecule, entry_named, is_designed, name_of
from moorc.kernels.records import Floats, Records
from moorc.plant import kernel_inputs
from moorc.plant.freezing import freezing_warnings
from moorc.plant.market import estimate_of
from moorc.plant.pricing import Prices
from moorc.plant.results import Candidates, Outcome, as_limited
from moorc.plant.variables import variables
from moorc.plant.warning_records import DesignWarning, ranked
from moorc.plant.warnings import physics_warnings
from moorc.plant.worth import Worth
from moorc.study.expansion import Case
from moorc.study.schema.result_names import Column, column_named
from moorc.study.schema.settings import Settings
from moorc.study.supplies import sink_supplies, source_supplies
from moorc.units import CELSIUS

logger = logging.getLogger(__name__)

# The violations that only a plant with some part can have, each with that part and its stage.
_OF_PARTS = {
    "heat_sale": ("heat_sale", 17.0),
    "coolant_temperatures": ("cooling", 16.0),
    "loop_temperatures": ("loop", 15.0),
    "heater_pinch": ("loop", 14.0),
    "cooler_pinch": ("dry_cooler", 1.0),
    "tower_air": ("cooling_tower", 1.0),
    "source_cooling": ("cooled_source", 1.0),
    "fluid_temperature": ("fluid_limit", 8.0),
    "expander": ("expander", 1.0),
}
_OF_EVERY_PLANT = [name for name in VIOLATIONS if name not in _OF_PARTS]
# How far the calculation had still to go, so that a design cut short early ranks behind one cut short late.
_STAGES = {name: len(_OF_EVERY_PLANT) - index for index, name in enumerate(_OF_EVERY_PLANT)}
# Kinds bring dozens of limits. At full weight they would keep a search from mending the cycle first.
_WEIGHT_BESIDE_KINDS = 0.02
BOTH_LEVELS = "pressure_levels"
_FINITE = 1e30
_ROUNDING = 1e-12  # a result that is its limit by construction may pass it in the last bits


class _Scratch(threading.local):
    """A workspace for each thread. A new one for each batch takes as long as several designs."""

    def __init__(self) -> None:
        self._spaces: weakref.WeakKeyDictionary[Model, Records] = weakref.WeakKeyDictionary()

    def spaces_of(self, model: "Model") -> Records:
        """Return a model's own workspace: none is shared, as a type of exchanger sets only its own fields."""
        if model not in self._spaces:
            self._spaces[model] = Workspace.zeros()
        return self._spaces[model]


_scratch = _Scratch()


class Bound(NamedTuple):
    """One end of a limit."""

    name: str
    column: Column
    value: float
    sign: int  # 1 for a maximum
    judged: Column  # as `as_limited` gives it


def _bound(settings: Settings, name: str, column: Column, value: float, sign: int) -> Bound:
    return Bound(name, column, value, sign, as_limited(settings, column, is_maximum=sign > 0))


class Batch(NamedTuple):
    outcome: Outcome
    violations: Floats  # a row for each design, a column for each constraint; zero if it is met
    margins: Callable[[], Floats]  # likewise: what is left to it, where that is known; else zero

    @property
    def prices(self) -> Prices:
        return self.outcome.known_prices

    @property
    def feasible(self) -> Any:
        return ~self.violations.any(axis=1)


class Model:
    def __init__(self, case: Case) -> None:
        self.case, settings = case, case.settings
        self.fluids, self.table = _tables(case)
        self.source = store.stream(source_supplies(settings))
        self._sinks: dict[float, Records] = {}
        self.liquids = kernel_inputs.liquids(settings)
        self.air = kernel_inputs.moist_air(settings)
        self.coldest_ambient = (settings.sink.ambient_temperature or settings.sink.temperature).si
        self._worth = Worth(settings)
        self._candidates = Candidates(
            np.array([name_of(each) for each in self.fluids]),
            np.array([most_gwp_of(each) for each in self.fluids]),
        )
        self.variables = variables(case, list(self.table))
        self.bounds = np.array(
            [
                [each.value.low for each in self.variables],
                [each.value.high for each in self.variables],
            ]
        )
        self._is_whole = np.array([each.value.whole for each in self.variables], dtype=bool)
        self._none_below = np.array([each.none_below for each in self.variables])
        self.objectives = settings.objectives
        self.estimate = estimate_of(settings)
        self._template = kernel_inputs.template(case, self.sink_at(settings.sink.temperature.si)[0])
        self._references = np.array(list(map(kernel_inputs.boiling_reference, self.fluids)))
        self._set_boiling_references(self._template)
        self.rates_only_feasible = False  # if true, an infeasible design has no objectives
        self.limits = [
            _bound(settings, f"limits.{name}", settings.column(name), value, sign)
            for name, limit in settings.limits.items()
            for end, sign in (("min", -1), ("max", 1))
            if (value := limit.bound(name, end, settings)) is not None
        ]
        if least := settings.layout.least_share:
            share = column_named("low_flow_share")
            self.limits.append(_bound(settings, BOTH_LEVELS, share, least, -1))
            self.limits.append(_bound(settings, BOTH_LEVELS, share, 1 - least, 1))
        self._judged_columns = [bound.judged for bound in self.limits]
        self._limit_ends = np.array([bound.value for bound in self.limits])
        self._limit_scales = np.array(
            [bound.sign * (abs(bound.value) or 1.0) for bound in self.limits]
        )
        has_kinds = any(each.has_kind for each in settings.exchangers.values())
        self._limit_weight = _WEIGHT_BESIDE_KINDS if has_kinds else 1.0
        stages = _STAGES | {
            name: stage for name, (part, stage) in _OF_PARTS.items() if part in settings.parts
        }
        self._stages = np.array(list(stages.values()), dtype=float)
        self._possible = np.array([list(VIOLATIONS).index(name) for name in stages])
        self.constraints = [*stages, *(bound.name for bound in self.limits)]

    def __reduce__(self) -> tuple[type["Model"], tuple[Case]]:
        """Pickle the model as its case, from which it is built again."""
        return type(self), (self.case,)

    def with_expander(self, kind: int, least_stages: int) -> "Model":
        """A model whose designs may have only that one of `EXPANDERS`, and must need so many stages."""
        template = Design.copies(self._template, 1)
        template["cycle"]["kinds"]["max_stages"][:, np.arange(len(EXPANDERS)) != kind] = 0.0
        template["cycle"]["least_stages"] = least_stages
        return self._copy(_template=template)

    def for_descent(self) -> "Model":
        """Return a model in which infeasible designs have objectives too, as a descent needs them."""
        return self._copy(rates_only_feasible=False) if self.rates_only_feasible else self

    def taking_values_as_given(self) -> "Model":
        """Return a model that rounds no small superheat down to none, as a search does."""
        return self._copy(_none_below=np.full(len(self.variables), -np.inf))

    def _copy(self, **changes: Any) -> "Model":
        other = type(self).__new__(type(self))
        vars(other).update(vars(self), **changes)
        return other

    def sink_at(self, temperature: float) -> Records:
        """The stream for a design's `sink.temperature`, which may be a variable."""
        if temperature not in self._sinks:
            (supply,) = sink_supplies(self.case.settings)
            self._sinks[temperature] = store.stream(
                (supply._replace(temperature=float(temperature)),)
            )
        return self._sinks[temperature]

    def evaluate(
        self, points: Floats, spaces: Records | None = None, least_segments: int = 0
    ) -> Batch:
        """Size and cost designs: a row of `points` for each, a column for each variable."""
        designs = self.designs_at(points)
        if least_segments:
            for name in map(self.case.settings.role_of, self.case.settings.exchangers):
                designs[name]["segments"] = designs[name]["segments"].clip(min=least_segments)
        return self.evaluate_records(designs, spaces)

    def templates(self, count: int) -> Records:
        return Design.copies(self._template, count)

    def designs_at(self, points: Floats) -> Records:
        designs = self.templates(len(points))
        for variable, values in zip(self.variables, self.rounded(points).T, strict=True):
            field = (
                kernel_inputs.field_of(designs, self.case.settings, variable.table, variable.name)
                if variable.table
                else designs["fluid"]
            )
            field[:] = variable.value.unit.to_si(values)
        if self.case.settings.sink.temperature.is_range:
            designs["sink"]["wet_bulb"] = designs["sink"]["temperature"]
        if len(self.fluids) > 1:
            designs["fluid"] = designs["fluid"].clip(0, len(self.fluids) - 1)
            self._set_boiling_references(designs)
        return designs

    def _set_boiling_references(self, designs: Records) -> None:
        references = self._references[designs["fluid"]]
        designs["evaporator"]["boiling_reference"] = references
        designs["source_exchangers"]["boiling_reference"] = references[:, None]

    def evaluate_records(self, designs: Records, spaces: Records | None = None) -> Batch:
        results = self.sized(designs, _scratch.spaces_of(self) if spaces is None else spaces)
        return self._judged(self.priced(designs, results))

    def priced(self, designs: Records, results: Records) -> Outcome:
        outcome = Outcome(
            self.case.settings, self._candidates, self.estimate, self._worth, designs, results
        )
        outcome.prices = self.estimate.price(outcome)
        return outcome

    def sized(self, designs: Records, spaces: Records) -> Records:
        """Their results. `spaces` has one place, or one for each design."""
        results, temperatures = Result.unset(len(designs)), designs["sink"]["temperature"]
        # The kernel takes one sink. Slices are views, so it can fill a run of designs that share one.
        changes = (temperatures[1:] != temperatures[:-1]).nonzero()[0] + 1
        for start, end in itertools.pairwise([0, *changes, len(designs)] if len(designs) else ()):
            own = spaces[start:end] if len(spaces) > 1 else spaces
            streams = (self.source, self.sink_at(temperatures[start]), self.liquids, self.air)
            evaluate_designs(designs[start:end], self.table, *streams, own, results[start:end])
        return results

    def points_of(self, row: Mapping[str, Any]) -> Floats:
        """The one point that a row of results stands for."""
        values = []
        for variable in self.variables:
            given = [row.get(variable.limit_heading), row.get(variable.heading)]
            # Format 1 has one exchanger for all gases, and one for all liquids.
            shared = self.case.settings.table_of(variable.table)
            given.append(row.get(variable.heading.replace(variable.table, shared, 1)))
            found = [
                each
                for each in given
                if isinstance(each, int | float | np.integer) and np.isfinite(each)
            ]
            if not found:
                raise InputError(f"{row.get('design')} has no number in {variable.heading}.")
            values.append(
                found[0] if variable.table else self._number_of_fluid(row, float(found[0]))
            )
        return np.array([values], dtype=float)

    def _number_of_fluid(self, row: Mapping[str, Any], written: float) -> float:
        """Find the candidate by its composition: a release with more tables numbers them otherwise."""
        names = descriptions(self.fluids[0])
        for number, fluid in enumerate(self.fluids):
            if all(row.get(name) == getattr(fluid, name) for name in names):
                return number
        return written

    def rounded(self, points: Floats) -> Floats:
        points = np.where(points < self._none_below, 0.0, points)
        return np.where(self._is_whole, points.round(), points)

    def _judged(self, outcome: Outcome) -> Batch:
        values = outcome.table(self._judged_columns)
        return Batch(
            outcome,
            self._violations(outcome, self._excess(values)),
            functools.partial(self._margins, outcome, values),
        )

    def _excess(self, values: Floats) -> Floats:
        """[design, limit]: by how much each is passed, as a share; negative if it is kept."""
        return np.asarray((values - self._limit_ends) / self._limit_scales)

    def _margins(self, outcome: Outcome, values: Floats) -> Floats:
        smooth = values.copy()
        for index, bound in enumerate(self.limits):
            if (unrounded := outcome.unrounded(bound.column)) is not None:
                smooth[:, index] = unrounded
        # Beyond a limit it is a logarithm, in which powers of the variables are straight.
        excess, signs = self._excess(smooth), np.sign(self._limit_scales)
        beyond = signs * np.log1p((signs * excess).clip(min=-0.999))
        of_limits = -np.where((excess > 0) & (signs * excess > -0.999), beyond, excess)
        margins = np.hstack([outcome.results["margins"][:, self._possible], of_limits])
        return np.where(np.isfinite(margins), margins, 0.0)  # what is not built has no limit

    def _violations(self, outcome: Outcome, excess: Floats) -> Floats:
        """Return the violations, each squeezed to below 1. A design that was cut short adds its stage."""
        amounts, complete = (
            outcome.results["violations"][:, self._possible],
            outcome.results["complete"],
        )
        violations = np.zeros((len(amounts), len(self.constraints)))
        stage = np.where(complete[:, None], 0.0, self._stages + len(self.limits))
        violations[:, : len(self._possible)] = np.where(
            amounts > 0, stage + amounts / (1 + amounts), 0
        )
        produces = complete & (outcome.results["net_power"] > 0)
        if self.limits:
            excess = np.where(produces[:, None] & (excess > _ROUNDING), excess, 0.0).clip(
                max=_FINITE
            )
            is_idle = (complete & ~produces)[:, None]
            violations[:, len(self._possible) :] = self._limit_weight * np.where(
                is_idle, 1.0, excess / (1 + excess)
            )
        return violations

    def violated(self, violations: Floats) -> list[str]:
        """The names of the constraints that one design breaks."""
        return list(dict.fromkeys(self.constraints[index] for index in np.flatnonzero(violations)))

    def further_columns(self, batch: Batch) -> dict[str, Floats]:
        """Columns of a front that are no results by name."""
        return {}

    def warnings(self, batch: Batch, index: int) -> list[DesignWarning]:
        """The serious ones first. The design is sized again: that is quicker than a workspace for each."""
        result = batch.outcome.results[index]
        if not result["complete"]:
            return []
        number, spaces = batch.outcome.designs["fluid"][index], _scratch.spaces_of(self)
        self.sized(batch.outcome.designs[index : index + 1], spaces)
        physics = physics_warnings(
            self.case, self.fluids[number], self.table[number], result, spaces[0]
        )
        frost = freezing_warnings(self.case.settings, self.fluids[number], self.coldest_ambient)
        return ranked([*physics, *frost, *self.estimate.warnings(batch.prices, index)])


def descriptions(fluid: Fluid) -> tuple[str, ...]:
    """Return the attributes that tell a fluid from the other candidates. Each is a column of the results."""
    if isinstance(fluid, Mixture):
        return ("mass_fraction", "groups") if is_designed(fluid) else ("mass_fraction",)
    return ("formula", "groups") if isinstance(fluid, Molecule) else ()


def _tables(case: Case) -> tuple[list[Fluid], Records]:
    """The candidates that have a table, and those tables."""
    tables, reasons, sink = {}, [], case.settings.coldest
    for request in kernel_inputs.table_requests(case):
        entry = entry_named(request.fluid)
        if entry and entry.critical_temperature <= sink:
            critical = CELSIUS.from_si(entry.critical_temperature)
            reason = (
                f"{entry.name} cannot condense: its critical point, {critical:.1f} °C, is colder than "
                f"{sink_words(case.settings)}. Name another fluid"
            )
            raise InfeasibleError(blocked_by({"condensation_pressure": reason}))
        try:
            tables[request.fluid] = store.table(request)
        except PropertyError as error:
            reasons.append(error)
    if not tables:
        raise reasons[0]
    for lack in reasons:
        logger.warning("%s: %s, and is left out.", case.fluid, lack)
    if is_designed(case.candidates[0]):  # so that neighbours in number are alike
        tables = dict(sorted(tables.items(), key=lambda each: each[1]["critical_temperature"][0]))
    return list(tables), Table.stacked(list(tables.values()))


def blocked_by(violated: dict[str, str]) -> str:
    return "blocked by " + "; and by ".join(f"{name}: {why}" for name, why in violated.items())


def sink_words(settings: Settings) -> str:
    """What the condenser cannot be colder than."""
    key = "the wet bulb of" if settings.cooling_type == "cooling_tower" else "sink.temperature ="
    return f"{key} {CELSIUS.from_si(settings.coldest):.1f} °C"
