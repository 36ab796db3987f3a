"""The recommendation, in plain words."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from moorc.analysis.designs import case_of, is_sound_today
from moorc.analysis.rating import built_design
from moorc.analysis.year import year_of
from moorc.appraisal.ranking import NONE_IS_SOUND, is_sound, regrets
from moorc.appraisal.scenario import Scenario, has_debt, is_financed
from moorc.appraisal.wording import (
    financing_words,
    further_prices,
    further_terms,
    hours_words,
    loan_words,
    price_words,
)
from moorc.plant.warning_records import read_cell, warning_in_words
from moorc.report.display.labels import cycle_words, money, sentence
from moorc.report.selection.comparison import Comparison
from moorc.report.text.site import hardware_words, site_words, unsold_heat_words
from moorc.report.text.year import year_words
from moorc.units import priced_volume
from moorc.units.numerals import figure


def terms_words(scenario: Scenario, currency: str, designs: pd.DataFrame) -> str:
    price = f"{figure(scenario.electricity_price_per_MWh)} {scenario.currency or currency}/MWh"
    if scenario.yearly_prices_per_MWh:
        price = "its yearly prices"
    prices = further_prices(scenario, designs, currency, priced_volume())
    further = ", ".join([*further_terms(scenario, currency), *prices])
    return (
        f"{price}, "
        f"{hours_words(scenario, designs)}, {scenario.lifetime_years} years and a "
        f"discount rate of {figure(100 * scenario.discount_rate)} %"
    ) + (f", with {further}" if further else "")


class Advice:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.design = comparison, comparison.choice
        self.table = pd.DataFrame([comparison.choice])
        self.case = case_of(comparison.results, comparison.choice)
        self.year = None
        if self.case.series:
            built = built_design(comparison.results, self.design["design"], {}, comparison.scenario)
            self.year = year_of(built._replace(row=self.design))
        self.regrets = regrets(comparison.rivals, comparison.scenarios)
        self.own = self.regrets[self.regrets["design"] == self.design["design"]].iloc[0]
        self.losses = int((comparison.in_each_scenario["npv"] < 0).sum())
        self.pays = self.losses < len(comparison.scenarios)

    def money(self, value: float) -> str:
        return money(value, self.comparison.currency)

    @property
    def headline(self) -> str:
        words = f"{cycle_words(self.design)}, design {self.design['design']}"
        if not self.comparison.is_recommended:
            return f"Chosen: a {words}." + (
                "" if self.pays else " Its net present value is negative."
            )
        if not is_sound(self.table)[0]:
            return f"{NONE_IS_SOUND} For comparison only, this is the best of them by its NPV: a {words}."
        if not is_sound_today(self.case, self.design):
            return (
                f"The stored run's best design, a {words}, has a serious warning by today's model. "
                "Run the study again for a recommendation."
            )
        if self.pays:
            place = (
                f" at {self.comparison.condition.name}" if self.comparison.has_conditions else ""
            )
            return f"Recommended{place}: a {words}."
        if (self.regrets["worst_npv"] < 0).all() and len(self.comparison.scenarios) > 1:
            return (
                "No design has a positive net present value in every scenario. "
                f"The least regretted, a {words}, has one in none."
            )
        return f"No design has a positive net present value. The nearest to paying is a {words}."

    def reasons(self) -> Iterator[str]:
        comparison, design = self.comparison, self.design
        yield (
            f"It gives {figure(design['net_power_kW'])} kW net for an investment of about "
            f"{self.money(design['investment'])}, or {self.money(design['sic_per_kW'])} for each kW."
        )
        if comparison.is_recommended and (serious := read_cell(design.get("serious_warnings"))):
            yield f"What stands against it: {'; '.join(map(warning_in_words, serious))}."
        yield from self._of_its_worth()
        settings = self.case.settings
        yield from hardware_words(settings, design)
        yield from site_words(settings, design)
        yield from unsold_heat_words(settings, design, comparison.scenario)
        yield from year_words(settings, design, self.year)

    def terms_of(self, scenario: Scenario) -> str:
        words = terms_words(scenario, self.comparison.currency, self.table)
        words += "" if scenario.tax_rate else "; before tax"
        return words + (f"; {loan_words(scenario)}" if has_debt(scenario) else "")

    def _of_its_worth(self) -> Iterator[str]:
        comparison, design, scenarios = self.comparison, self.design, self.comparison.scenarios
        rivals = f"{len(comparison.rivals):,} design{'s' if len(comparison.rivals) > 1 else ''}"
        if (sound := is_sound(comparison.rivals)).any() and not sound.all():
            rivals = (
                f"{sound.sum():,} design{'s' if sound.sum() > 1 else ''} without a serious warning"
            )
        if comparison.results.internal.left_out:  # so those that were read are no count
            rivals = "all designs"
        if comparison.has_conditions:
            rivals += " in its condition"
        if len(scenarios) > 1:
            if comparison.is_recommended:
                yield f"Of {rivals}, it is the compromise that falls least short of any scenario's best design."
            worth = comparison.in_each_scenario["npv"].to_numpy() / [
                each.exchange_rate or 1 for each in scenarios
            ]
            low, high = (
                f"{self.money(worth[row])} in the scenario “{scenarios[row].name}”"
                for row in (np.argmin(worth), np.argmax(worth))
            )
            yield (
                f"Its net present value (NPV) ranges from {low} to {high}. In none of the "
                f"{len(scenarios):,} scenarios is it more than {self.money(self.own['max_regret'])} "
                "short of the best design's."
            )
            return
        (found,) = comparison.in_each_scenario.to_dict("records")
        currency = scenarios[0].currency or comparison.currency
        price = found["break_even_price_per_MWh"]
        even = (
            "gives no energy"
            if pd.isna(price)
            else f"breaks even at {price_words(price, scenarios[0], currency)}"
        )
        rank = (
            "the highest"
            if self.own["max_regret"] <= 0
            else f"{self.money(self.own['max_regret'])} below the highest"
        )
        yield (
            f"{sentence(comparison.in_its_scenario)}, at {terms_words(scenarios[0], currency, self.table)}, "
            "its net present value (NPV) is "
            f"{money(found['npv'], currency)}, {rank} of {rivals}. "
            f"{_payback_words(found)} It {even}."
        )
        if is_financed(scenarios[0]):
            yield financing_words(scenarios[0], found, currency)
        least = self.regrets.iloc[0]
        if comparison.is_recommended and least["design"] != design["design"]:
            yield (
                f"The least loss is that of {least['design']}, which gives {figure(least['net_power_kW'])} kW."
            )


def _payback_words(measures: Mapping[Any, Any]) -> str:
    """A plant may return its investment, and still earn less than the discount rate."""
    years, rate = measures["payback_years"], measures["irr"]
    if pd.isna(years):
        return "It does not return its investment in its life."
    earned = "" if pd.isna(rate) else f" of {figure(100 * rate, 2)} %"
    if measures["npv"] < 0:
        return (
            f"Without interest it would return its investment in {years:.1f} years, "
            f"but its rate of return{earned} is below the discount rate."
        )
    return f"It pays back in {years:.1f} years" + (
        f", at a rate of return{earned}." if earned else "."
    )
