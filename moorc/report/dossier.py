"""All that a report and a workbook say of one design."""

from collections.abc import Iterator

from moorc.appraisal.appraise import Scenarios, appraise
from moorc.campaign.folder import RunFolder
from moorc.campaign.results import Results
from moorc.report.advice import Advice
from moorc.report.caveats import Caveats
from moorc.report.comparison import Comparison
from moorc.report.datasheets.sheets import data_sheets
from moorc.report.design_basis import DesignBasis
from moorc.report.entries import Entry, Section, of_result, section
from moorc.report.plotted_design import PlottedDesign
from moorc.version import __version__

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
_OF_THE_SCENARIO = ("npv", "irr", "payback_years", "discounted_payback_years", "lcoe_per_MWh")


class Dossier:
    def __init__(self, results: Results, scenarios: Scenarios, design: str | None) -> None:
        self.results, self.comparison = results, Comparison(results, scenarios, design)
        self.plotted = PlottedDesign(results, self.comparison.choice["design"])
        self.process, self.advice = self.plotted.process, Advice(self.comparison)
        self.caveats = Caveats(self.advice, self.plotted.plant)
        self.basis = DesignBasis(results.study, self.plotted, self.comparison.scenario)
        self.data_sheets = data_sheets(self.process)

    @property
    def versions(self) -> dict[str, str]:
        """Of what made the run."""
        folder = self.results.folder
        return RunFolder(folder).manifest().versions if folder else {"moorc": __version__}

    @property
    def key_figures(self) -> list[Section]:
        row = self.comparison.choice
        plant = (
            of_result(name, row.get(name), words=words) for name, words in _OF_THE_PLANT.items()
        )
        return [section("Performance", plant), section("Economics", self._economics())]

    def _economics(self) -> Iterator[Entry]:
        comparison, scenario = self.comparison, self.comparison.scenario
        for name in _OF_THE_PRICE:
            yield of_result(name, comparison.choice.get(name), comparison.currency)
        measures = appraise(self.advice.table, scenario).iloc[0]
        for name in _OF_THE_SCENARIO:
            found = of_result(name, measures[name], scenario.currency or comparison.currency)
            is_never = name.endswith("payback_years") and found.values == (None,)
            yield found._replace(unit="", values=("never",)) if is_never else found
