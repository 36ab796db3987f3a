"""The curve that a study's `[cost]` table chooses for each component, and its faults."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from moorc import units
from moorc.costs.curves import SIZES, Curve, curves, models, price_index
from moorc.costs.items import SCOPES
from moorc.costs.pricing import SIX_TENTHS
from moorc.files.faults import Fault
from moorc.files.hints import did_you_mean, hint
from moorc.plugins.declarations import OwnCurve
from moorc.plugins.plugin import Plugin
from moorc.study.components import Part, parts_of
from moorc.study.schema.costs import MARKET, MARKET_SCOPES, NO_CURVE, Component, Cost
from moorc.study.schema.result_names import NAME_A_PLUGIN
from moorc.study.schema.settings import Settings
from moorc.units.quantities import convert

_UNITS = {
    "area": units.AREA,
    "power": units.KILOWATT,
    "equivalent_power": units.KILOWATT,
    "duty": units.KILOWATT,
    "mass": units.MASS,
    "volume_flow": units.VOLUME_FLOW,
    "last_stage_size_parameter": units.METRE,
}
_RATE_KEYS = {"USD": ("exchange_rate", "US dollar"), "EUR": ("euro_rate", "euro")}
# An exchanger's material by the names of the curves, nearest first.
_STAINLESS = ("stainless_tubes", "stainless_steel")
_PRICED_AS = {
    "carbon_steel": ("carbon_steel",),
    "stainless_steel": _STAINLESS,
    "duplex_steel": ("duplex_tubes", "duplex_steel", *_STAINLESS),
    "titanium": ("titanium_tubes", "titanium", *_STAINLESS),
}
_QUOTED_SIZES = ("area_m2", "power_kW", "duty_kW", "volume_flow_m3_s", "mass_kg")
_OWN_COLUMNS_OF_THE_MARKET = ("module", "assembly", "installation")


class ChosenCurve(NamedTuple):
    component: Component
    curve: Curve
    max_unit_size: float  # in the curve's unit; 0 for one unit of any size
    # A user's function. The curve is then 1 at any size, and holds only the factors on its price.
    own: tuple[Plugin, OwnCurve] | None = None

    @property
    def material_factor(self) -> float | None:
        """The material factor as the curve lists it. Without B1 and B2, it holds the module's factor too."""
        materials, given = self.curve.materials, self.component.material_factor
        if given:
            return given if self.curve.module else given * min(materials.values())
        return materials.get(self.component.material or "")


class _KeyFaultError(ValueError):
    """A fault in a component's key. Its arguments are the key, and what is wrong with it."""


def study_index(cost: Cost) -> float:
    return cost.cepci or price_index().get(cost.year or 0, 1.0)


def exchange_rates(cost: Cost) -> dict[str, float | None]:
    """The study's currency for one unit of each currency that a curve may have."""
    return {"USD": cost.exchange_rate, "EUR": cost.euro_rate, cost.currency: 1.0}


def chosen_curves(settings: Settings) -> dict[str, ChosenCurve]:
    """Return the cost curve of each component. One that the study leaves out has none."""
    chosen = {name: _chosen(settings, name, part) for name, part in parts_of(settings).items()}
    return {name: each for name, each in chosen.items() if each}


def _chosen(settings: Settings, name: str, part: Part) -> ChosenCurve | None:
    cost = settings.cost
    component = getattr(cost, part.table or name) or Component()
    if component.curve == NO_CURVE:
        return None
    model = models()[cost.model]
    usual = model.get(part.variety or "") or model[part.kind]
    if component.curve and component.curve not in curves():
        return _of_a_user(settings, component, curves()[usual])
    curve = curves()[component.curve or usual]
    if component.quote or component.quote_size or component.exponent is not None:
        curve = _quoted(cost, part, component)
    own_keys = {"coefficients", "form", "size", "range", "cepci"}
    changes = component.model_dump(include=own_keys, exclude_none=True)
    if component.size and not component.range:
        changes["range"] = curve.range_in(component.size)
    if component.coefficients:
        changes["offset"] = 0.0
    curve = curve.model_copy(update=changes)
    _check(name, part, component, curve)
    if part.material and not (component.material or component.material_factor):
        alike = (each for each in _PRICED_AS[part.material] if each in curve.materials)
        component = component.model_copy(update={"material": next(alike, None)})
    if not component.max_unit_size:
        return ChosenCurve(component, curve, 0.0)
    return ChosenCurve(
        component, curve, _in_unit("max_unit_size", component.max_unit_size, curve.size)
    )


def _of_a_user(settings: Settings, component: Component, usual: Curve) -> ChosenCurve:
    known = settings.own(OwnCurve)
    if not (own := known.get(component.curve or "")):
        mend = did_you_mean(component.curve or "", [*curves(), NO_CURVE, *known])
        raise _KeyFaultError(
            "curve", f"is unknown. {mend or 'docs/costs.md lists them. ' + NAME_A_PLUGIN}"
        )
    _, model = own
    for key in filter(component.gives, Component.model_fields):
        if key not in ("curve", "bare_module_factor"):
            raise _KeyFaultError(
                key, f"is not used by {model.name}, which gives the whole price. Remove it."
            )
    if model.currency not in exchange_rates(settings.cost):
        mend = (
            f'Give its prices in {settings.cost.currency}, or cost.currency = "{model.currency}".'
        )
        raise _KeyFaultError("curve", f"is in {model.currency}. {mend}")
    curve = Curve(
        name=model.name,
        source=model.source or f"the study's own curve {model.name}",
        cepci=model.cepci,
        currency=model.currency,
        size=usual.size,
        form="power",
        coefficients=(1.0, 1.0, 0.0),
        module=usual.module,
        materials=dict([next(iter(usual.materials.items()))]),
        has_installation=usual.has_installation,
    )
    return ChosenCurve(component, curve, 0.0, own)


def _check(name: str, part: Part, component: Component, curve: Curve) -> None:
    if component.material and component.material_factor:
        raise _KeyFaultError("material_factor", "cannot be given with material. Keep one.")
    if (component.form or component.size) and not component.coefficients:
        raise _KeyFaultError("coefficients", "is missing: form and size describe them.")
    terms = curve.coefficients
    if curve.form == "power" and (len(terms) != 3 or min(terms) < 0 or 0 in terms[:2]):
        message = "must be cost, size and exponent for this curve; or give form."
        raise _KeyFaultError("coefficients", message)
    if curve.range and curve.range[0] >= curve.range[1]:
        raise _KeyFaultError("range", "must be [smallest, largest].")
    if curve.measure.quantity not in part.quantities:
        message = f"prices by {curve.size}, which the {name} does not have."
        raise _KeyFaultError("size" if component.size else "curve", message)
    if component.material and component.material not in curve.materials:
        mend = hint(component.material, curve.materials)
        raise _KeyFaultError("material", f"is no material of {curve.name}. {mend}")
    if component.by_zone and "area" not in part.quantities:
        raise _KeyFaultError("by_zone", "is only for exchangers. Remove it.")


def _quoted(cost: Cost, part: Part, component: Component) -> Curve:
    is_lump_sum = cost.is_market and component.is_lump_sum and component.exponent is None
    if not (is_lump_sum or (component.quote and component.quote_size)):
        raise _KeyFaultError(
            "quote_size" if component.quote else "quote",
            "is missing: a quote needs its price and its size.",
        )
    if component.curve or component.coefficients:
        raise _KeyFaultError("quote", "takes the place of a curve. Keep one.")
    faults = []
    for size in (name for name in _QUOTED_SIZES if SIZES[name].quantity in part.quantities):
        try:
            quoted = (
                _in_unit("quote_size", component.quote_size, size) if component.quote_size else 1.0
            )
        except _KeyFaultError as fault:
            faults.append(fault)
            continue
        exponent = SIX_TENTHS if component.exponent is None else component.exponent
        return Curve(
            name="the quote",
            source="the study",
            cepci=study_index(cost),
            currency=cost.currency,
            size=size,
            form="power",
            coefficients=(component.quote or 0.0, quoted, 0.0 if is_lump_sum else exponent),
            materials={"as_quoted": 1.0},
        )
    raise faults[0]


def _in_unit(key: str, given: str, size: str) -> float:
    """A size that a study gives, in the unit of a curve."""
    unit = _UNITS.get(SIZES[size].quantity)
    try:
        value = convert(given, unit or units.NUMBER)
    except ValueError as error:
        raise _KeyFaultError(key, str(error)) from None
    if value <= 0:
        raise _KeyFaultError(key, "must be above zero.")
    return float(unit.to_si(value) / SIZES[size].scale) if unit else value


def cost_faults(settings: Settings) -> Iterator[Fault]:
    cost, index = settings.cost, price_index()
    if cost.year is not None and cost.year not in index:
        first, last = min(index), max(index)
        message = (
            f"has no price index: that is known from {first} to {last}. Give that year's Chemical "
            f"Engineering Plant Cost Index as cost.cepci, in place of the year; {last} has "
            f"{index[last]:g}. Or give year = {last}, and the rise since as cost.factor."
        )
        yield Fault("cost.year", message)
    if (cost.scope in MARKET_SCOPES) != cost.is_market:
        own, other = (MARKET_SCOPES, "turton") if cost.is_market else (SCOPES, MARKET)
        message = (
            f'is no scope of cost.model = "{cost.model}". Choose from: {", ".join(own)}; '
            f'or give model = "{other}".'
        )
        yield Fault("cost.scope", message, ("cost.model",))
    if cost.currency == "USD" and cost.exchange_rate not in (None, 1):
        yield Fault(
            "cost.exchange_rate",
            "needs the currency that it converts to. Give cost.currency.",
            ("cost.currency",),
        )
    taken = {*parts_of(settings), *(_OWN_COLUMNS_OF_THE_MARKET if cost.is_market else ())}
    for name in cost.fixed or {}:
        if not re.fullmatch(r"[a-z][a-z0-9_]*", name) or name in taken:
            yield Fault(
                f"cost.fixed.{name}",
                "needs another name: of small letters, digits and _, and not a component's.",
            )
    for name, part in parts_of(settings).items():
        try:
            chosen = _chosen(settings, name, part)
        except _KeyFaultError as fault:
            key, message = fault.args
            table = f"cost.{part.table or name}"
            yield Fault(f"{table}.{key}", message, (table,))
            continue
        if chosen and exchange_rates(cost)[chosen.curve.currency] is None:
            key, coin = _RATE_KEYS[chosen.curve.currency]
            message = f"is missing. Give the {cost.currency} that one {coin} buys."
            yield Fault(f"cost.{key}", message, ("cost.currency",))
