"""Standard modules: a few of the sites' own plants, built again for the other sites."""

import contextlib
import logging
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize, sparse

from moorc.analysis.designs import designs_of
from moorc.analysis.rating import BuiltDesign, built_design
from moorc.analysis.sites import money_of, portfolio_of, rank_sites
from moorc.appraisal.appraise import appraise, listed, npv_of
from moorc.appraisal.conditions import CONDITION
from moorc.appraisal.designs import APPRAISED
from moorc.appraisal.emissions import CHARGE_CO2, CHARGE_MASS, VENTED_CO2
from moorc.appraisal.figures import OPTIONAL_COLUMNS
from moorc.appraisal.ranking import SERIOUS, is_sound
from moorc.appraisal.scenario import Scenario
from moorc.appraisal.site_terms import SITE, TERMS
from moorc.campaign.results import Results
from moorc.errors import InputError, MoorcError, PluginError
from moorc.files.progress import counted
from moorc.operation.conditions import read_conditions
from moorc.operation.results import OFF
from moorc.study.schema.settings import Settings, value_of
from moorc.study.schema.streams import inlet_temperature
from moorc.units import CELSIUS, NUMBER
from moorc.units.quantities import convert

logger = logging.getLogger(__name__)

MOST_UNITS, MOST_CANDIDATES = 20, 1000
_OF_ALL_UNITS = (
    "net_power_kW",
    "gross_power_kW",
    "heat_input_kW",
    "heat_rejected_kW",
    "sink_flow_kg_s",
    "investment",
    CHARGE_MASS,
    CHARGE_CO2,
    VENTED_CO2,
    *OPTIONAL_COLUMNS,
)
_MEASURES = ["npv", "irr", "payback_years", "lcoe_per_MWh"]
# A site's keys of which a built plant does not care, or at which it is rated.
_OF_NO_PLANT = ("scenario.", "optimise.", "screening.", "fluids", "cost.fixed.", "limits.net_power")
_OF_A_SOURCE = ("temperature", "flow", "duty", "heat_capacity_rate", "min_temperature", "name")
_OF_THE_SINK = ("sink.temperature", "sink.wet_bulb", "sink.relative_humidity")
_LEAST_FLOW, _MOST_FLOW = 0.1, 10.0  # of a unit, times that of its design
_ROUNDING = 2e-3  # by which a rating differs from its design
_SAME_TEMPERATURE = 0.01  # K


class _Site(NamedTuple):
    name: str
    settings: Settings
    best: dict[Any, Any]  # the row of its tailored plant
    scenario: Scenario
    kind: tuple[str, ...]  # all else that it sets, which a module must share
    fluids: set[str]  # that it admits

    @property
    def fixed_cost(self) -> float:
        """Of its own works, as a well, whatever plant it gets."""
        return float(sum((self.settings.cost.fixed or {}).values()))

    def keeps_its_limits(self, plants: pd.DataFrame) -> pd.Series:
        """Whether all units together do, where a limit is on a figure that adds up."""
        kept = pd.Series(True, plants.index)
        for name, limit in self.settings.limits.items():
            if (
                heading := self.settings.column(name).heading
            ) in _OF_ALL_UNITS and heading in plants:
                least, most = (limit.bound(name, end, self.settings) for end in ("min", "max"))
                high = np.inf if most is None else most * (1 + _ROUNDING)
                kept &= plants[heading].between((least or 0) * (1 - _ROUNDING), high)
        return kept

    def conditions(self, units: int) -> dict[str, str]:
        """What one of several units in parallel meets."""
        settings, found = self.settings, {}
        for name, source in zip(settings.source_names, settings.source, strict=True):
            flow = f"{self.best['source_flow_kg_s'] / units!r} kg/s"
            if source.flow:
                flow = f"{source.flow.low / units!r} {source.flow.unit.symbol}"
            found[f"{name}.flow"] = flow
            found[f"{name}.temperature"] = f"{inlet_temperature(source)!r} degC"
        found["sink.temperature"] = f"{settings.sink.temperature.low!r} degC"
        if settings.cooling_type == "cooling_tower":
            found["sink.wet_bulb"] = f"{CELSIUS.from_si(settings.coldest)!r} degC"
        return found


def choose_modules(
    results: Results,
    count: int,
    scenario: Scenario | None = None,
    *,
    most_units: int = 8,
    candidates: int = 60,
    discount: float | str = 0.0,
) -> pd.DataFrame:
    """Choose the standard modules of highest total NPV, from among the sites' own best plants.

    Each is rated as built at every site that it suits, alone or with others in parallel.

    Args:
        results: The results of a study with `sites`.
        count: The most modules that there may be.
        scenario: It changes only the keys that it names.
        most_units: The most units in parallel at a site.
        candidates: The most plants that are tried. Of more sites, a spread of sizes is taken.
        discount: The share of the investment that series production saves, as 0.15 or "15 %".

    Returns:
        A row for each site: its `module` and their `units`, with the figures and measures of them all,
        and the `tailored_npv` of its own best plant. Where no module pays, `npv` is 0, with a `reason`.

    Example:
        >>> moorc.choose_modules(moorc.open_run("portfolio"), 1)["site"].tolist()
        ['Brewery', 'Dairy']
    """
    saved = _share(discount)
    for name, value, most in (
        ("count", count, MOST_CANDIDATES),
        ("most_units", most_units, MOST_UNITS),
        ("candidates", candidates, MOST_CANDIDATES),
    ):
        if not 1 <= value <= most:
            raise InputError(f"{name} is {value}. Give from 1 to {most:,}.")
    ranking = rank_sites(results, scenario)
    if CONDITION in ranking:
        raise InputError("This run sweeps a condition of its sites. Select one value with --where.")
    sites = list(_sites(results, ranking, scenario))
    built, tables = {}, []
    for home in counted(_spread(sites, candidates), "Modules"):
        name = home.best["design"]
        built[name] = built_design(results.where(site=home.name), name, {})
        fluid = home.best["fluid"]
        suited = [
            site
            for site in sites
            if site.kind == home.kind and (fluid in site.fluids or site.fluids == home.fluids)
        ]
        tables.append(_fits(built[name], home, suited, most_units))
    fits = (
        _appraised(pd.concat(tables, ignore_index=True), sites, saved) if tables else pd.DataFrame()
    )
    chosen = _sound_choice(fits, count, built, {site.name: site for site in sites})
    names = [SITE, "module", "units", "net_power_kW", "investment", *_MEASURES, "limit"]
    table = ranking[[SITE]].merge(
        chosen.reindex(columns=names).astype({SITE: str}), how="left", on=SITE
    )
    table = table.fillna(
        {"module": "", "limit": ""}
        | dict.fromkeys(("units", "net_power_kW", "investment", "npv"), 0)
    )
    reasons = {
        "": table["units"] > 0,
        "It has no plant of its own.": ranking["design"] == "",
        "Only a module that was not chosen might pay.": table[SITE].isin(fits.get(SITE, ())),
    }
    return table.astype({"units": int}).assign(
        tailored_design=ranking["design"],
        tailored_npv=ranking["npv"],
        currency=money_of(ranking),
        reason=np.select(list(reasons.values()), list(reasons), "No candidate suits it and pays."),
    )


def _share(given: float | str) -> float:
    with contextlib.suppress(ValueError):
        if 0 <= (share := convert(given, NUMBER)) < 1:
            return share
    raise InputError(f'The discount "{given}" must be a share below 1, as 0.15 or "15 %".')


def _sites(results: Results, ranking: pd.DataFrame, scenario: Scenario | None) -> Iterator[_Site]:
    """Yield those that have a plant of their own."""
    portfolio, designs = portfolio_of(results, "The choice of modules"), designs_of(results)
    rows = designs[designs["design"].isin(ranking["design"])]
    keys = [key for key in portfolio.sheet.headings if _shapes_a_plant(key)]
    for place, best in enumerate(rows.to_dict("records")):
        cases = portfolio.of_site(best[SITE]).cases
        settings = next((case for case in cases if case.name == best["case"]), cases[0]).settings
        if settings.changes_over_time or settings.sink.temperature.is_range:
            raise InputError(
                f"The site {best[SITE]} has a year, a decline or an uncertain source, "
                "but modules are rated at the design point only. Run the study without those."
            )
        (terms,) = listed(scenario, rows.iloc[[place]])
        kind = tuple(repr(value_of(settings, key)) for key in keys)
        yield _Site(best[SITE], settings, best, terms, kind, {case.fluid for case in cases})


def _shapes_a_plant(key: str) -> bool:
    is_rated = key in _OF_THE_SINK or (
        key.startswith("source") and key.partition(".")[2] in _OF_A_SOURCE
    )
    return not (is_rated or key.startswith(_OF_NO_PLANT))


def _spread(sites: list[_Site], most: int) -> list[_Site]:
    """Return the sites whose plants are candidates. Of too many, a spread of those that pay comes first."""
    sound = [site for site in sites if is_sound(pd.DataFrame([site.best]))[0]]
    if len(sound) <= most:
        return sound
    paying = [site for site in sound if npv_of(pd.DataFrame([site.best]), site.scenario)[0] > 0]
    ordered = sorted(paying or sound, key=lambda site: (site.kind, site.best["net_power_kW"]))
    places = np.unique(np.linspace(0, len(ordered) - 1, most).round().astype(int))
    logger.info("The plants of %d of the %d sites are tried as modules.", len(places), len(sites))
    return [ordered[place] for place in places]


def _fits(built: BuiltDesign, home: _Site, sites: list[_Site], most_units: int) -> pd.DataFrame:
    """Return a row for each site and number of units at which a module runs, with the figures of one unit."""
    settings = built.case.settings
    # A site's demand for heat, and its given cooling water, are there only once.
    can_be_shared = not (settings.heat_sale or settings.sink.flow or settings.cycle.net_power)
    pairs = [
        (site, units)
        for site in sites
        for units in range(1, most_units + 1 if can_be_shared else 2)
        if _LEAST_FLOW
        <= site.best["source_flow_kg_s"] / units / home.best["source_flow_kg_s"]
        <= _MOST_FLOW
    ]
    rated = pd.concat([pd.DataFrame(), *_rated(built, pairs)], ignore_index=True)
    if rated.empty:
        return rated
    is_warm_enough = rated["source_outlet_temperature_C"] >= rated.pop("floor") - _SAME_TEMPERATURE
    rated = rated[(rated["limit"] != OFF) & (rated["net_power_kW"] > 0) & is_warm_enough]
    as_built = {
        name: built.row[name] for name in APPRAISED if name in built.row and name not in rated
    }
    table = rated.filter(dict.fromkeys([*APPRAISED, *_OF_ALL_UNITS, "units", "limit"])).copy()
    as_built |= {"investment": built.row["investment"] - home.fixed_cost, "module": built.name}
    table = pd.concat([table, pd.DataFrame(as_built, table.index)], axis=1)
    return table.drop(
        columns=[
            "design",
            "case",
            CONDITION,
            TERMS,
            "sic_per_kW",
            "investment_low",
            "investment_high",
        ],
        errors="ignore",
    )


def _rated(built: BuiltDesign, pairs: list[tuple[_Site, int]]) -> Iterator[pd.DataFrame]:
    """A site at which the plant cannot be rated, as where its source would boil, does not suit it."""
    if not pairs:
        return
    try:
        given = read_conditions(
            [site.conditions(units) for site, units in pairs], built.case.settings
        )
        table = built.rated(given, with_warnings=False)
    except PluginError:
        raise
    except InputError:
        if len(pairs) > 1:
            yield from _rated(built, pairs[: len(pairs) // 2])
            yield from _rated(built, pairs[len(pairs) // 2 :])
        return
    floors = [
        max((each.lowest.low for each in site.settings.source if each.lowest), default=-np.inf)
        for site, _ in pairs
    ]
    yield table.assign(
        site=[site.name for site, _ in pairs], units=[units for _, units in pairs], floor=floors
    )


def _appraised(fits: pd.DataFrame, sites: list[_Site], saved: float) -> pd.DataFrame:
    """Return those that pay, with the figures of all their units."""
    if fits.empty:
        return fits
    together = list(fits.columns.intersection(_OF_ALL_UNITS))
    fits[together] = fits[together].mul(fits["units"], axis=0)
    fits["investment"] *= 1 - saved
    by_name, tables = {site.name: site for site in sites}, []
    for name, own in fits.copy().groupby(SITE):
        site = by_name[str(name)]
        plants = appraise(own.assign(investment=own["investment"] + site.fixed_cost), site.scenario)
        tables.append(plants[site.keeps_its_limits(plants)])
    fits = pd.concat(tables)
    return fits[fits["npv"] > 0].reset_index(drop=True)


def _sound_choice(
    fits: pd.DataFrame, count: int, built: dict[str, BuiltDesign], sites: dict[str, _Site]
) -> pd.DataFrame:
    """Warnings take ten times as long as a rating, so only a module that is chosen gets them."""
    checked = set[str]()
    while len(fits):
        best = fits.sort_values("npv", ascending=False, kind="stable").drop_duplicates(
            [SITE, "module"]
        )
        chosen = best[best["module"].isin(best_modules(best, count))].drop_duplicates(SITE)
        if not (unchecked := set(chosen["module"]) - checked):
            return chosen
        checked |= unchecked
        for (module, site), own in fits[fits["module"].isin(unchecked)].groupby(["module", SITE]):
            for row, units in own.sort_values("npv", ascending=False)["units"].items():
                plant = built[str(module)]
                given = read_conditions(sites[str(site)].conditions(units), plant.case.settings)
                if not plant.rated(given)[SERIOUS].iloc[0]:
                    break
                fits = fits.drop(index=row)
    return fits


def best_modules(fits: pd.DataFrame, count: int) -> list[str]:
    """Solve the facility location problem: a variable for each module, and then one for each row."""
    (modules, names), sites = pd.factorize(fits["module"]), pd.factorize(fits[SITE])[0]
    rows, ones = np.arange(len(fits)), np.ones(len(fits))
    of_a_module, of_a_site = (sparse.coo_array((ones, (rows, each))) for each in (modules, sites))
    limits = sparse.block_array(
        [
            [np.ones((1, len(names))), None],
            [None, of_a_site.T],
            [-of_a_module, sparse.eye_array(len(fits))],
        ]
    )
    most = np.concatenate([[count], np.ones(sites.max() + 1), 0 * ones])
    found = optimize.milp(
        np.concatenate([np.zeros(len(names)), -fits["npv"] / fits["npv"].max()]),
        constraints=optimize.LinearConstraint(limits, ub=most),
        integrality=np.concatenate([np.ones(len(names)), 0 * ones]),
        bounds=optimize.Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    if not found.success:
        raise MoorcError(
            f"The choice of modules has failed: {found.message} Give fewer candidates."
        )
    return list(names[found.x[: len(names)] > 0.5])
