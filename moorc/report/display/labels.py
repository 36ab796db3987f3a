"""Columns and keys in words, with their units, for people who have not read the glossary."""

import math
import re
from typing import Any, NamedTuple

from moorc import units
from moorc.appraisal.wording import layout_words
from moorc.plant.warning_records import (
    SEPARATOR,
    read_cell,
    warning_in_words,
)
from moorc.units import Unit
from moorc.units.numerals import figure

# With "¤" for the currency.
_SPECIAL = {
    "sic_per_kW": ("Specific investment cost", "¤/kW", 1.0),
    "npv": ("Net present value", "k¤", 1e-3),
    "npv_p10": ("NPV that nine draws in ten exceed", "k¤", 1e-3),
    "capacity_factor": ("Capacity factor", "%", 100.0),
    "source_energy_share": ("Energy, by the source", "% of the stated source's", 100.0),
    "investment": ("Investment", "k¤", 1e-3),
    "investment_low": ("Investment, low end", "k¤", 1e-3),
    "investment_high": ("Investment, high end", "k¤", 1e-3),
    "irr": ("Internal rate of return", "%", 100.0),
    "payback_years": ("Simple payback", "years", 1.0),
    "discounted_payback_years": ("Discounted payback", "years", 1.0),
    "lcoe_per_MWh": ("Levelised cost of electricity", "¤/MWh", 1.0),
    "break_even_price_per_MWh": ("Break-even price", "¤/MWh", 1.0),
    "electricity_price_per_MWh": ("Electricity price", "¤/MWh", 1.0),
    "heat_price_per_MWh": ("Price of heat bought", "¤/MWh", 1.0),
    "heat_sale_price_per_MWh": ("Price of heat sold", "¤/MWh", 1.0),
    "heat_hours_per_year": ("Heat is sold", "h/year", 1.0),
    "co2_price_per_t": ("Price of CO₂", "¤/t", 1.0),
    "chance_best": ("Chance of being best", "%", 100.0),
    "gwp": ("Global warming potential", "", 1.0),
    "charge_co2_t": ("CO₂ equivalent of the charge", "t", 1.0),
    "fluid_co2_t": ("Fluid's emissions over the life", "t CO₂", 1.0),
    "net_co2_avoided_t": ("Net CO₂ avoided over the life", "t", 1.0),
    "leak_fraction": ("Leakage of the charge", "%/year", 100.0),
    "end_of_life_loss": ("Charge lost at the end", "%", 100.0),
    "co2_t_per_MWh": ("CO₂ avoided", "t/MWh", 1.0),
    "depreciation_years": ("Depreciation", "years", 1.0),
    "degradation": ("Degradation", "%/year", 100.0),
    "debt": ("Debt when operation starts", "k¤", 1e-3),
    "min_dscr": ("Least cover of the debt (DSCR)", "", 1.0),
    "equity_irr": ("Equity's rate of return", "%", 100.0),
    "equity_npv": ("Equity's net present value", "k¤", 1e-3),
    "ppa_price_per_MWh": ("Price at which the equity earns its rate", "¤/MWh", 1.0),
    "inflation": ("Inflation", "%/year", 100.0),
    "insurance_fraction": ("Insurance", "%/year", 100.0),
    "construction_years": ("Construction", "years", 1.0),
    "tax_credit_fraction": ("Tax credit", "%", 100.0),
    "subsidy_fraction": ("Subsidy", "% of the investment", 100.0),
    "subsidy": ("Subsidy as a sum", "¤", 1.0),
    "debt_fraction": ("Share of debt", "%", 100.0),
    "debt_repayment": ("Form of repayment", "", 1.0),
    "salvage_fraction": ("Final value", "%", 100.0),
    "debt_rate": ("Interest on the debt", "%", 100.0),
    "debt_years": ("Term of the debt", "years", 1.0),
    "debt_reserve_months": ("Debt reserve", "months", 1.0),
    "target_dscr": ("Cover that is aimed at", "", 1.0),
    "equity_rate": ("Return that equity asks", "%", 100.0),
    "exchange_rate": ("Exchange rate", "", 1.0),
    "hours_per_year": ("Operation", "h/year", 1.0),
    "lifetime_years": ("Lifetime", "years", 1.0),
    "maintenance_fraction": ("Maintenance", "%/year", 100.0),
    "investment_factor": ("Investment", "% of the estimate", 100.0),
}
_OF_HEAT = {units.KILOWATT: units.HEAT, units.MEGAWATT_HOUR: units.YEARLY_HEAT}
_SHARES = (
    "efficiency",
    "recovery",
    "effectiveness",
    "quality",
    "_fraction",
    "_share",
    "_rate",
    "_growth",
)


class Label(NamedTuple):
    words: str
    quantity: Unit
    scale: float = 1.0  # from the column's values to the quantity's metric unit

    @property
    def unit(self) -> str:
        return self.quantity.printed

    def __str__(self) -> str:
        return f"{self.words} ({self.unit or '–'})"

    def shown(self, value: Any) -> Any:
        """Convert the column's values to the unit that the label shows."""
        return self.quantity.shown(value * self.scale)

    def amount(self, value: float, digits: int = 3) -> str:
        return amount(value * self.scale, self.quantity, digits)


def amount(value: float, quantity: Unit, digits: int = 3) -> str:
    return f"{figure(quantity.shown(value), digits)} {quantity.printed}".strip()


def label_of(name: str, currency: str = "", unit: Unit | None = None) -> Label:
    """Return the label of a column, whose name ends in its unit; or of a study's key that has this unit."""
    name = re.sub(r"^(cycle|scenario)\.", "", name).replace(".", "_")
    if name == "water_price_per_m3":
        return Label("Water price", units.water_price(currency))
    if name in _SPECIAL:
        words, text, scale = _SPECIAL[name]
        return Label(words, Unit(text.replace("¤", currency)), scale)
    if name.endswith("_cost"):
        if name.startswith("source_") and name not in ("source_pump_cost", "source_fan_cost"):
            name = name.replace("source_", "exchanger_on_", 1)
        return Label(in_words(name), Unit(f"k{currency}"), 1e-3)
    if not (unit and unit.symbol):
        unit = units.of_heading(name)
        name = name.removesuffix(unit.suffix)
    if unit == units.NUMBER and (name.endswith(_SHARES) or "_relative_" in name):
        return Label(in_words(name), units.PERCENT, 100.0)
    is_heat = re.search(r"(heat|heat_[a-z]+|duty)$", name)
    return Label(in_words(name), _OF_HEAT.get(unit, unit) if is_heat else unit)


def cell_in_words(cell: object) -> str:
    """Return the stored warnings of a design, in the units that are shown."""
    return SEPARATOR.join(map(warning_in_words, read_cell(cell)))


def cycle_words(design: Any) -> str:
    share, fluid = design.get("mass_fraction"), design["fluid"]
    if share is not None and math.isfinite(share) and fluid.split(" ")[0].count("/") == 1:
        fluid = f"{fluid.split(' ')[0]} ({figure(100 * share)} % of the first by mass)"
    return f"{layout_words(design)} cycle on {fluid}"


def in_words(name: str) -> str:
    words = re.sub(r"\bu\b", "U", re.sub(r"[\[\]_ ]+", " ", name).strip())
    return sentence(words.replace("co2", "CO₂"))


def sentence(words: str) -> str:
    return words[:1].upper() + words[1:]


def layout_name(layout: str) -> str:
    return layout_words({"layout": layout}).replace("partial-", "partial ")


def money(value: float, currency: str) -> str:
    """Format a sum of money to the three digits that an estimate can bear."""
    if abs(value) >= 999_500:
        return f"{figure(value / 1e6)} million {currency}"
    return f"{figure(float(f'{value:.3g}'))} {currency}"


def listed(parts: list[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))
