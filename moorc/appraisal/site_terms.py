"""Each site of a portfolio has its own terms, which its designs carry in a column.

A scenario changes only those of the terms that it names.
"""

import functools
import json
from collections.abc import Callable
from typing import Any, TypeVar, cast

import pandas as pd

from moorc.appraisal.scenario import GROWTHS, Scenario
from moorc.appraisal.scenario_keys import Inherited, named_keys
from moorc.errors import InputError

SITE, TERMS = "site", "site_scenario"
_ALWAYS = ("electricity_price_per_MWh", "water_price_per_m3", *GROWTHS)
_Function = TypeVar("_Function", bound=Callable[..., pd.DataFrame])


def terms_text(scenario: Scenario) -> str:
    """Without its defaults; but those of prices and growths depend on other keys."""
    keys = {
        key: each
        for key, each in named_keys(scenario).items()
        if key in _ALWAYS or each != Scenario.model_fields[key].default
    }
    return json.dumps(keys, ensure_ascii=False)


def terms_differ(designs: pd.DataFrame) -> bool:
    return TERMS in designs and len(designs[TERMS].unique()) > 1


def by_site(designs: pd.DataFrame) -> list[pd.DataFrame]:
    """Split designs into parts that each have one set of terms."""
    if not terms_differ(designs):
        return [designs]
    return [part for _, part in designs.groupby([SITE, TERMS], sort=False, dropna=False)]


def on_their_terms(scenarios: list[Scenario], designs: pd.DataFrame) -> list[Scenario]:
    """Return the scenarios as they are for these designs."""
    if terms_differ(designs):
        first = designs[SITE].iloc[0]
        raise InputError(
            f'This is for one site, since each has its own terms. Select one, as with --where "site={first}".'
        )
    text = designs[TERMS].iloc[0] if TERMS in designs and len(designs) else None
    return (
        [under_terms(text, each) for each in scenarios]
        if isinstance(text, str) and text
        else scenarios
    )


def under_terms(text: str, scenario: Scenario) -> Scenario:
    try:
        return Scenario.model_validate(Inherited(json.loads(text)).under(named_keys(scenario)))
    except (TypeError, ValueError):
        mend = "If that column has been edited, run the study again."
        raise InputError(
            f'The scenario "{scenario.name}" does not go with {TERMS} = {text}. {mend}'
        ) from None


def site_by_site(function: _Function) -> _Function:
    """Make a function of designs and scenarios take the designs of each site on their own."""

    @functools.wraps(function)
    def of_all(designs: pd.DataFrame, *more: Any, **named: Any) -> pd.DataFrame:
        if not terms_differ(designs):
            return function(designs, *more, **named)
        tables = []
        for part in by_site(designs):
            table = function(part, *more, **named)
            if SITE not in table:
                table.insert(0, SITE, part[SITE].iloc[0])
            tables.append(table)
        return pd.concat(tables, ignore_index=True)

    return cast(_Function, of_all)
