"""All that a report and a workbook say of one design."""

import datetime
import functools
from collections.abc import Iterator

from moorc.analysis.designs import at_its_site
from moorc.analysis.explanation import explain
from moorc.appraisal.appraise import Scenarios, appraise
from moorc.appraisal.scenario import is_financed
from moorc.appraisal.valuation import OF_FINANCING
from moorc.campaign.results import Results, one_run
from moorc.campaign.run_folder.folder import RunFolder
from moorc.campaign.run_folder.manifest import todays_versions
from moorc.operation.results import OFF
from moorc.plant.warning_records import read_cell
from moorc.process.process import Process
from moorc.report.datasheets.sheets import data_sheets, peaks_of
from moorc.report.display.entries import Entry, Section, of_result, section
from moorc.report.selection.comparison import Comparison
from moorc.report.selection.plotted_design import PlottedDesign
from moorc.report.text.advice import Advice
from moorc.report.text.bounds import costs_of_limits
from moorc.report.text.caveats import Caveats
from moorc.report.text.design_basis import DesignBasis

_MOST_LIMITS = 5
_OF_THE_PLANT = {
    "net_power_kW": "",
    "gross_power_kW": "",
    "heat_input_kW": "Heat into the cycle",
    "heat_sold_kW": "",
    "source_outlet_temperature_C": "",
    "thermal_efficiency": "Net thermal efficiency",
    "exergy_efficiency": "",
    "yearly_energy_MWh": "",
}
_OF_THE_PRICE = ("investment", "investment_low", "investment_high", "sic_per_kW")
_OF_THE_SCENARIO = (
    "npv",
    "irr",
    "payback_years",
    "discounted_payback_years",
    "break_even_price_per_MWh",
)


class Dossier:
    def __init__(self, results: Results, scenarios: Scenarios, design: str | None) -> None:
        results = at_its_site(one_run(results, "A report or a workbook"), design, scenarios)
        self.results, self.comparison = results, Comparison(results, scenarios, design)
        self.plotted = PlottedDesign(results, self.comparison.choice["design"])
        self.advice, self.date = Advice(self.comparison), datetime.date.today().isoformat()
        plant, row, running, peaks = self.plotted.plant, self.plotted.row, None, None
        if year := self.advice.year:
            running = year.hours[year.hours["limit"] != OFF]
            peaks = peaks_of(plant.settings, row, running)
        self.process = Process(plant, row["fluid"], peaks)
        self.data_sheets = data_sheets(
            self.process, read_cell(row.get("serious_warnings")), running
        )
        self.basis = DesignBasis(results.study, self.plotted, self.comparison.scenario)
        self.caveats = Caveats(self.advice, plant, self.basis.given)

    @property
    def versions(self) -> dict[str, str]:
        """The versions of the software that made the run."""
        folder = self.results.folder
        return RunFolder(folder).manifest().versions if folder else todays_versions()

    @functools.cached_property
    def costs_of_limits(self) -> list[str]:
        comparison, scenario = self.comparison, self.comparison.scenario
        table = explain(self.results, comparison.choice["design"], scenario=scenario)
        currency = comparison.currency
        return list(costs_of_limits(table[:_MOST_LIMITS], currency, scenario.currency or currency))

    @property
    def key_figures(self) -> list[Section]:
        row = self.comparison.choice
        plant = (
            of_result(name, row.get(name), words=words) for name, words in _OF_THE_PLANT.items()
        )
        return [
            section("Performance", plant),
            section(f"Economics {self.comparison.in_its_scenario}", self._economics()),
        ]

    def _economics(self) -> Iterator[Entry]:
        comparison, scenario = self.comparison, self.comparison.scenario
        for name in _OF_THE_PRICE:
            yield of_result(name, comparison.choice.get(name), comparison.currency)
        measures = appraise(self.advice.table, scenario).iloc[0]
        for name in (*_OF_THE_SCENARIO, *(OF_FINANCING if is_financed(scenario) else ())):
            found = of_result(name, measures[name], scenario.currency or comparison.currency)
            is_never = name.endswith("payback_years") and found.values == (None,)
            yield found._replace(unit="", values=("never",)) if is_never else found
