"""The report: one HTML file that holds all it needs."""

import base64
import functools
import os
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from moorc.analysis.designs import case_of, designs_of
from moorc.analysis.sites import rank_sites
from moorc.analysis.year import PlantYear
from moorc.appraisal.appraise import Scenarios, as_scenarios
from moorc.appraisal.scenario import Scenario
from moorc.campaign.results import Results
from moorc.errors import InputError
from moorc.files.outputs import check_output, write_output
from moorc.report.display import stream_table
from moorc.report.display.pictures import picture, picture_of
from moorc.report.dossier import Dossier
from moorc.report.flowsheet.sheet import sheet_of
from moorc.report.html import tables
from moorc.report.html.chart import chart_data, shown_designs
from moorc.report.html.live import controls, live_data
from moorc.report.html.sites import sites_page
from moorc.report.plots import breakdowns, diagrams, economics, operation, sweeps
from moorc.report.plots.economics import can_compare_prices, prices
from moorc.report.plots.fronts import fronts
from moorc.report.plots.heat_path import heat_path
from moorc.report.plots.supply import draw_supply
from moorc.report.selection.comparison import Comparison
from moorc.report.text import design_basis
from moorc.report.text.advice import terms_words
from moorc.report.text.year import YEAR_NOTE, year_totals
from moorc.study.study import has_sites
from moorc.units import is_us
from moorc.units.numerals import figure

_ASSETS = Path(__file__).with_name("assets")


def write_report(
    results: Results,
    path: str | os.PathLike[str],
    scenarios: Scenarios = None,
    *,
    design: str | None = None,
) -> str:
    """Write a run's report as one HTML file. That of several sites has their ranking and their supply curve.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        path: The file. moorc replaces only one that it has written itself.
        scenarios: One `Scenario` or a list; by default the study's own. Among several, the least regretted
            design is recommended, and the first is charted.
        design: The design that the report is about, in place of the recommended one.

    Returns:
        The recommendation, in a sentence.

    Example:
        >>> "Isobutane" in moorc.write_report(moorc.open_run("run"), "report.html", design="Isobutane")
        True
    """
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: must end in .html.")
    check_output(Path(path))
    if has_sites(results.study) and not design:
        return _write_sites(results, Path(path), as_scenarios(scenarios))
    dossier = Dossier(results, scenarios, design)
    results, comparison, advice = dossier.results, dossier.comparison, dossier.advice
    makers = (
        tables.ranking,
        tables.by_condition,
        tables.scenarios,
        tables.own_warnings,
        tables.warnings,
        tables.without_front,
    )
    listed: dict[str, Any] = {make.__name__: make(comparison) for make in makers}
    named = {comparison.choice["design"]}.union(*(each.designs for each in listed.values() if each))
    designs = shown_designs(comparison, named)
    page = _rendered(
        "page.html",
        results,
        dossier=dossier,
        advice=advice,
        comparison=comparison,
        terms=terms_words(comparison.scenario, comparison.currency, comparison.front),
        legend=design_basis.LEGEND if dossier.basis.is_recorded else design_basis.NOT_RECORDED,
        year=year_totals(advice.year) if advice.year else None,
        year_note=YEAR_NOTE,
        stream_notes=[stream_table.NOTE, *stream_table.notes_on(dossier.process)],
        tables=listed
        | {"streams": tables.streams(dossier), "equipment": tables.equipment(dossier)},
        pictures=_pictures(comparison, advice.year),
        flowsheet=base64.b64encode(picture_of(sheet_of(dossier.plotted), "svg")).decode(),
        shown=len(designs),
        first_scenarios=tables.first_scenarios(listed["scenarios"]),
        live=live_data(comparison, designs),
        controls=controls(comparison),
        data=chart_data(comparison, designs, dossier.process),
        library=Markup(get_plotlyjs()),
    )
    write_output(Path(path), page)
    return " ".join([advice.headline, *advice.reasons()])


def _write_sites(results: Results, path: Path, scenarios: list[Scenario]) -> str:
    designs_of(results)  # which refuses a run without any
    ranking = rank_sites(results, scenarios[0])
    fields = sites_page(results, ranking, scenarios)
    curve = picture(functools.partial(draw_supply, ranking), size=(9.5, 4.4), dpi=150)
    pictures = {"supply": base64.b64encode(curve).decode()}
    write_output(path, _rendered("sites.html", results, pictures=pictures, **fields))
    return " ".join([fields["headline"], *fields["reasons"]])


def _rendered(template: str, results: Results, **fields: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["figure"] = lambda value: value if isinstance(value, str) else figure(value)
    return environment.get_template(template).render(
        name=results.study.name,
        study=results.study.to_toml(),
        paper="letter" if is_us() else "A4",
        **fields,
    )


def _pictures(comparison: Comparison, year: PlantYear | None) -> dict[str, str]:
    results, design, scenario = comparison.results, comparison.choice["design"], comparison.scenario
    plots: dict[str, Any] = {
        "fronts": functools.partial(fronts, results, scenario=scenario),
        "cycle": functools.partial(diagrams.temperature_entropy, results, design),
        "evaporator": functools.partial(diagrams.temperature_heat, results, design),
        "costs": functools.partial(breakdowns.costs, results, design),
        "exergy": functools.partial(breakdowns.exergy, results, design),
        "npv": functools.partial(economics.npv, results, comparison.scenarios),
        "cash_flow": functools.partial(economics.cash_flow, results, design, scenario=scenario),
        "tornado": functools.partial(economics.tornado, results, design, scenario=scenario),
    }
    settings = case_of(results, comparison.choice).settings
    if can_compare_prices(settings.cost):
        plots["prices"] = functools.partial(prices, results, design)
    if settings.parts & {
        "loop",
        "cooling",
        "sold_heat",
        "liquid_exchanger",
    }:
        plots["heat_path"] = functools.partial(heat_path, results, design)
        plots["condenser"] = functools.partial(
            diagrams.temperature_heat, results, design, exchanger="condenser"
        )
    if year:
        plots["duration"] = functools.partial(operation.draw_duration, year)
    if year and operation.has_dates(year):
        plots["year"] = functools.partial(operation.draw_year, year)
        plots["months"] = functools.partial(operation.draw_months, year)
    if comparison.swept_conditions:
        plots["map"] = functools.partial(sweeps.best_fluid, results, scenario=scenario)
    return {
        name: base64.b64encode(picture(draw, size=(7.6, 4.2), dpi=130)).decode()
        for name, draw in plots.items()
    }
