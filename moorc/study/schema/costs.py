"""The keys of the cost estimate."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from moorc.appraisal.scenario_values import Currency
from moorc.costs.curves import SIZES, models
from moorc.costs.items import SCOPES
from moorc.costs.pricing import OUT_OF_RANGE
from moorc.files.spelling import plain
from moorc.study.schema.keys import KeyTable, Positive, Whole, choice, key
from moorc.units import money

NO_CURVE = "none"
MARKET = "market"
MARKET_SCOPES = MODULE, INSTALLED = ("module", "installed")
_OTHER_DOLLARS = ("AUD", "CAD", "HKD", "MXN", "NZD", "SGD")
_RATES = {"USD": "exchange_rate", "EUR": "euro_rate"}
Number = Annotated[float, Field(strict=True)]
Share = Annotated[Number, Field(ge=0, le=5)]
Size = Annotated[str, BeforeValidator(str)]


def in_currency(text: str, kind: money.Kind, cost: Mapping[str, Any]) -> float:
    """Money such as "1.2 MEUR" in the study's currency, by the keys of its [cost] table."""
    amount, own = money.read_amount(text, kind), cost.get("currency")
    if amount.currency in ("", own) or not own:  # a faulty currency is reported by itself
        return amount.value
    if amount.currency == "USD" and own in _OTHER_DOLLARS and "US" not in text.upper():
        raise ValueError(f'could be in {own} or in US dollars. Write "{own}" or "USD".')
    rate = _RATES.get(amount.currency)
    if rate and cost.get(rate):
        return float(amount.value * cost[rate])
    mend = f"Give cost.{rate}: the {own} that one {amount.currency} buys" if rate else "Convert it"
    raise ValueError(f"is in {amount.currency}, and the study is in {own}. {mend}.")


def _sum(given: Any, info: ValidationInfo) -> Any:
    return in_currency(given, money.SUM, info.data) if isinstance(given, str) else given


def _size_name(given: Any) -> str:
    if given not in SIZES:
        raise ValueError(f"is unknown. Choose from: {', '.join(SIZES)}.")
    return str(given)


class Component(KeyTable):
    """How one component is priced."""

    curve: Annotated[str, BeforeValidator(lambda given: plain(str(given)))] | None = key(
        None,
        'A shipped one, or your own. Default: the cost model\'s. "none" leaves the component out.',
    )
    material: str | None = key(None, "One that the curve lists. Default: its first.")
    material_factor: Positive | None = key(
        None,
        "In place of `material`. A turbine's, fan's or motor's whole cost is multiplied by it.",
    )
    bare_module_factor: Positive | None = key(
        None, "In place of the curve's module, material and pressure factors."
    )
    max_unit_size: Size | None = key(None, 'Above this, as "300 kW", it is several equal units.')
    by_zone: Annotated[bool, Field(strict=True)] | None = key(
        None, "Price an exchanger's liquid, two-phase and vapour zones as separate exchangers."
    )
    quote: Positive | None = key(
        None, "A vendor's price in place of a curve, in the study's currency and year."
    )
    quote_size: Size | None = key(
        None,
        'The size that was quoted, as "120 m^2"; of each motor. In the market model, a quote without '
        "it is a lump sum; but in a search, an exchanger's is scaled from the best design.",
    )
    exponent: Annotated[Number, Field(ge=0, le=2)] | None = key(
        None, "Scales the quote to other sizes. Default: 0.6."
    )
    coefficients: tuple[Number, ...] | None = key(
        None,
        "In place of the curve's own, and in its currency: US dollars for most.",
        min_length=1,
        max_length=5,
    )
    form: Literal["log10", "ln", "power"] | None = key(
        None,
        'Of those coefficients. "log10" and "ln": log cost as a polynomial in log size. '
        '"power": a cost, its size and the exponent. Default: the curve\'s.',
    )
    size: Annotated[str, BeforeValidator(_size_name)] | None = key(
        None, "What they are a function of, as `area_m2`."
    )
    range: tuple[Positive, Positive] | None = key(
        None, "Where they hold, in that unit. Default: the curve's, if it is of that quantity."
    )
    cepci: Positive | None = key(None, "The price index of the coefficients or the quote.")

    @property
    def is_lump_sum(self) -> bool:
        return bool(self.quote and not self.quote_size)


class Cost(KeyTable):
    """The cost estimate."""

    model: Annotated[str, choice(models)] = key(
        "turton",
        'Which curves are used: "turton", "seider", or ["market"](costs.md) as in practice.',
    )
    scope: Annotated[str, choice((*SCOPES, *MARKET_SCOPES))] = key(
        "total_module",
        'What the investment includes. The market model has "module" and "installed", its default.',
    )
    year: Whole | None = key(None, "Of the prices. Default: the latest whose index is known.")
    cepci: Positive | None = key(None, "The price index itself, in place of `year`.")
    currency: Currency = key("USD", "Of results, quotes and fixed sums.")
    exchange_rate: Positive | None = key(None, "Units of `currency` for one US dollar.")
    euro_rate: Positive | None = key(
        None, "Units of `currency` for one euro, if a curve is in euros."
    )
    out_of_range: Annotated[str, choice(OUT_OF_RANGE)] = key(
        "six_tenths", 'How a curve goes on beyond its sizes. The market model has "parallel".'
    )
    factor: Positive = key(
        1.0, "On all that has a curve or a component's quote, as for a location."
    )
    total_module_factor: Positive | None = key(None, "For contingency and fees. Default: 1.18.")
    site_factor: Positive | None = key(
        None, "What grassroots adds, of the bare modules in plain steel. Default: 0.5."
    )
    assembly_share: Share | None = key(
        None, "Market: the module's pipes, valves and labour, of its equipment. Default: 0.25."
    )
    installation_share: Share | None = key(
        None, "Market: freight, foundations and erection, of all that is delivered. Default: 0.25."
    )
    module_factor: Positive | None = key(
        None, "Market: on the module's price, to bring a whole search in line with a quote."
    )
    module_quote: Annotated[Positive, BeforeValidator(_sum)] | None = key(
        None, "Market: a vendor's price in place of the module's, as \"1.2 MEUR\"."
    )
    quoted_module_estimate: Annotated[Positive, BeforeValidator(_sum)] | None = key(
        None,
        "moorc's own price of the module that was quoted. Other modules are scaled from it. "
        "Default in a search: that of the best design at moorc's own prices.",
    )
    fixed: dict[str, Annotated[Number, Field(ge=0), BeforeValidator(_sum)]] | None = key(
        None, 'Sums that are added as they are, as `{ wells = 4e6 }` or `{ wells = "4 MUSD" }`.'
    )
    evaporator: Component | None = None
    preheater: Component | None = None
    superheater: Component | None = None
    condenser: Component | None = None
    recuperator: Component | None = None
    feed_heater: Component | None = None
    turbine: Component | None = None
    generator: Component | None = None
    pump: Component | None = None
    source_pump: Component | None = None
    source_fan: Component | None = None
    sink_pump: Component | None = None
    sink_fan: Component | None = None
    motors: Component | None = None
    liquid_exchanger: Component | None = None
    heater: Component | None = None
    loop_pump: Component | None = None
    cooler: Component | None = None
    cooling_tower: Component | None = None
    coolant_pump: Component | None = None
    heat_sale: Component | None = None
    dump_cooler: Component | None = None
    dump_cooler_fan: Component | None = None
    package: Component | None = None
    heat_capture: Component | None = None
    liquid_capture: Component | None = None
    loop: Component | None = None
    cooling_water: Component | None = None
    fluid_charge: Component | None = None
    electrical_connection: Component | None = None
    fire_protection: Component | None = None
    project: Component | None = None

    @property
    def is_market(self) -> bool:
        return self.model == MARKET

    @field_validator("*", mode="before")
    @classmethod
    def _quote_in_currency(cls, table: Any, info: ValidationInfo) -> Any:
        """Here, since a component does not know the currency and the rates."""
        if info.field_name not in COMPONENTS or not isinstance(table, dict) or "quote" not in table:
            return table
        try:
            return table | {"quote": _sum(table["quote"], info)}
        except ValueError as error:
            raise ValueError(f"has a quote that {error}") from None


COMPONENTS = tuple(
    name for name, field in Cost.model_fields.items() if field.annotation == Component | None
)
