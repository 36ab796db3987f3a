"""Several runs as one, in which the keys that their studies differ in count as swept."""

import collections
import copy
import dataclasses
import functools
import logging
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from moorc.appraisal.conditions import CONDITION
from moorc.appraisal.currencies import currency_of
from moorc.campaign.results import Background, Results
from moorc.campaign.run_folder.folder import RunFolder
from moorc.campaign.run_folder.given_keys import stated_keys
from moorc.campaign.sweep_points import columns_of_point
from moorc.errors import InputError
from moorc.study.expansion import Case
from moorc.study.schema.settings import value_of
from moorc.units.quantities import Value

logger = logging.getLogger(__name__)

_OF_NO_PLANT = ("name", "plugins", "fluids", "screening.", "scenario.", "optimise.", "cycle.layout")
# Format 1 may not have noted which keys were given, and which are defaults that follow from others.
_OF_THE_SITE = ("basis", "source", "sink.", "cost.model", "cost.fixed", "cost.factor", "year.")


def merged(runs: list[Results]) -> Results:
    """The first run gives the name, the scenario and the objectives."""
    if len(runs) < 2:
        if not runs:
            raise InputError("There is no run to open. Name one.")
        return runs[0]
    names, swept = _names([run.folder or Path() for run in runs]), _swept_keys(runs)
    counts = collections.Counter(name for run in runs for name in run.cases["case"])
    cases, tables = list[Case](), collections.defaultdict(list)
    for name, run in zip(names, runs, strict=True):
        prefix = f"{name}/" if max(counts.values()) > 1 else ""
        own = [
            dataclasses.replace(
                case,
                name=prefix + case.name,
                plain_name=case.plain_name and prefix + case.plain_name,
                swept=swept,
            )
            for case in run.study.internal.cases
        ]
        cases += own
        points = pd.DataFrame(map(columns_of_point, own), [case.name for case in own])
        tables["cases"].append(run.cases.assign(run=name, case=prefix + run.cases["case"]))
        for kind, designs in (("front", run.front), ("candidates", run.candidates)):
            if len(designs):
                tables[kind].append(_placed(designs, name, prefix, points))
        if run.study.scenario != runs[0].study.scenario:
            logger.warning("The scenario of %s differs. That of %s counts for all.", name, names[0])
    if not tables["front"]:
        raise InputError(f"{', '.join(names)}: have no designs. moorc status says why.")
    study = copy.copy(runs[0].study)
    study.internal = copy.copy(study.internal)
    study.internal.cases = cases
    joined = {kind: pd.concat(each, ignore_index=True).copy() for kind, each in tables.items()}
    currency_of(joined["front"])  # which refuses several
    internal = Background(
        functools.partial(_stored, runs),
        is_repriced=any(run.internal.is_repriced for run in runs),
        runs=tuple(
            dataclasses.replace(run, internal=run.internal._replace(name=name))
            for run, name in zip(runs, names, strict=True)
        ),
    )
    return Results(study, folder=None, internal=internal, **joined)


def _names(folders: list[Path]) -> list[str]:
    places = [folder.resolve() for folder in folders]
    for folder, place in zip(folders, places, strict=True):
        if places.count(place) > 1:
            raise InputError(f"{folder}: is named twice. Name each run once.")
    short = [place.name for place in places]
    return short if len(set(short)) == len(short) else [each.as_posix() for each in folders]


def _swept_keys(runs: list[Results]) -> tuple[str, ...]:
    """Return the keys that some run sweeps; and those that some run gives, and another has otherwise."""
    keys = dict.fromkeys(key for run in runs for key in run.study.internal.swept)
    for key in dict.fromkeys(key for run in runs for key in _given(run)):
        values = [value_of(run.study.internal.points[0], key) for run in runs]
        is_open = any(
            each is None or (isinstance(each, Value) and each.is_range) for each in values
        )
        # A variable of the cycle is the search's to choose, in whichever bounds.
        is_searched = key.startswith("cycle.") and is_open and key != "cycle.net_power"
        if any(each != values[0] for each in values) and not is_searched:
            keys[key] = None
    return tuple(keys)


def _given(run: Results) -> Iterator[str]:
    assert run.folder
    given = RunFolder(run.folder).manifest().given
    if given is None:
        given = [key for key in stated_keys(run.study) if key.startswith(_OF_THE_SITE)]
    return (key for key in ("basis", *given) if not key.startswith(_OF_NO_PLANT))


def _placed(designs: pd.DataFrame, run: str, prefix: str, points: pd.DataFrame) -> pd.DataFrame:
    """Return a run's designs with its name, and with the columns of the points of all runs."""
    designs = designs.drop(columns=CONDITION, errors="ignore").copy()
    designs = designs.assign(
        run=run, design=prefix + designs["design"], case=prefix + designs["case"]
    )
    return designs.assign(
        **{name: designs["case"].map(points[name]) for name in points if name not in designs}
    )


def _stored(runs: list[Results], digest: str) -> tuple[str, str] | None:
    return next(filter(None, (run.internal.stored(digest) for run in runs)), None)
