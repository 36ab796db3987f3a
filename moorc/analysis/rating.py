"""One design of a run, or a study that fixes every value, as a built plant at other conditions."""

import dataclasses
import logging
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from moorc.analysis.designs import at_its_site, case_of, fixed_design, row_of
from moorc.appraisal.scenario import Scenario
from moorc.appraisal.wording import design_words
from moorc.campaign.results import Results
from moorc.campaign.run_folder.given_keys import given_keys, is_among
from moorc.errors import InfeasibleError, InputError
from moorc.files.documents import leaves, with_changes
from moorc.files.faults import Fault, refusal
from moorc.operation import retrofits
from moorc.operation.built import BuiltPlants
from moorc.operation.conditions import (
    Conditions,
    GivenConditions,
    as_table,
    check_count,
    read_condition_frame,
    read_conditions,
    refuse_empty_cells,
    with_unit,
)
from moorc.operation.results import OFF, rated_table
from moorc.operation.retrofits import FLUID
from moorc.operation.site import Site
from moorc.operation.solver.rating import rate_plants
from moorc.plant.model import Model, blocked_by
from moorc.plant.warning_records import DesignWarning, ranked, read_cell
from moorc.spreadsheets.headings import name_and_unit
from moorc.study.expansion import Case
from moorc.study.reading import SPELLER, read_settings
from moorc.study.schema.result_names import EXCHANGER_TABLES
from moorc.study.schema.settings import Settings
from moorc.study.study import Study, one_case
from moorc.study.year_files import YearFiles, level_of_prices, year_doubts
from moorc.units.quantities import Value

logger = logging.getLogger(__name__)

OF_RUNNING = (
    "operation.",
    "year.",
    "scenario.",
    "as_found.",
)  # the tables that do not size a plant anew
_PRICES = ("scenario.electricity_price_per_MWh", "scenario.yearly_prices_per_MWh")
MOST_RETROFITS = 1000
_OVER_THE_DESIGN = 1.1  # the pressure that any vessel stands
_OF_THE_PLANT = tuple(f"{table}." for table in ("cycle", *EXCHANGER_TABLES))
_RATING = "operation.generator_rating"


class BuiltDesign(NamedTuple):
    name: str
    row: dict[str, Any]  # its results at the design point
    plants: BuiltPlants  # of this one alone
    files: tuple[Path, ...] = ()  # of its year
    state: str = "as built"
    keeps_liquid: bool | None = None  # see `Site`

    @property
    def case(self) -> Case:
        return self.plants.model.case

    @property
    def words(self) -> str:
        """The design's name, with its layout if the name hides that."""
        return design_words(self.row | {"design": self.name})

    @property
    def sink_temperature(self) -> float:
        """The sink's temperature at the design point, in K."""
        return float(self.plants.designs["sink"]["temperature"][0])

    def site(self, given: GivenConditions) -> Site:
        return Site(self.plants.model, given, self.sink_temperature, self.keeps_liquid)

    def rated(self, given: GivenConditions, with_warnings: bool = True) -> pd.DataFrame:
        table = rated_table(self.plants, self.site(given), with_warnings)
        table.insert(0, "design", self.name)
        return table

    def rated_table(self, given: GivenConditions, carried: pd.DataFrame) -> pd.DataFrame:
        """Return the carried columns, then the rated results. A long table's serious warnings are logged."""
        keys = {name: key for name in carried if (key := retrofit_in(name))}
        if keys:
            return self._beside_it_as_it_is(given, carried, keys)
        rated = self.rated(given)
        for warning in () if "warnings" in rated else self.extreme_warnings(given, rated):
            logger.warning("Serious, in some conditions: %s", warning)
        return _beside(carried, rated)

    def changed(self, changes: Mapping[str, Any]) -> "BuiltDesign":
        """Return the plant with new values as users write them, or with another `fluid`."""
        built = retrofits.as_built(self.plants)
        values = {
            key: retrofits.read_change(key, each, built)
            for key, each in changes.items()
            if key != FLUID
        }
        plants = retrofits.changed(self.plants, values)
        return self._replace(
            plants=retrofits.refilled(plants, changes[FLUID]) if FLUID in changes else plants
        )

    def _beside_it_as_it_is(
        self, given: GivenConditions, carried: pd.DataFrame, keys: dict[Any, str]
    ) -> pd.DataFrame:
        """Rate each row with its own changes, which some of the carried columns hold. An empty cell is none."""
        groups = carried.astype(str).groupby(list(keys), sort=False, dropna=False).indices
        if len(groups) > MOST_RETROFITS:
            raise InputError(
                f"{given.origin}: has {len(groups):,} different plants, and the limit is {MOST_RETROFITS:,}."
            )
        parts, before = [], self.rated(given, with_warnings=False)["net_power_kW"].to_numpy()
        for places in groups.values():
            cells = carried.iloc[places[0]][list(keys)].dropna()
            changes = dict(
                _with_its_unit(keys[name], str(name), cell) for name, cell in cells.items()
            )
            other = self.changed(changes)
            part = other.rated_table(given.at(places), pd.DataFrame()).set_axis(places)
            place = list(part).index("net_power_kW") + 1
            part.insert(place, "gain_kW", part["net_power_kW"] - before[places])
            part.insert(place, "net_power_as_it_is_kW", before[places])
            if FLUID in changes and not self.plants.operation.max_pressure:
                _warn_of_pressure(changes[FLUID], part["evaporation_pressure_bar"].max(), self.row)
            added = retrofits.added_investment(self.plants, other.plants)
            parts.append(part.assign(added_investment=added))
        return _beside(carried, pd.concat(parts).sort_index())

    def extreme_warnings(self, given: GivenConditions, rated: pd.DataFrame) -> list[DesignWarning]:
        """The serious ones in the coldest condition, and where a running plant meets its extremes."""
        running = rated[rated["limit"] != OFF]
        columns = running.filter(
            regex="^(source|sink).*(temperature|flow)|^load$|^expansion_quality$"
        )
        extremes = {rated["sink_temperature_C"].idxmin()}
        if not running.empty:
            extremes |= {*columns.idxmin(), *columns.idxmax()}
        cells = self.rated(given.at(sorted(extremes)))["serious_warnings"]
        return ranked(warning for cell in cells for warning in read_cell(cell))

    def at_its_design(self) -> pd.DataFrame:
        """Rate the plant at its design point, with nothing that the study's `[operation]` would change."""
        model = Model(_with_settings(self.case, operation=None))
        as_designed = self._replace(plants=BuiltPlants.at(model, model.points_of(self.row)))
        return as_designed.rated(read_conditions({}, self.case.settings), with_warnings=False)


def _beside(carried: pd.DataFrame, rated: pd.DataFrame) -> pd.DataFrame:
    carried = carried.rename(columns={name: f"{name} (given)" for name in carried if name in rated})
    return pd.concat([carried, rated], axis=1) if len(carried.columns) else rated


def _warn_of_pressure(fluid: Any, highest: float, row: Mapping[str, Any]) -> None:
    if highest > _OVER_THE_DESIGN * (designed := row["evaporation_pressure_bar"]):
        message = "%s reaches %.3g bar in a plant built for %.3g. Give its rating as operation.max_pressure."
        logger.warning(message, fluid, highest, designed)


def retrofit_in(heading: Any) -> str | None:
    """Return the key of a heading that changes the plant itself, as "condenser.area (m^2)"."""
    key = SPELLER.dotted(re.split(r"\s*[(\[]", str(heading).strip())[0])
    return key if key.lower() == FLUID or key.startswith(_OF_THE_PLANT) else None


def _with_its_unit(key: str, heading: str, cell: Any) -> tuple[str, Any]:
    return key, with_unit(cell, name_and_unit(heading)[1])


def conditions_and_changes(
    table: pd.DataFrame, settings: Settings, origin: str
) -> tuple[GivenConditions, pd.DataFrame]:
    changes = [name for name in table if retrofit_in(name)]
    return read_conditions(table.drop(columns=changes), settings, origin), table[changes]


def rate(
    study: Study | Results,
    conditions: Conditions,
    design: str | None = None,
    *,
    operation: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Run a built plant at other temperatures and flows of its source and its sink.

    Args:
        study: The results of a run, or a study that fixes every value.
        conditions: A table, or a dictionary of single values or lists, by dotted keys. A value has its
            unit, or is a share of the design's, as "80 %". Plain numbers need their unit in the key, as
            "sink.temperature (degC)". A table's other columns are carried along. Keys such as
            "condenser.area" or "fluid" change the plant, and add the gain over the plant as it is.
        design: The name of a design, as in the column `design`; or of a fluid or a case, for its best. By
            default it is the design of highest NPV.
        operation: Values that replace those of `[operation]`, as `{"control": "nozzles"}`.

    Returns:
        A row for each condition. Each column's name ends in its unit.

    Example:
        >>> rated = moorc.rate(moorc.open_run("run"), {"source.flow": ["100 %", "70 %"]})
        >>> rated["net_power_kW"].is_monotonic_decreasing
        True
    """
    check_count(conditions)
    built = built_design(
        study, design, {f"operation.{key}": each for key, each in (operation or {}).items()}
    )
    if not isinstance(conditions, pd.DataFrame):
        origin = "The conditions"
        given, changes = conditions_and_changes(
            as_table(conditions, origin), built.case.settings, origin
        )
        # In a list, a dictionary may leave a key out, and then has the design's value.
        if isinstance(conditions, Mapping) or len({frozenset(each) for each in conditions}) == 1:
            refuse_empty_cells(given)
        return built.rated_table(given, changes)
    table = built.rated_table(*read_condition_frame(conditions, built.case.settings))
    return table.set_axis(conditions.index)


def built_design(
    source: Study | Results,
    design: str | None,
    changes: Mapping[str, Any],
    scenario: Scenario | None = None,
) -> BuiltDesign:
    """`changes` are keys of how it is run. `scenario` takes the place of a run's own."""
    if isinstance(source, Results):
        source = at_its_site(source, design)
        row = row_of(source, design)
        name, study = row["design"], source.study
        case = _with_settings(case_of(source, row), scenario=scenario or study.scenario)
    else:
        row = fixed_design(source, design, is_rated=True)
        if not row["feasible"]:
            raise InfeasibleError(
                f"{source.internal.origin}: the design is {blocked_by(row['violations'])}."
            )
        name, study, case = source.name, source, one_case(source)
    keys = given_keys(study)
    model = Model(_run_otherwise(case, changes, study.internal.files, keys))
    if not rate_plants.is_cached():
        logger.info("Compiling the kernels of rating. This takes about a minute, once.")
    plants = BuiltPlants.at(model, model.points_of(row))
    if not plants.nominals["complete"][0]:
        raise InputError(f"{name}: cannot be built as its row says. Has front.csv been edited?")
    if spare := row.get("area_over_that_shown"):
        used = retrofits.as_built(plants)
        plants = retrofits.changed(
            plants,
            {
                f"{table}.area": share * used[f"{table}.area"]
                for table, share in spare.items()
                if f"{table}.area" in used
            },
        )
    has_pressure = keys and any(
        is_among(f"{each}.pressure", keys) for each in case.settings.source_names
    )
    files = tuple(study.internal.files.used.values())
    built = BuiltDesign(name, row, plants, files, keeps_liquid=False if has_pressure else None)
    if found := model.case.settings.as_found:
        return built.changed(dict(leaves(found)))._replace(state="as found")
    return built


def _run_otherwise(
    case: Case, changes: Mapping[str, Any], files: YearFiles, given: list[str] | None
) -> Case:
    """`given` are the keys that the study states, if they are known."""
    if not changes:
        return case
    for key in changes:
        if not key.lower().startswith(OF_RUNNING):
            raise InputError(
                f"{key} would make it another plant. A built one takes only keys of [operation], "
                "[year] and [scenario]; give the temperatures and flows of source and sink as conditions."
            )
    document = SPELLER.document(with_changes(case.settings.written(), changes), "The changes")
    settings, faults, unused, _ = read_settings(document)
    faults += [
        Fault(key, f"is not used by {user}. Remove it.")
        for key, user in unused.items()
        if key in changes
    ]
    rating = settings and settings.operation and settings.operation.generator_rating
    if _RATING in changes and isinstance(rating, Value) and rating.is_range:
        faults.append(Fault(_RATING, "is a range, but a built plant has one. Give one value."))
    if faults or not settings:
        raise refusal("The changes", faults)
    case = _with_settings(
        case,
        operation=settings.operation,
        year=settings.year,
        scenario=settings.scenario,
        as_found=settings.as_found,
    )
    if any(key.lower().startswith("year.") for key in changes):
        case = dataclasses.replace(case, series=files.read(settings) if settings.year else None)
        stated = [*map(SPELLER.dotted, changes), *(_PRICES if given is None else given)]
        has_price = any(is_among(key, stated) for key in _PRICES)
        if not has_price and (level := level_of_prices(settings, case.series)):
            scenario = settings.scenario.model_copy(update={"electricity_price_per_MWh": level})
            case = _with_settings(case, scenario=scenario)
        for doubt in year_doubts(case.settings, case.series) if case.series else ():
            logger.warning(doubt)
    return case


def _with_settings(case: Case, **tables: Any) -> Case:
    return dataclasses.replace(case, settings=case.settings.model_copy(update=tables))
