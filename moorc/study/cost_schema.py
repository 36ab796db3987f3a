"""The keys of the cost estimate."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator

from moorc.costs.curves import curves, models
from moorc.costs.items import SCOPES
from moorc.study.keys import Positive, Table, Whole, choice, key


def _currency(given: Any) -> str:
    if not re.fullmatch("[A-Za-z]{3}", str(given)):
        raise ValueError('must be a code of three letters, such as "EUR".')
    return str(given).upper()


class Component(Table):
    """How one component is priced."""

    curve: Annotated[str, choice(curves)] | None = key(None, "Default: the cost model's.")
    material: str | None = key(None, "One that the curve lists. Default: its first.")
    material_factor: Positive | None = key(None, "In place of `material`.")
    bare_module_factor: Positive | None = key(
        None, "In place of the curve's module, material and pressure factors."
    )


class Cost(Table):
    """The cost estimate."""

    model: Annotated[str, choice(models)] = key("turton", "Which curves are used.")
    scope: Annotated[str, choice(SCOPES)] = key("total_module", "What the investment includes.")
    year: Whole | None = key(None, "Of the prices. Default: the latest whose index is known.")
    cepci: Positive | None = key(None, "The price index itself, in place of `year`.")
    currency: Annotated[str, BeforeValidator(_currency)] = key("USD", "Of all money in the study.")
    exchange_rate: Positive | None = key(None, "Units of `currency` for one US dollar.")
    out_of_range: Annotated[str, choice(["six_tenths", "extrapolate"])] = key(
        "six_tenths", "How a curve goes on outside its range of sizes."
    )
    factor: Positive = key(1.0, "On all equipment, as for a location.")
    total_module_factor: Positive = key(1.18, "For contingency and fees.")
    site_factor: Positive = key(0.5, "What grassroots adds, of the bare modules in plain steel.")
    evaporator: Component | None = None
    condenser: Component | None = None
    recuperator: Component | None = None
    turbine: Component | None = None
    generator: Component | None = None
    pump: Component | None = None
    source_pump: Component | None = None
    sink_pump: Component | None = None
    motors: Component | None = None


COMPONENTS = tuple(
    name for name, field in Cost.model_fields.items() if field.annotation == Component | None
)
