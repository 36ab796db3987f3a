"""Options that several commands share."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moorc.files.documents import read_assignment

if TYPE_CHECKING:
    from moorc.appraisal.scenario import Scenario
    from moorc.campaign.results import Results
    from moorc.study.study import Study

Assignments = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help='Set a key anew, as "source.temperature=150 degC". May be repeated.',
    ),
]
ScenarioAssignments = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help='Set a key of the scenario anew, as "electricity_price_per_MWh=120". May be repeated.',
    ),
]
Design = Annotated[
    str | None,
    typer.Option(
        help="A design from front.csv; or a fluid or case, for its best. Default: the best of all"
    ),
]
ScenarioFile = Annotated[
    Path | None, typer.Option(help="TOML, CSV or xlsx. Default: the study's scenario.")
]
Where = Annotated[
    list[str] | None,
    typer.Option(
        metavar="COLUMN=VALUE",
        help='Only these designs, as "source_temperature_C=150" or "fluid=[R245fa, Isobutane]".',
    ),
]


def _show_in(context: typer.Context, system: str) -> str:
    """Show results in this system of units for as long as the command runs."""
    if system != "metric" and not context.resilient_parsing:
        from moorc.units import display_units

        context.with_resource(display_units(system))
    return system


Units = Annotated[
    str,
    typer.Option(
        "--units",
        envvar="MOORC_UNITS",
        callback=_show_in,
        help="Of what people read: metric, or us for US customary. Stored results stay metric.",
    ),
]


def _trust(context: typer.Context, is_given: bool) -> bool:
    if is_given and not context.resilient_parsing:
        from moorc.plugins.trust import trusting

        context.with_resource(trusting())
    return is_given


Trust = Annotated[
    bool,
    typer.Option(
        "--trust",
        callback=_trust,
        help="Let a run folder's plug-ins run, which are Python code. Read them in its study.toml first.",
    ),
]


def changes(assignments: list[str] | None) -> dict[str, Any]:
    return dict(map(read_assignment, assignments or []))


def selection(where: list[str] | None) -> dict[str, Any]:
    """A site's name is text, even where it looks like a number: 1.10 is not 1.1."""
    found = changes(where)
    for key, _, text in (map(str.strip, each.partition("=")) for each in where or ()):
        if key == "site" and not re.search("[\"']", text):
            found[key] = (
                [each.strip() for each in text[1:-1].split(",")]
                if isinstance(found[key], list)
                else text
            )
    return found


def load_study(path: Path, assignments: list[str] | None) -> "Study":
    from moorc.study.study import load
    from moorc.study.year_files import from_here

    return load(path, from_here(changes(assignments)))


def open_part(runs: Path | list[Path], where: list[str] | None) -> "Results":
    """Every design that `--where` selects."""
    from moorc.campaign.run_folder.parts import open_rows
    from moorc.campaign.run_folder.reading import open_run

    if isinstance(runs, Path) or len(runs) == 1:
        return open_rows(runs if isinstance(runs, Path) else runs[0], selection(where))
    results = open_run(runs)
    return results.where(**selection(where)) if where else results


def open_for_a_design(
    run: Path,
    where: list[str] | None,
    design: str | None,
    path: Path | None = None,
    assignments: list[str] | None = None,
) -> "tuple[Results, list[Scenario]]":
    """Return enough designs to choose one, and to show it among the others; and the scenarios."""
    from moorc.appraisal.thinning import rows_that_count
    from moorc.campaign.run_folder.parts import open_rows

    chosen: list[Scenario] = []

    def choose(study: "Study", designs: Any) -> Any:
        chosen.extend(scenarios_of(study, path, assignments))
        return rows_that_count(designs, chosen, design)

    results = open_rows(run, selection(where), choose)
    return results, chosen or scenarios_of(results, path, assignments)


def scenarios_of(
    source: "Results | Study", path: Path | None, assignments: list[str] | None
) -> "list[Scenario]":
    """Return the scenarios of a file, or else the study's; `--set` changes their keys."""
    from moorc.study.study import Study, has_sites

    study = source if isinstance(source, Study) else source.study
    is_of_sites = has_sites(study) or (not isinstance(source, Study) and source.internal.portfolio)
    base = None if is_of_sites else study.scenario.model_dump(mode="json", exclude_none=True)
    return _scenarios_on(base, path, assignments)


def scenarios_over(
    study: dict[str, Any], path: Path | None, assignments: list[str] | None, **options: Any
) -> "list[Scenario]":
    """Likewise, from a stored study's tables."""
    from moorc.appraisal.scenario import stored_scenario

    base = None if study.get("sites") else stored_scenario(study.get("scenario", {}))
    return _scenarios_on(base, path, assignments, **options)


def _scenarios_on(
    base: dict[str, Any] | None, path: Path | None, assignments: list[str] | None, **options: Any
) -> "list[Scenario]":
    """Sites have no `base`, since their designs carry their own terms."""
    from moorc.appraisal.scenario_files import load_scenarios

    return load_scenarios(path, base, changes(assignments), needs_price=base is not None, **options)
