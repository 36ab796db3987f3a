"""Columns and keys in words, with their units, for people who have not read the glossary."""

import math
import re
from typing import Any, NamedTuple

from moorc.appraisal.wording import layout_words
from moorc.report import display_units
from moorc.report.display_units import Quantity
from moorc.study import units
from moorc.study.units import Unit

_UNITS = sorted(
    (
        each
        for each in vars(units).values()
        if isinstance(each, Unit) and each.suffix and each.symbol
    ),
    key=lambda unit: -len(unit.suffix),
)
_SYMBOLS = {
    "degC": "°C",
    "deg": "°",
    "m2": "m²",
    "kg/m2s": "kg/m²s",
    "W/m2": "W/m²",
    "Nm3/h": "Nm³/h",
    "kg/m^2/s": "kg/m²s",
    "W/m^2/K": "W/m²K",
    "W/m/K": "W/mK",
    "m^2*K/W": "m²K/W",
}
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
    "co2_price_per_t": ("Value of CO₂ avoided", "¤/t", 1.0),
    "co2_t_per_MWh": ("CO₂ avoided", "t/MWh", 1.0),
    "depreciation_years": ("Depreciation", "years", 1.0),
    "degradation": ("Degradation", "%/year", 100.0),
    "exchange_rate": ("Exchange rate", "", 1.0),
    "hours_per_year": ("Operation", "h/year", 1.0),
    "lifetime_years": ("Lifetime", "years", 1.0),
    "maintenance_fraction": ("Maintenance", "%/year", 100.0),
    "investment_factor": ("Investment", "% of the estimate", 100.0),
}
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


# A number or a range in a warning, with its unit as warnings write it.
_IN_A_WARNING = re.compile(
    r"(?<![\w.])(?:(?P<low>-?[\d.]+) to )?(?P<value>-?[\d.]+(?:e[-+]?\d+)?)(?P<more> and above)? "
    r"(?P<unit>degC|°C|K|barg?|kPa|kg/m2s|W/m2|kg/s|m\^?2|m)(?![\w/^])"
)


class Label(NamedTuple):
    words: str
    quantity: Quantity
    scale: float = 1.0  # from the column's values to the quantity's metric unit

    @property
    def unit(self) -> str:
        return self.quantity.unit

    def __str__(self) -> str:
        return f"{self.words} ({self.unit or '–'})"

    def shown(self, value: Any) -> Any:
        """From the column's values to its unit."""
        return self.quantity.shown(value * self.scale)

    def amount(self, value: float, digits: int = 3) -> str:
        return amount(value * self.scale, self.quantity, digits)


def amount(value: float, quantity: Quantity, digits: int = 3) -> str:
    return f"{figure(quantity.shown(value), digits)} {quantity.unit}".strip()


def label_of(name: str, currency: str = "", symbol: str = "") -> Label:
    """Of a column; or of a study's key, whose unit has that symbol."""
    name = re.sub(r"^(cycle|scenario)\.", "", name).replace(".", "_")
    if name == "water_price_per_m3":
        return Label("Water price", display_units.water_price(currency))
    if name in _SPECIAL:
        words, unit, scale = _SPECIAL[name]
        return Label(words, Quantity(unit.replace("¤", currency)), scale)
    if name.endswith("_cost"):
        return Label(in_words(name), Quantity(f"k{currency}"), 1e-3)
    if not symbol and (
        known := next((each for each in _UNITS if name.endswith(each.suffix)), None)
    ):
        name, symbol = name.removesuffix(known.suffix), known.symbol
    if not symbol and (name.endswith(_SHARES) or "_relative_" in name):
        return Label(in_words(name), display_units.PER_CENT, 100.0)
    return Label(in_words(name), _quantity(name, symbol))


def _quantity(name: str, symbol: str) -> Quantity:
    unit = _SYMBOLS.get(symbol, symbol.replace("^2", "²").replace("^3", "³"))
    if unit in ("kW", "MWh") and re.search(r"(heat|heat_[a-z]+|duty)$", name):
        return display_units.HEAT if unit == "kW" else display_units.YEARLY_HEAT
    if unit == "bar" and name.endswith("margin"):
        return display_units.PRESSURE_DIFFERENCE
    return display_units.BY_METRIC_UNIT.get(unit, Quantity(unit))


def warning_in_words(text: str) -> str:
    """A stored warning, in the units that are shown."""

    def converted(found: re.Match[str]) -> str:
        quantity = _quantity("", found["unit"])
        ends = [figure(quantity.shown(float(each))) for each in found.group("low", "value") if each]
        return f"{' to '.join(ends)}{found['more'] or ''} {quantity.unit}"

    return _IN_A_WARNING.sub(converted, text.replace("_", " "))


def cycle_words(design: Any) -> str:
    share, fluid = design.get("mass_fraction"), design["fluid"]
    if share is not None and math.isfinite(share) and fluid.split(" ")[0].count("/") == 1:
        fluid = f"{fluid.split(' ')[0]} ({figure(100 * share)} % of the first by mass)"
    return f"{layout_words(design)} cycle on {fluid}"


def in_words(name: str) -> str:
    words = re.sub(r"\bu\b", "U", re.sub(r"[\[\]_ ]+", " ", name).strip()).replace("co2", "CO₂")
    return words[:1].upper() + words[1:]


def figure(value: float, digits: int = 3) -> str:
    """To so many significant digits, but with every digit before the point."""
    text = f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"
    return re.sub("^-", "−", text)


def money(value: float, currency: str) -> str:
    """To the three digits that an estimate can bear."""
    if abs(value) >= 999_500:
        return f"{figure(value / 1e6)} million {currency}"
    return f"{figure(float(f'{value:.3g}'))} {currency}"


def listed(parts: list[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))
