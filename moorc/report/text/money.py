"""What a design's estimate counts and leaves out, and how far its money can be trusted."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from moorc.appraisal.appraise import npv_of
from moorc.appraisal.figures import YEARLY_ENERGY, YEARLY_HEAT
from moorc.appraisal.investment_band import NOMINAL_CLASS, bands_of
from moorc.appraisal.ranking import eligible
from moorc.appraisal.risk import simulate
from moorc.appraisal.scenario import uses
from moorc.appraisal.wording import NO_CANDIDATES_NOTE, lacks_candidates
from moorc.process.equipment import FAN, PUMP, Item
from moorc.process.process import Process
from moorc.report.display.entries import Note
from moorc.report.display.labels import label_of, listed, money
from moorc.report.text.advice import Advice
from moorc.study.components import component_of, has_a_steam_turbine, parts_of
from moorc.study.schema.costs import COMPONENTS, MODULE, NO_CURVE
from moorc.study.schema.settings import Settings

# Each with the word by which a study's fixed sum is taken to cover it.
_OF_NO_ESTIMATE = {
    "well": "wells",
    "land": "land",
    "pipe": "long pipes",
    "grid": "a line to a distant grid",
    "interest": "interest during construction",
    "tax": "taxes on the purchase",
}
_OF_THE_SITE = (
    "ducts and pipework",
    "the fluid's charge",
    "the electrical connection",
    "fire protection",
)
# What the lines of an estimate are, where their names do not say.
_LINES = {
    "assembly": "The module's pipes, valves, receiver and labour",
    "package": "The module's frame, controls and tests; the maker's engineering and margin",
    "module": "The maker's package, as quoted",
    "installation": "Freight, foundations and erection",
    "heat_capture": "A gas's ducts, bypass and stack; or a liquid's pipework",
    "liquid_capture": "The pipework of the liquid sources beside a gas",
    "dump_cooler_fan": "The fans of the dump cooler",
    "loop": "The loop's pipes, tanks and filling",
    "cooling_water": "Its pipes; and an intake or a tower, if none is described",
    "fluid_charge": "The first filling of working fluid",
    "electrical_connection": "Switchgear, transformer and cables",
    "fire_protection": "For a flammable fluid",
    "project": "Engineering, permits, buildings, commissioning and contingency",
    "motors": "Of all pumps and fans",
}


def line_words(process: Process, component: str) -> str:
    """What a line of the estimate covers: in words, or by the tags of its equipment."""
    if component in (process.plant.settings.cost.fixed or {}):
        return "A sum that was given"
    tags = [
        each.tag for each in process.equipment.values() if _component(process, each) == component
    ]
    return _LINES.get(component) or ", ".join(tags)


def _component(process: Process, item: Item) -> str:
    if item.letter in (PUMP, FAN) and item.key not in process.plant.machines:
        return component_of(item.key, "fan" if item.letter == FAN else "pump")
    return process.table_of(item)


def left_out(settings: Settings) -> Iterator[str]:
    """What is not in the investment."""
    cost = settings.cost
    for name in COMPONENTS:
        if (component := getattr(cost, name)) and component.curve == NO_CURVE:
            yield f"the {name.replace('_', ' ')}"
    if cost.scope == MODULE:
        yield from ("cooling outside the module", "installation", "engineering and buildings")
    if not cost.is_market or cost.scope == MODULE:
        yield from _OF_THE_SITE
    if has_a_steam_turbine(settings):
        yield "water treatment and blowdown"
    if "sold_heat" in settings.parts:
        yield "the network that takes the heat"
    fixed = " ".join(cost.fixed or {})
    yield from (words for word, words in _OF_NO_ESTIMATE.items() if word not in fixed)


def how_to_count_them(settings: Settings) -> str:
    if settings.cost.scope == MODULE:
        return 'cost.scope = "installed" counts most of what the estimate leaves out.'
    return 'Add what the estimate leaves out under [cost], as fixed = { land = "200 kUSD" }.'


def counts_fire_protection(settings: Settings) -> bool:
    own = settings.cost.fire_protection
    return "fire_protection" in parts_of(settings) and not (own and own.curve == NO_CURVE)


_CLOSE = 0.15  # of the investment: the price of one large component can be wrong by so much
_NEXT_TO_NOTHING = 1e-9  # an appraisal refuses a design without power
_SHARES_OF_OTHERS = ["assembly_cost", "installation_cost", "project_cost"]
_NOMINAL_ACCURACY = (
    "These cost curves are nominally good to −25/+40 %, but real prices lie further off: they make "
    "small plants several times too dear, and large ones a third too cheap."
)


def money_caveats(advice: Advice) -> Iterator[Note]:
    scenarios, design = advice.comparison.scenarios, advice.design
    yield _accuracy(advice)
    if design.get("heat_sold_kW", 0) > 0:
        if not any(uses(each, "heat_sale_price_per_MWh") for each in scenarios):
            yield Note(
                "The heat that is sold earns nothing here.",
                "For an income from heat, give heat_sale_price_per_MWh in the scenario.",
            )
        else:
            yield _heat_alone(advice)
    study = advice.case.settings.written() | {
        "scenario": advice.comparison.results.study.scenario.model_dump()
    }
    if lacks_candidates(study, advice.comparison.designs, scenarios):
        yield Note(
            "At these prices of heat or water, a better design may exist.", NO_CANDIDATES_NOTE
        )
    if advice.pays and advice.losses:
        yield Note(f"It loses money in {advice.losses:,} of the {len(scenarios):,} scenarios.")
    others = eligible(advice.regrets)
    others = others[others["fluid"] != design["fluid"]]
    behind = advice.own["mean_npv"] - others.groupby("fluid")["mean_npv"].max().nlargest(3)
    if advice.pays and len(close := behind[behind.abs() < _CLOSE * design["investment"]]):
        where = (
            advice.comparison.in_its_scenario
            if len(scenarios) == 1
            else "on the average of the scenarios"
        )
        yield Note(
            f"The choice of fluid is close. The best NPV with {listed(list(close.index), 'or')} is within "
            f"{advice.money(close.abs().max())} of this one {where}, "
            "which is less than the estimate can tell apart."
            + _deciding_cost(advice, others[others["fluid"] == close.index[0]])
        )


def _heat_alone(advice: Advice) -> Note:
    """The same heat, sold straight from the source."""
    design, scenario = advice.design, advice.comparison.scenario
    row = dict.fromkeys(("net_power_kW", "investment", "heat_input_kW"), _NEXT_TO_NOTHING)
    row |= dict.fromkeys(("heat_sold_kW", "heat_sale_duty_kW"), design["heat_sold_kW"])
    if sold := design.get("yearly_heat_sold_MWh"):
        row |= dict.fromkeys((YEARLY_ENERGY, YEARLY_HEAT), _NEXT_TO_NOTHING)
        row |= dict.fromkeys(("yearly_heat_sold_MWh", "yearly_heat_sale_MWh"), sold)
    alone = npv_of(pd.DataFrame([row]), scenario.model_copy(update={"subsidy": 0.0}))[0]
    added = npv_of(advice.table, scenario)[0] - alone
    currency = scenario.currency or advice.comparison.currency
    return Note(
        f"Selling the same heat straight from the source would be worth {money(alone, currency)} "
        f"{advice.comparison.in_its_scenario}, less the price of an exchanger. "
        f"So making power {'adds' if added > 0 else 'takes away'} about "
        f"{money(abs(added), currency)}{'' if added > 0 else ', and the heat alone is the better project'}."
    )


def _accuracy(advice: Advice) -> Note:
    comparison, investment = advice.comparison, advice.design["investment"]
    scenario = comparison.scenario
    (band,) = bands_of(advice.table, np.array([investment]))
    least, most = band or (min(NOMINAL_CLASS), max(NOMINAL_CLASS))
    factors = scenario.investment_factor * np.array([most, least])
    extremes = (scenario.model_copy(update={"investment_factor": each}) for each in factors)
    currency = scenario.currency or comparison.currency
    low, high = (money(npv_of(advice.table, each)[0], currency) for each in extremes)
    effect = f"puts the NPV between {low} and {high} {comparison.in_its_scenario}."
    if not band:  # a chance of a loss from that range would be too small
        return Note(
            f"{_NOMINAL_ACCURACY} The nominal range {effect}",
            'cost.model = "market" is fitted to real prices.',
        )
    keys = (key for key in scenario.uncertainty or {} if key != "investment_factor")
    uncertain = ["the investment", *(f"the {label_of(key).words.lower()}" for key in keys)]
    if advice.case.settings.uncertainty:
        uncertain.append("the source")
    chance = 100 * simulate(advice.table, scenario)["chance_of_loss"][0]
    return Note(
        f"The real investment has an 80 % chance of lying between {advice.money(least * investment)} and "
        f"{advice.money(most * investment)}; vendors' quotes would narrow that. That range {effect} "
        f"If nothing but {listed(uncertain)} is uncertain, the chance of a loss there is "
        f"{'under 1' if chance < 1 else round(chance)} %."
    )


def _deciding_cost(advice: Advice, rivals: pd.DataFrame) -> str:
    rival, design = rivals.loc[rivals["mean_npv"].idxmax()], advice.design
    gaps = {
        name: rival[name] - design[name]
        for name in rivals.filter(regex="_cost$").columns.difference(_SHARES_OF_OTHERS)
        if pd.notna(rival[name] - design[name])
    }
    if not gaps:
        return ""
    name = max(gaps, key=lambda each: abs(gaps[each]))
    part, kind = name.removesuffix("_cost").replace("_", " "), name.replace("_cost", "_kind")
    other_kind = (
        ", which is of another kind" if kind in design and rival[kind] != design[kind] else ""
    )
    return (
        f" The best plant on {rival['fluid']}, {rival['design']}, differs most in the price of its {part}"
        f"{other_kind}: {advice.money(rival[name])} against {advice.money(design[name])}. "
        "Ask for quotes for both plants."
    )
