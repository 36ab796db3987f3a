"""What a design's estimate counts, and what it leaves out."""

from collections.abc import Iterator

from moorc.process.equipment import FAN, PUMP, Item
from moorc.process.process import Process
from moorc.study.components import component_of, parts_of
from moorc.study.cost_schema import COMPONENTS, MODULE, NO_CURVE
from moorc.study.schema import Settings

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
