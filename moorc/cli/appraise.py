"""`moorc appraise`."""

import enum
import logging
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moorc.cli.options import ScenarioAssignments, ScenarioFile, changes
from moorc.errors import TooManyError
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
    CASH_FLOWS = "cash-flows"
    COMPROMISE = "compromise"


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
            help="Only this design. For risk, tornado and cash flows the default is the least regretted."
        ),
    ] = None,
    samples: Annotated[int, typer.Option(help="Monte Carlo draws, for risk.")] = 10_000,
    seed: Annotated[int, typer.Option(help="Of those draws.")] = 1,
    out: Annotated[
        Path | None, typer.Option(help="Write the table to a .csv, .xlsx or .json file.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Write the table as JSON to standard output.")
    ] = False,
    assignments: ScenarioAssignments = None,
) -> None:
    """Find which design pays, in one economic scenario or in many."""
    from moorc.appraisal import appraise as economics
    from moorc.appraisal import ranking, risk
    from moorc.appraisal.designs import APPRAISED, load_designs, read_run
    from moorc.appraisal.scenario_files import MOST_SCENARIOS, load_scenarios
    from moorc.appraisal.wording import NO_CANDIDATES_NOTE, NOMINAL_RISK, lacks_candidates
    from moorc.cli import appraisal_tables
    from moorc.spreadsheets import writing

    if out:
        writing.check_table_output(out, designs, scenarios)
    needs_few_columns = designs.is_dir() and not (out or as_json)  # as the terminal does
    table = read_run(designs, APPRAISED) if needs_few_columns else load_designs(designs)
    study = _study_of(designs)
    most = (
        min(MOST_SCENARIOS, risk.most_scenarios(samples)) if show == Shown.RISK else MOST_SCENARIOS
    )
    try:
        chosen = load_scenarios(scenarios, study.get("scenario"), changes(assignments), most=most)
    except TooManyError as error:
        why = f" Samples × scenarios may be {risk.MOST_DRAWS:,}. Give fewer of either."
        raise TooManyError(f"{error}{why if most < MOST_SCENARIOS else ''}") from None
    chosen = economics.listed(chosen, table)
    if lacks_candidates(study, table, chosen):
        logger.warning(NO_CANDIDATES_NOTE)
    if designs.is_dir() and is_of_the_first_format(designs):
        _tell_corrections(designs, design, chosen)
    rivals = table
    if design:
        table = economics.named(table, design)
    elif show in (Shown.RISK, Shown.TORNADO, Shown.CASH_FLOWS):
        table = ranking.regrets(table, chosen).head(1)[list(dict.fromkeys([*table, "design"]))]

    if out:
        writing.check_rows(out, _rows_of(show, len(table), chosen))

    is_nominal = any("investment_factor" not in (each.uncertainty or {}) for each in chosen)
    if show == Shown.RISK and is_nominal and "investment_low" not in table:
        logger.info(NOMINAL_RISK)

    makers = {
        Shown.BEST: lambda: ranking.best_designs(table, chosen, by),
        Shown.REGRET: lambda: ranking.regrets(rivals, chosen),
        Shown.RISK: lambda: risk.simulate(table, chosen, samples, seed),
        Shown.TORNADO: lambda: risk.tornado(table, chosen),
        Shown.CASH_FLOWS: lambda: economics.cash_flows(table, chosen),
        Shown.COMPROMISE: lambda: ranking.compromise(table),
    }
    result = makers[Shown.BEST if show == Shown.ALL else show]()

    if design:  # without the others, nothing would be forgone
        result = result[result["design"] == design]
        result = result.drop(columns="npv_forgone_by_lowest_sic", errors="ignore")

    def parts() -> Iterable[Any]:
        return economics.appraisals(table, chosen) if show == Shown.ALL else [result]

    if out:
        writing.write_table(out, parts())
    if as_json:
        writing.write_json(sys.stdout.buffer, parts())
    else:
        appraisal_tables.print_verdict(show, result, table, chosen, by)


def _tell_corrections(run: Path, design: str | None, scenarios: "list[Scenario]") -> None:
    """Warn if this release finds other results for a design. Only one is checked: the model is slow to load."""
    from moorc.analysis.designs import case_of, row_of
    from moorc.campaign.run_folder.reading import open_run

    results = open_run(run)
    case_of(results, row_of(results, design, scenarios))


def _rows_of(show: Shown, designs: int, scenarios: "list[Scenario]") -> int:
    """The most that a table can have, known before it is made."""
    from moorc.appraisal.scenario import CORE

    rows = {
        Shown.ALL: designs * len(scenarios),
        Shown.REGRET: designs,
        Shown.TORNADO: sum(len({*CORE, *(each.uncertainty or ())}) + 1 for each in scenarios),
        Shown.CASH_FLOWS: sum(each.lifetime_years + 1 for each in scenarios),
    }
    return rows.get(show, len(scenarios))


def _study_of(designs: Path) -> dict[str, Any]:
    from moorc.appraisal.ranking import holds_highest_npv

    study = study_as_run(designs) if designs.is_dir() else {}
    objectives = find(study, ("optimise", "objectives"))
    if find(study, ("optimise", "candidates")):
        return study
    if isinstance(objectives, list) and not holds_highest_npv(objectives, "year" in study):
        logger.warning(
            "A front of %s need not hold the design of highest NPV.", " and ".join(objectives)
        )
    return study
