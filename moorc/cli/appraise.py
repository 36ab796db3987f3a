"""`moorc appraise`."""

import enum
import logging
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moorc.cli.options import ScenarioAssignments, ScenarioFile, Where, scenarios_over, selection
from moorc.errors import InputError, TooManyError
from moorc.files.documents import find
from moorc.files.run_folder import is_of_the_first_format, study_as_run

if TYPE_CHECKING:
    from moorc.appraisal.scenario import Scenario

logger = logging.getLogger(__name__)


class Shown(enum.StrEnum):
    ALL = "all"
    BEST = "best"
    REGRET = "regret"
    RISK = "risk"
    TORNADO = "tornado"
    DRIVERS = "drivers"
    CASH_FLOWS = "cash-flows"
    COMPROMISE = "compromise"


_WITH_WHOLE_DESIGNS = (Shown.ALL, Shown.BEST, Shown.REGRET, Shown.COMPROMISE)


def appraise(
    designs: Annotated[Path, typer.Argument(help="A run folder, or a table of designs.")],
    scenarios: ScenarioFile = None,
    show: Annotated[
        Shown, typer.Option(help="Which table. `all` has every design in every scenario.")
    ] = Shown.ALL,
    by: Annotated[str, typer.Option(help="The measure by which a design is best, as irr.")] = "npv",
    design: Annotated[
        str | None,
        typer.Option(
            help="Only this design. Default for risk, tornado, drivers and cash flows: the least regretted."
        ),
    ] = None,
    samples: Annotated[int, typer.Option(help="Monte Carlo draws, for risk and drivers.")] = 10_000,
    seed: Annotated[int, typer.Option(help="Of those draws.")] = 1,
    out: Annotated[
        Path | None, typer.Option(help="Write the table to a .csv, .xlsx or .json file.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Write the table as JSON to standard output.")
    ] = False,
    objectives: Annotated[
        list[str] | None,
        typer.Option(
            "--objective",
            help="Of a compromise, as npv, or as COLUMN=lower. May be repeated. Default: the study's.",
        ),
    ] = None,
    weights: Annotated[
        list[float] | None, typer.Option("--weight", help="One for each objective, in their order.")
    ] = None,
    methods: Annotated[
        list[str] | None,
        typer.Option("--method", help="knee, topsis or linmap. Default: knee and topsis."),
    ] = None,
    where: Where = None,
    assignments: ScenarioAssignments = None,
) -> None:
    """Find which design pays, in one economic scenario or in many."""
    from moorc.appraisal import appraise as economics
    from moorc.appraisal import drivers, ranking, risk
    from moorc.appraisal.conditions import first_of_each_condition, is_selected
    from moorc.appraisal.scenario_files import MOST_SCENARIOS
    from moorc.appraisal.site_terms import SITE, terms_differ
    from moorc.appraisal.wording import NO_CANDIDATES_NOTE, NOMINAL_RISK, lacks_candidates
    from moorc.campaign.design_tables import PartlyRead
    from moorc.cli import appraisal_tables
    from moorc.spreadsheets import writing

    if out:
        writing.check_table_output(out, designs, scenarios)
    if (objectives or weights or methods) and show != Shown.COMPROMISE:
        raise InputError("--objective, --weight and --method need --show compromise.")
    study = study_as_run(designs) if designs.is_dir() else {}
    if show == Shown.COMPROMISE:
        objectives = _with_own_senses(objectives or find(study, ("optimise", "objectives")), study)
    named = [*selection(where), *(each.partition("=")[0] for each in objectives or ())]
    read = PartlyRead(designs, named)
    table = read.designs
    if where:
        table = table[is_selected(table, selection(where))].reset_index(drop=True)
    if show != Shown.COMPROMISE:
        _warn_of_other_aims(study)
    most = (
        min(MOST_SCENARIOS, risk.most_scenarios(samples)) if show == Shown.RISK else MOST_SCENARIOS
    )
    try:
        chosen = scenarios_over(study, scenarios, assignments, most=most)
    except TooManyError as error:
        why = f" Samples × scenarios may be {risk.MOST_DRAWS:,}. Give fewer of either."
        raise TooManyError(f"{error}{why if most < MOST_SCENARIOS else ''}") from None
    if not terms_differ(table):
        chosen = economics.listed(chosen, table)
    if lacks_candidates(study, table, chosen):
        logger.warning(NO_CANDIDATES_NOTE)
    if designs.is_dir() and is_of_the_first_format(designs):
        _tell_corrections(designs, design, chosen)
    rivals = table
    if design:
        table = economics.named(table, design)
    elif show in (Shown.RISK, Shown.TORNADO, Shown.DRIVERS, Shown.CASH_FLOWS):
        least_regretted = first_of_each_condition(ranking.regrets(table, chosen))
        table = least_regretted[list(dict.fromkeys([*table, "design"]))]

    if terms_differ(rivals) and not terms_differ(table):  # it has become one site's
        rivals = rivals[rivals[SITE] == table[SITE].iloc[0]]
        chosen = economics.listed(chosen, table)
    if out:
        writing.check_rows(out, _rows_of(show, table, chosen))

    is_nominal = any("investment_factor" not in (each.uncertainty or {}) for each in chosen)
    if show in (Shown.RISK, Shown.DRIVERS) and is_nominal and "investment_low" not in table:
        logger.info(NOMINAL_RISK)

    makers = {
        Shown.BEST: lambda: ranking.best_designs(table, chosen, by),
        Shown.REGRET: lambda: ranking.regrets(rivals, chosen),
        Shown.RISK: lambda: risk.simulate(table, chosen, samples, seed),
        Shown.TORNADO: lambda: drivers.tornado(table, chosen),
        Shown.DRIVERS: lambda: drivers.drivers(table, chosen, by, samples, seed),
        Shown.CASH_FLOWS: lambda: economics.cash_flows(table, chosen),
        Shown.COMPROMISE: lambda: _compromise(
            table,
            objectives,
            weights,
            methods,
            chosen[0],
        ),
    }
    result = makers[Shown.BEST if show == Shown.ALL else show]()

    if design:  # without the others, nothing would be forgone
        result = result[result["design"] == design]
        result = result.drop(columns="npv_forgone_by_lowest_sic", errors="ignore")

    def parts() -> Iterable[Any]:
        found = economics.appraisals(table, chosen) if show == Shown.ALL else [result]
        return read.with_all_columns(found) if show in _WITH_WHOLE_DESIGNS else found

    if out:
        writing.write_table(out, parts())
    if as_json:
        writing.write_json(sys.stdout.buffer, parts())
    else:
        appraisal_tables.print_verdict(show, result, table, chosen, by)


def _compromise(
    table: Any,
    objectives: Any,
    weights: list[float] | None,
    methods: list[str] | None,
    scenario: "Scenario",
) -> Any:
    from moorc.analysis.compromise import USUAL_METHODS, compromise

    senses = dict(each.partition("=")[::2] for each in objectives or ())
    return compromise(table, senses, weights or None, methods or USUAL_METHODS, scenario=scenario)


def _with_own_senses(objectives: list[str] | None, study: dict[str, Any]) -> list[str]:
    """Say of the user's own results whether they are better lower or higher."""
    models = (model for plugin in study.get("plugins", ()) for model in plugin["models"])
    senses = {
        each["name"]: f"{each['name']}={each['better']}" for each in models if "better" in each
    }
    return [senses.get(name, name) for name in objectives or ()]


def _tell_corrections(run: Path, design: str | None, scenarios: "list[Scenario]") -> None:
    """Warn if this release finds other results for a design. Only one is checked: the model is slow to load."""
    from moorc.analysis.designs import case_of, row_of
    from moorc.appraisal.ranking import regrets
    from moorc.campaign.run_folder.reading import open_run

    results = open_run(run)
    case_of(results, row_of(results, design or regrets(results.designs, scenarios)["design"][0]))


def _rows_of(show: Shown, designs: Any, scenarios: "list[Scenario]") -> int:
    """The most that a table can have, known before it is made."""
    from moorc.appraisal.conditions import conditions_of
    from moorc.appraisal.scenario import CORE

    if show == Shown.REGRET:
        return len(designs)
    for_each = {
        Shown.TORNADO: sum(len({*CORE, *(each.uncertainty or ())}) + 1 for each in scenarios),
        Shown.CASH_FLOWS: sum(
            each.construction_years + each.lifetime_years + 1 for each in scenarios
        ),
    }
    is_one_of_each = show in (Shown.BEST, Shown.COMPROMISE)
    count = conditions_of(designs).nunique() if is_one_of_each else len(designs)
    return int(count * for_each.get(show, len(scenarios)))


def _warn_of_other_aims(study: dict[str, Any]) -> None:
    from moorc.appraisal.ranking import holds_highest_npv

    objectives = find(study, ("optimise", "objectives"))
    is_in_doubt = isinstance(objectives, list) and not find(study, ("optimise", "candidates"))
    if is_in_doubt and not holds_highest_npv(objectives, "year" in study):
        logger.warning(
            "A front of %s need not hold the design of highest NPV.", " and ".join(objectives)
        )
