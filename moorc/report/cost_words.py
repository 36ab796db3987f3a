"""What a design's estimate counts, and what it leaves out."""

from collections.abc import Iterator

from moorc.study.components import parts_of
from moorc.study.cost_schema import COMPONENTS, MODULE, NO_CURVE
from moorc.study.schema import Settings

# Each with the word by which a study's fixed sum is taken to cover it.
_OF_NO_ESTIMATE = {
    "well": "wells",
    "land": "land",
    "pipe": "long pipes",
    "grid": "a line to a distant grid",
    "interest": "interest during construction",
    "tax": "taxes",
}
_OF_THE_SITE = (
    "ducts and pipework",
    "the fluid's charge",
    "the electrical connection",
    "fire protection",
)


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
    elif settings.liquid_exchanger:
        yield "the liquid source's pipework"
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
