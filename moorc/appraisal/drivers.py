"""Which keys move a design's NPV: one at a time, and by their share of its variance."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.appraisal.appraise import (
    HEAT_PRICES,
    Scenarios,
    check_size,
    listed,
    names_of,
    scenario_columns,
)
from moorc.appraisal.cash_flows import figures
from moorc.appraisal.conditions import CONDITION, conditions_of, has_conditions
from moorc.appraisal.draws import (
    FACTOR,
    USUAL_SAMPLES,
    NpvDraws,
    Prospect,
    Sample,
    band_in,
    distributions,
    draws,
    equity_outcomes,
    quantiles,
    with_shares,
    worth,
)
from moorc.appraisal.figures import CHANCES, WATER, Output
from moorc.appraisal.measures import Floats
from moorc.appraisal.risk import check_draws, prospects_of
from moorc.appraisal.scenario import (
    CORE,
    FINANCING,
    SCULPTED,
    Scenario,
    bounds,
    given_number,
    has_debt,
    is_financed,
)
from moorc.appraisal.scenario_values import Distribution
from moorc.appraisal.site_terms import site_by_site
from moorc.errors import InputError
from moorc.files.progress import counted

_OF_THE_SOURCE = "source_energy_share"
_SWING = 0.2  # of a key without a distribution
MAIN_KEYS = (
    *CORE,
    *HEAT_PRICES,
    "heat_hours_per_year",
    "water_price_per_m3",
    "inflation",
    "insurance_fraction",
    "construction_years",
    "tax_credit_fraction",
    *(key for key in FINANCING if key != "debt_repayment"),
)
_MOST_TORNADOES, _MOST_ANALYSES = 1_000_000, 1000
_ROWS = "The designs in all scenarios"


class _Swing(NamedTuple):
    """A key's two ends, and what they change."""

    ends: Floats
    varied: dict[str, Floats]
    figures: Floats  # [end, figure]


def _each_design(
    designs: pd.DataFrame, scenarios: list[Scenario]
) -> Iterator[tuple[Scenario, list[tuple[dict[str, Any], Prospect]]]]:
    """Yield each scenario with its designs: the columns that name one there, and its figures."""
    schedules, beside = figures(designs, scenarios), scenario_columns(designs, scenarios)
    names = pd.DataFrame({"design": names_of(designs)})
    if has_conditions(designs):
        names[CONDITION] = conditions_of(designs)
    for index, scenario in counted(list(enumerate(scenarios)), "Scenarios"):
        own = {"scenario": scenario.name} | {name: each[index] for name, each in beside.items()}
        pairs = zip(
            names.to_dict("records"), prospects_of(designs, schedules, scenario), strict=True
        )
        yield scenario, [(row | own, design) for row, design in pairs]


@site_by_site
def tornado(designs: pd.DataFrame, scenarios: Scenarios = None) -> pd.DataFrame:
    """Find each design's NPV with one key of its scenario low and high.

    A key with a distribution goes to its 10th and 90th percentile, and the main others ±20 %. An uncertain
    source is the key "source_energy_share", whose ends are the shares of energy that it gives.

    Args:
        designs: A row for each design, with `net_power_kW`, and `investment` or `sic_per_kW` in its
            `currency`: `Results.designs`, or a table from `load_designs`.
        scenarios: One `Scenario` or a list of them. By default it is a `Scenario` with its defaults.

    Returns:
        A row for each scenario, design and key, with the widest swing first. With debt it has the
        equity's NPV too.

    Example:
        >>> offers = pd.DataFrame({"net_power_kW": [500, 800], "investment": [2e6, 3.5e6]})
        >>> "electricity_price_per_MWh" in set(moorc.tornado(offers)["key"])
        True
    """
    scenarios, output, rows = listed(scenarios, designs), Output.of(designs), []
    check_size(len(scenarios) * len(designs), _MOST_TORNADOES, _ROWS, "Name one design.")
    with_equity = any(map(is_financed, scenarios))
    for scenario, prospects in _each_design(designs, scenarios):
        ends = _main_ends(scenario, output, any(each.figures[WATER] for _, each in prospects))
        ends |= {
            key: np.percentile(draws(key, each, 100_000, 1), [10, 90])
            for key, each in distributions(scenario).items()
        }
        ends = {
            key: each.round() if key.endswith("_years") else each
            for key, each in ends.items()
            if _counts(key, scenario, output)
        }
        worths = {key: worth(scenario, output, {key: each}) for key, each in ends.items()}
        for names, design in prospects:
            both = np.array([design.figures] * 2)
            swings = {key: _Swing(each, {key: each}, both) for key, each in ends.items()}
            own_swings, own = _own_swings(scenario, design), []
            for key, swing in (swings | own_swings).items():
                values = worth(scenario, output, swing.varied) if key in own_swings else worths[key]
                found = {"": swing.ends, "npv_at_": (values * swing.figures).sum(axis=1)}
                if with_equity:
                    found["equity_npv_at_"] = equity_outcomes(
                        scenario, output, design, swing.varied, swing.figures
                    ).npv
                columns = {
                    name + end: each[place]
                    for name, each in found.items()
                    for place, end in enumerate(("low", "high"))
                }
                own.append(
                    (
                        [-np.ptp(each) for each in list(found.values())[1:]],
                        names | {"key": key} | columns,
                    )
                )
            rows += [row for _, row in sorted(own, key=lambda each: each[0])]
    return pd.DataFrame(rows)


def _counts(key: str, scenario: Scenario, output: Output) -> bool:
    return not (key == "hours_per_year" and output.is_yearly) and not (
        key == "electricity_price_per_MWh" and scenario.yearly_prices_per_MWh
    )


def _main_ends(scenario: Scenario, output: Output, uses_water: bool) -> dict[str, Floats]:
    """Return a low and a high value of each main key that is in use."""
    idle = set() if uses_water else {"water_price_per_m3"}
    idle |= set() if scenario.debt_repayment == SCULPTED else {"target_dscr"}
    idle |= set() if has_debt(scenario) else set(FINANCING) - {"equity_rate"}
    ends = {}
    for key in (each for each in MAIN_KEYS if each not in idle and _counts(each, scenario, output)):
        if value := given_number(scenario, key):
            swing = max(_SWING * value, 1) if key.endswith("_years") else _SWING * value
            ends[key] = np.array([value - swing, value + swing]).clip(*bounds(key))
    return ends


def _own_swings(scenario: Scenario, design: Prospect) -> dict[str, _Swing]:
    """Return those of a design's own price and source."""
    swings = {}
    if band := band_in(scenario, design.band):
        factors = scenario.investment_factor * np.array(band)
        swings[FACTOR] = _Swing(factors, {FACTOR: factors}, np.array([design.figures] * 2))
    if design.shares is not None:
        shares = design.shares[:, [CHANCES.index(10), CHANCES.index(90)]]
        as_given = {FACTOR: np.full(2, scenario.investment_factor)}
        swings[_OF_THE_SOURCE] = _Swing(shares[0], as_given, with_shares(design.figures, shares))
    return swings


@site_by_site
def drivers(
    designs: pd.DataFrame,
    scenarios: Scenarios = None,
    by: str = "npv",
    samples: int = USUAL_SAMPLES,
    seed: int = 1,
) -> pd.DataFrame:
    """Find the share of the variance of each design's NPV that each uncertain key causes: Sobol's indices.

    The keys vary as in `simulate`. In a scenario without any `uncertainty`, the main ones vary evenly by ±20 %.

    Args:
        designs: A row for each design, with `net_power_kW`, and `investment` or `sic_per_kW` in its
            `currency`: `Results.designs`, or a table from `load_designs`.
        scenarios: One `Scenario` or a list of them. By default it is a `Scenario` with its defaults.
        by: "npv" or "equity_npv".
        samples: The number of draws for each key. It is rounded up to a power of two.
        seed: The same seed gives the same draws.

    Returns:
        A row for each scenario, design and key, the strongest first. `first_order` is the share that the key
        causes alone, and `total_order` that with its interactions.

    Example:
        >>> offer = pd.DataFrame({"net_power_kW": [500], "investment": [1e6]})
        >>> moorc.drivers(offer)["key"][0]
        'electricity_price_per_MWh'
    """
    if by not in ("npv", "equity_npv"):
        raise InputError(f'Drivers are those of npv or of equity_npv, and not of "{by}".')
    scenarios, output, tables = listed(scenarios, designs), Output.of(designs), []
    check_size(
        len(scenarios) * len(designs),
        _MOST_ANALYSES,
        _ROWS,
        "Name one design, or give fewer scenarios.",
    )
    check_draws(len(designs), scenarios, samples, seed)
    for scenario, prospects in _each_design(designs, scenarios):
        for names, design in prospects:
            uncertain = distributions(scenario)
            if not scenario.uncertainty:
                ends = _main_ends(scenario, output, bool(design.figures[WATER]))
                uncertain |= {
                    key: Distribution(uniform=tuple(sorted(each)))
                    for key, each in ends.items()
                    if by != "npv" or key not in FINANCING
                }
            indices = _sobol(scenario, output, design, uncertain, by, samples, seed)
            tables.append(
                pd.DataFrame(names | indices).sort_values(
                    "total_order", ascending=False, kind="stable"
                )
            )
    return pd.concat(tables, ignore_index=True)


def _sobol(
    scenario: Scenario,
    output: Output,
    design: Prospect,
    uncertain: dict[str, Distribution],
    by: str,
    samples: int,
    seed: int,
) -> dict[str, Any]:
    from scipy import stats

    keys = [*uncertain, *([] if design.shares is None else [_OF_THE_SOURCE])]

    def outcome(chances: Floats) -> Floats:
        of_key = dict(zip(keys, chances[:-1].clip(1e-9, 1 - 1e-9), strict=True))
        varied = {key: quantiles(key, each, of_key[key]) for key, each in uncertain.items()}
        normal = (
            stats.norm.ppf(of_key.get(key, of_key[FACTOR])) for key in (FACTOR, _OF_THE_SOURCE)
        )
        drawn = NpvDraws(scenario, output, Sample(varied, *normal))
        return drawn.of(design) if by == "npv" else drawn.of_the_equity(design).npv

    count = 2 ** int(np.ceil(np.log2(max(samples, 2))))
    inputs = [stats.uniform()] * (len(keys) + 1)  # SciPy fails on one alone, so the last is idle
    found = stats.sobol_indices(
        func=outcome, n=count, dists=inputs, rng=np.random.default_rng(seed)
    )
    # An estimate may stray a little beyond what a share can be.
    first, total = (
        np.nan_to_num(each[:-1]).clip(0, 1) for each in (found.first_order, found.total_order)
    )
    return {"key": keys, "first_order": first, "total_order": total}
