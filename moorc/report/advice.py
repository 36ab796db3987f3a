"""The recommendation and its caveats, in plain words."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from moorc.appraisal.appraise import HEAT_PRICES, appraise, npv_of
from moorc.appraisal.investment_band import NOMINAL_CLASS, bands_of
from moorc.appraisal.plausibility import scenario_doubts
from moorc.appraisal.ranking import holds_highest_npv, regrets
from moorc.appraisal.risk import simulate
from moorc.appraisal.rough import is_rough, rough_words
from moorc.appraisal.scenario import Scenario, uses
from moorc.appraisal.wording import NOMINAL_ACCURACY, OTHER_PRICES_NOTE, further_prices, hours_words
from moorc.campaign.designs import case_of
from moorc.campaign.folder import RunFolder
from moorc.campaign.rating import built_design
from moorc.campaign.year import year_of
from moorc.cycles.records import EXHAUST
from moorc.plant.model import Model
from moorc.plant.warning_texts import split
from moorc.report.bounds import bound_words
from moorc.report.comparison import Comparison
from moorc.report.cost_words import how_to_count_them, left_out
from moorc.report.fluid_words import fluid_caveats
from moorc.report.labels import figure, label_of, listed, money
from moorc.report.site import cooling_water_caveats, hardware_words, site_words
from moorc.report.year_words import year_caveats, year_words
from moorc.study.plausibility import doubts_of
from moorc.study.schema import PRACTICE, TEXTBOOK_NOTE
from moorc.study.units import CELSIUS

_CLOSE = 0.15  # of the investment: the price of one large component can be wrong by so much
_WORTH_RECOVERING = 40  # K
_SHARES_OF_OTHERS = ["assembly_cost", "installation_cost"]
_WET = 0.995  # an exhaust's vapour fraction, below which drops matter


def cycle_words(design: Any) -> str:
    layout = design["layout"].replace("_parallel", " (parallel)").replace("_", "-")
    recuperated = "recuperated " if design.get("recuperator_area_m2", 0) > 0 else ""
    share = design.get("mass_fraction")
    fluid = design["fluid"]
    if pd.notna(share) and fluid.split(" ")[0].count("/") == 1:
        fluid = f"{fluid.split(' ')[0]} ({figure(100 * share)} % of the first by mass)"
    return f"{recuperated}{layout} cycle on {fluid}"


def terms_words(scenario: Scenario, currency: str, designs: pd.DataFrame) -> str:
    price = f"{figure(scenario.electricity_price_per_MWh)} {scenario.currency or currency}/MWh"
    if scenario.yearly_prices_per_MWh:
        price = "its yearly prices"
    further = ", ".join(further_prices(scenario, designs, currency))
    return (
        f"{price}, "
        f"{hours_words(scenario, designs)}, {scenario.lifetime_years} years and a "
        f"discount rate of {figure(100 * scenario.discount_rate)} %"
    ) + (f", with {further}" if further else "")


class Advice:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison, self._design = comparison, comparison.choice
        self._table = pd.DataFrame([comparison.choice])
        self._case = case_of(comparison.results, comparison.choice)
        self.year = None
        if self._case.series:
            self.year = year_of(built_design(comparison.results, self._design["design"], {}))
        self._regrets = regrets(comparison.rivals, comparison.scenarios)
        self._own = self._regrets[self._regrets["design"] == self._design["design"]].iloc[0]
        self._losses = sum(npv_of(self._table, each)[0] < 0 for each in comparison.scenarios)
        self.pays = self._losses < len(comparison.scenarios)

    def _money(self, value: float) -> str:
        return money(value, self._comparison.currency)

    @property
    def headline(self) -> str:
        words = f"{cycle_words(self._design)}, design {self._design['design']}"
        if not self._comparison.is_recommended:
            return f"Chosen: a {words}." if self.pays else f"Chosen: a {words}. It does not pay."
        if self.pays:
            return f"Recommended: a {words}."
        if (self._regrets["worst_npv"] < 0).all() and len(self._comparison.scenarios) > 1:
            return (
                f"No design pays in every scenario. The least regretted, a {words}, pays in none."
            )
        return f"No design pays. The least loss is that of a {words}."

    def reasons(self) -> Iterator[str]:
        comparison, design, scenarios = self._comparison, self._design, self._comparison.scenarios
        yield (
            f"It gives {figure(design['net_power_kW'])} kW net for an investment of about "
            f"{self._money(design['investment'])}, or {self._money(design['sic_per_kW'])} for each kW."
        )
        settings = self._case.settings
        yield from hardware_words(settings, design)
        yield from site_words(settings, design)
        yield from year_words(settings, design, self.year)
        rivals = f"{len(comparison.rivals):,} design{'s' if len(comparison.rivals) > 1 else ''}"
        if comparison.conditions:
            rivals += " in its condition"
        if len(scenarios) > 1:
            if comparison.is_recommended:
                yield f"It is the safest of {rivals}."
            yield (
                f"In none of the {len(scenarios):,} scenarios is its net present value (NPV) more than "
                f"{self._money(self._own['max_regret'])} short of the best. That NPV is "
                f"{self._money(self._own['mean_npv'])} on average, "
                f"and {self._money(self._own['worst_npv'])} at worst."
            )
            if any(uses(each, key) for each in scenarios for key in HEAT_PRICES):
                yield "The table of scenarios names each one's prices of heat."
            return
        (found,), currency = (
            appraise(self._table, scenarios).to_dict("records"),
            comparison.currency,
        )
        currency, years = scenarios[0].currency or currency, found["payback_years"]
        price = found["break_even_price_per_MWh"]
        even = (
            "gives no energy"
            if pd.isna(price)
            else f"breaks even at {figure(price)} {currency}/MWh"
        )
        rank = (
            "the highest"
            if self._own["max_regret"] <= 0
            else f"{self._money(self._own['max_regret'])} below the highest"
        )
        yield (
            f"At {terms_words(scenarios[0], currency, self._table)}, its net present value (NPV) is "
            f"{money(found['npv'], currency)}, {rank} of {rivals}. It "
            f"{'never pays back' if pd.isna(years) else f'pays back in {years:.1f} years'}, and {even}."
        )

    def caveats(self) -> Iterator[str]:
        for warning in split(self._design.get("serious_warnings")):
            yield f"Serious: {_warning_words(self._design, warning)}"
        if self._case.settings.basis != PRACTICE:
            yield TEXTBOOK_NOTE
        yield from self._of_unusual_inputs()
        yield from self._of_the_run()
        yield from self._of_money()
        yield from fluid_caveats(self._case.settings, self._design, self._comparison.rivals)
        yield from self._of_the_design()
        fixed = [name.replace("_", " ") for name in self._case.settings.cost.fixed or {}]
        added = f" It has the study's sums for {listed(fixed)}." if fixed else ""
        lacking, mend = (
            listed(list(left_out(self._case.settings))),
            how_to_count_them(self._case.settings),
        )
        yield f"The estimate leaves out {lacking}. {mend}{added}"
        yield from year_caveats(self._case, self.year, self._comparison.scenarios)

    def _of_unusual_inputs(self) -> Iterator[str]:
        doubts = doubts_of(self._case.settings)
        for scenario in self._comparison.scenarios:
            doubts = scenario_doubts(scenario, self._comparison.currency) | doubts
        yield from (f"Check this input: {doubt}" for doubt in doubts.values())

    def _of_the_run(self) -> Iterator[str]:
        comparison, statuses = self._comparison, self._comparison.results.cases["status"]
        if missing := (~statuses.isin(["done", "infeasible"])).sum():
            yield f"{missing:,} of {len(statuses):,} cases failed or have not run. They may do better."
        rough_cases = comparison.front["case"][is_rough(comparison.front)].nunique()
        if is_rough(self._table).iloc[0]:
            yield "This design is from a rough front, so a better one of its kind may exist."
        folder = comparison.results.folder
        if rough_cases and folder and not RunFolder(folder).manifest().finished:
            yield "The run stopped in the middle of a race, so fronts are rough. The same command resumes it."
        elif rough_cases:
            yield rough_words(rough_cases, comparison.front["case"].nunique())
        if whole := comparison.results.internal.unfiltered:
            yield f"Only a chosen part of the run's {len(whole.front):,} designs is compared."
        if comparison.conditions:
            yield (
                f"The study sweeps conditions that may not be yours to choose. This design has "
                f"{comparison.describe(self._design, comparison.conditions)}; the best for each other "
                "condition is listed below."
            )

    def _accuracy(self) -> str:
        scenario, scenarios = self._comparison.scenario, self._comparison.scenarios
        currency, investment = (
            scenario.currency or self._comparison.currency,
            self._design["investment"],
        )
        (band,) = bands_of(self._table, np.array([investment]))
        least, most = band or (min(NOMINAL_CLASS), max(NOMINAL_CLASS))
        factors = scenario.investment_factor * np.array([most, least])
        extremes = (scenario.model_copy(update={"investment_factor": each}) for each in factors)
        low, high = (money(npv_of(self._table, each)[0], currency) for each in extremes)
        keys = (key for key in scenario.uncertainty or {} if key != "investment_factor")
        uncertain = [f"the {label_of(key).words.lower()}" for key in keys]
        if self._case.settings.uncertainty:
            uncertain.append("the source")
        chance = 100 * simulate(self._table, scenario)["chance_of_loss"][0]
        which = f" in the scenario “{scenario.name}”" if len(scenarios) > 1 else ""
        opening = f"{NOMINAL_ACCURACY} The nominal range"
        if band:
            opening = (
                f"Four real prices in five would lie between {self._money(least * investment)} and "
                f"{self._money(most * investment)}; further quotes narrow that. It"
            )
        if not band:  # a chance from that range would be too small
            return f"{opening} puts the NPV between {low} and {high}{which}."
        return (
            f"{opening} puts the NPV between {low} and {high}{which}. If nothing but "
            f"{listed(['the investment', *uncertain])} is uncertain, the chance of a loss is "
            f"{'under 1' if chance < 1 else round(chance)} %."
        )

    def _of_money(self) -> Iterator[str]:
        scenarios = self._comparison.scenarios
        yield self._accuracy()
        if self._design.get("heat_sold_kW", 0) > 0 and not any(
            uses(each, "heat_sale_price_per_MWh") for each in scenarios
        ):
            yield "The heat that is sold earns nothing here. Give heat_sale_price_per_MWh in the scenario."
        if self._design.get("heat_sold_kW", 0) > 0:
            yield "Its NPV counts all income from heat. Compare it with selling that heat without this plant."
            if scenarios != [self._comparison.results.study.scenario]:
                yield OTHER_PRICES_NOTE
        if self.pays and self._losses:
            yield f"It loses money in {self._losses:,} of the {len(scenarios):,} scenarios."
        others = self._regrets[self._regrets["fluid"] != self._design["fluid"]]
        behind = self._own["mean_npv"] - others.groupby("fluid")["mean_npv"].max().nlargest(3)
        if len(close := behind[behind.abs() < _CLOSE * self._design["investment"]]):
            yield (
                f"The choice of fluid is close. The best NPV with {listed(list(close.index), 'or')} is within "
                f"{self._money(close.abs().max())} of this one, which is less than the estimate can tell apart."
                + self._deciding_cost(others[others["fluid"] == close.index[0]])
            )

    def _deciding_cost(self, rivals: pd.DataFrame) -> str:
        rival = rivals.loc[rivals["mean_npv"].idxmax()]
        gaps = {
            name: rival[name] - self._design[name]
            for name in rivals.filter(regex="_cost$").columns.difference(_SHARES_OF_OTHERS)
            if pd.notna(rival[name] - self._design[name])
        }
        if not gaps:
            return ""
        name = max(gaps, key=lambda each: abs(gaps[each]))
        part = name.removesuffix("_cost").replace("_", " ")
        return (
            f" The price of {rival['design']} differs most in the {part}: "
            f"{self._money(rival[name])} against {self._money(self._design[name])}. Ask for quotes of both."
        )

    def _of_the_design(self) -> Iterator[str]:
        case = self._case
        if not holds_highest_npv(case.settings.optimise.objectives, bool(case.settings.year)):
            aims = listed(
                [label_of(name).words.lower() for name in case.settings.optimise.objectives]
            )
            yield f"The search aimed at {aims}, so it may have missed the design of highest NPV."
        model = Model(case)
        point = model.points_of(self._design)
        if bounds := list(bound_words(model, self._design)):
            yield f"At an end of their range, or on a limit: {'; '.join(bounds)}."
        if self._design["condensation_pressure_bar"] < 1.013:
            yield "The condenser runs below atmospheric pressure, so air can leak in."
        outcome = model.evaluate(point).outcome
        quality, exhaust = outcome["expansion_quality"][0], outcome.state(EXHAUST)["temperature"][0]
        if quality < _WET and self._design.get("expander") in ("radial", "axial"):
            yield (
                f"The vapour gets {figure(100 * (1 - quality), 2)} % wet in the turbine. "
                "Ask its maker for a guarantee against erosion."
            )
        yield from cooling_water_caveats(case.settings, self._design)
        spare = CELSIUS.from_si(exhaust) - self._design["condensation_temperature_C"]
        was_tried = any(
            each.settings.recuperator and each.fluid == case.fluid
            for each in self._comparison.results.study.internal.cases
        )
        if spare > _WORTH_RECOVERING and not was_tried:
            yield f"The exhaust is {spare:.0f} K above condensation. Try a [recuperator] in the study."
        yield from _minor_warnings(self._design)


def _warning_words(design: dict[str, Any], warning: str) -> str:
    owner, _, words = warning.replace("_", " ").partition(": ")
    if "pressure rating" not in words:
        return f"{owner.capitalize() if owner.islower() else owner}: {words}."
    has_plates = pd.notna(design.get(f"{owner}_plate_count"))
    mend = f'Try {owner}.type = "shell_and_tube"' if has_plates else "Ask for a quote"
    rating, bracket, value = words.partition(" (")
    return f"The {owner} is {rating} that its price assumes{bracket}{value}. {mend}."


def _minor_warnings(design: dict[str, Any]) -> Iterator[str]:
    """The two common kinds are told once, for all the components that they touch."""
    priced, correlated = dict[str, None](), dict[str, None]()
    for warning in split(design["warnings"]):
        owner, _, words = warning.replace("_", " ").partition(": ")
        if warning in split(design.get("serious_warnings")):
            continue
        if "cost curve" in words:
            priced[owner] = None
        elif " outside " in words:
            correlated[owner] = None
        else:
            yield _warning_words(design, warning)
    if correlated:
        yield f"Correlations for the {listed(list(correlated))} are used outside their tested range."
    if priced:
        yield f"Prices are extrapolated to other sizes for the {listed(list(priced))}. Ask for quotes."
