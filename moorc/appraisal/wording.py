"""A scenario's prices and terms in words, to stand beside an NPV."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from moorc.appraisal.figures import HOURS_IN_A_YEAR, POWER, POWER_LOST_UNSOLD, Output, figures_of
from moorc.appraisal.scenario import SCULPTED, Scenario, depreciation_shares, given_number, uses
from moorc.files.documents import find
from moorc.units.numerals import figure

CUBIC_METRE = ("m³", 1.0)
# A column that shows each, and its words.
OF_OPTIONAL_PARTS = {
    "recuperator_area_m2": "recuperated",
    "loop_flow_kg_s": "loop",
    "dump_cooler_fan_power_kW": "dump cooler",
}
_POINT_OF_A_SWEEP = re.compile(r"-p\d+-c?\d+$")


def layout_words(design: Any) -> str:
    layout = str(design["layout"]).replace("_", "-")
    layout = layout.replace("dual-pressure-parallel", "parallel dual-pressure")
    return f"recuperated {layout}" if (design.get("recuperator_area_m2") or 0) > 0 else layout


def part_words(designs: pd.DataFrame) -> pd.Series:
    """Name each design's optional parts that not all designs have, each after a comma."""
    words = pd.Series("", designs.index)
    for column, name in OF_OPTIONAL_PARTS.items():
        if column in designs and not (has_it := designs[column] > 0).all():
            words = words.mask(has_it, words + f", {name}")
    return words


def design_words(design: Any) -> str:
    """Return a design's name, with its layout if the name has only the number of a point of the sweep."""
    name, layout = str(design["design"]), design.get("layout")
    if not isinstance(layout, str) or not _POINT_OF_A_SWEEP.search(name):
        return name
    return name if layout.replace("_", "-") in name else f"{name} ({layout_words(design)})"


def _has(designs: pd.DataFrame, column: str) -> bool:
    return column in designs and bool((designs[column] > 0).any())


def hours_words(scenario: Scenario, designs: pd.DataFrame, hours: str = "hours") -> str:
    output = Output.of(designs)
    words = f"{scenario.hours_per_year:,.0f} {hours} a year"
    if output.is_yearly:
        words = "every hour of the year as rated"
    return f"{words}, a declining source" if output.ages else words


def further_terms(scenario: Scenario, currency: str) -> Iterator[str]:
    """All else that moves an NPV, where the scenario has it."""
    money = scenario.currency or currency
    also = (
        " (by which the price rises too)" if given_number(scenario, "price_growth") is None else ""
    )
    shares = {
        "subsidy_fraction": "a subsidy of {} of the investment",
        "tax_rate": "tax of {} on profit",
        "tax_credit_fraction": "a tax credit of {} of the investment",
        "inflation": f"inflation of {{}} a year{also}",
        "insurance_fraction": "insurance of {} of the investment a year",
        "price_growth": "a price that changes by {} a year",
        "maintenance_growth": "maintenance that changes by {} a year",
        "degradation": "{} less output each year",
        "salvage_fraction": "a final value of {} of the investment",
    }
    if scenario.subsidy:
        yield f"a subsidy of {scenario.subsidy:,.0f} {money}".strip()
    for key, words in shares.items():
        if share := given_number(scenario, key):
            yield words.format(f"{100 * share:.4g} %")
    if scenario.inflation and given_number(scenario, "price_growth") == 0:
        yield "a price that stays as it is"
    if years := scenario.construction_years:
        yield f"{years} year{'s' * (years > 1)} of construction"
    if scenario.tax_rate and depreciation_shares(scenario):
        yield (
            "five-year MACRS depreciation"
            if scenario.depreciation == "macrs_5"
            else "its own depreciation"
        )
    if scenario.investment_factor != 1:
        yield f"an investment of {100 * scenario.investment_factor:.4g} % of the estimate"
    if scenario.co2_price_per_t:
        yield (
            f"CO2 at {scenario.co2_price_per_t:,.4g} {money}/t, earned on {scenario.co2_t_per_MWh:.3g} t/MWh "
            f"and paid on the fluid's leaks of {100 * scenario.leak_fraction:.3g} % a year"
        )


def financing_words(scenario: Scenario, measures: Mapping[Any, Any], currency: str) -> str:
    """Say what a design's loan is, and what it leaves to the equity."""
    rate = scenario.discount_rate if scenario.equity_rate is None else scenario.equity_rate
    loan = "Without debt,"
    if measures["debt"] > 0:
        counted = " with the interest during construction," * bool(scenario.construction_years)
        loan = (
            f"A debt of {measures['debt']:,.0f} {currency},{counted} {_interest_words(scenario)}, "
            f"is covered {measures['min_dscr']:.2f} times in its leanest year. Then"
        )
    irr, price = measures["equity_irr"], measures["ppa_price_per_MWh"]
    if pd.isna(irr) and measures["debt"] > 0 and measures["equity_npv"] > 0:
        return f"{loan} no equity is needed."
    earned = "has no rate of return" if pd.isna(irr) else f"earns {100 * irr:.1f} %"
    needed = (
        ""
        if pd.isna(price)
        else f"; for {100 * rate:.4g} % it needs {price_words(price, scenario, currency)}"
    )
    return f"{loan} the equity {earned}{needed}."


def loan_words(scenario: Scenario) -> str:
    share = "" if scenario.debt_fraction is None else f" of {100 * scenario.debt_fraction:.4g} %"
    if scenario.debt_repayment == SCULPTED:
        share = f"{share.replace('of', 'of at most')} that is sculpted to a cover of {scenario.target_dscr:g},"
    return f"a loan{share} {_interest_words(scenario)}"


def _interest_words(scenario: Scenario) -> str:
    years = min(scenario.debt_years, scenario.lifetime_years)
    return f"at {100 * scenario.debt_rate:.4g} % over {years} years"


def price_words(price: float, scenario: Scenario, currency: str) -> str:
    """A price that grows is a lower figure than a contract's fixed one, so the words say how it grows."""
    words, growth = f"{figure(price)} {currency}/MWh", scenario.price_growth
    if growth and scenario.construction_years:
        first = figure(price * (1 + growth) ** scenario.construction_years)
        words += f" today ({first} in the first year of operation)"
    return words + (f", changing by {100 * growth:+.4g} % a year" if growth else "")


def _unsold_words(scenario: Scenario, designs: pd.DataFrame) -> str:
    output = Output.of(designs)
    hours = HOURS_IN_A_YEAR if output.is_yearly else scenario.hours_per_year
    figures = figures_of(designs)[0]
    stands = figures[:, POWER_LOST_UNSOLD] == figures[:, POWER]
    is_unsold = scenario.heat_hours_per_year is not None and scenario.heat_hours_per_year < hours
    return (
        "; in the others, a plant without a dump cooler stands still"
        if is_unsold and stands.any()
        else ""
    )


def further_prices(
    scenario: Scenario,
    designs: pd.DataFrame,
    currency: str,
    volume: tuple[str, float] = CUBIC_METRE,
) -> Iterator[str]:
    """Yield the prices of heat and water in words, where they enter the designs' NPV or might be thought to.

    `volume` is the unit by which water is priced, and how many m³ that is.
    """
    money = scenario.currency or currency

    def price(key: str) -> str:
        return f"{getattr(scenario, key):,.6g} {money}".strip()

    if uses(scenario, "heat_price_per_MWh"):
        yield f"heat bought at {price('heat_price_per_MWh')}/MWh"
    if _has(designs, "heat_sold_kW") or _has(designs, "heat_sale_duty_kW"):
        hours = scenario.heat_hours_per_year
        if hours and not _has(designs, "heat_sale_duty_kW") and not Output.of(designs).is_yearly:
            hours = min(hours, scenario.hours_per_year)
        when = (
            "" if hours is None else f" ({hours:,.0f} h a year{_unsold_words(scenario, designs)})"
        )
        yield f"heat sold at {price('heat_sale_price_per_MWh')}/MWh{when}"
    elif uses(scenario, "heat_sale_price_per_MWh"):
        yield "no heat sold"
    if _has(designs, "water_use_m3_h"):
        yield f"water at {scenario.water_price_per_m3 * volume[1]:,.4g} {money}/{volume[0]}"


def lacks_candidates(
    study: Mapping[str, Any], designs: pd.DataFrame, scenarios: list[Scenario]
) -> bool:
    """Whether a run, whose study this is as it is stored, may lack the best designs at these prices."""
    if find(study, ("optimise", "candidates")) or not study:
        return False
    prices = {
        "heat_price_per_MWh": "heat_input_kW",
        "heat_sale_price_per_MWh": "heat_sold_kW",
        "water_price_per_m3": "water_use_m3_h",
    }
    own, aims = study.get("scenario", {}), find(study, ("optimise", "objectives")) or ()
    return len(designs) > 1 and any(
        _has(designs, column) and getattr(scenario, key) != (own.get(key) if "npv" in aims else 0)
        for key, column in prices.items()
        for scenario in scenarios
    )


NO_CANDIDATES_NOTE = (
    "This run has no candidates, so at these prices of heat or water a better design may exist. "
    "Run its study again with --set optimise.candidates=true."
)
NOMINAL_RISK = (
    "The investment is drawn from −25 to +40 %, the nominal class of an estimate. Real prices scatter "
    "more widely: give investment_low and investment_high, or a distribution of investment_factor."
)
HOURS_NOTE = (
    "These designs have their yearly energy, so hours_per_year counts for nothing. "
    "operation.availability allows for stops."
)
