"""`cycle.layout = "auto"`: the layouts that suit a source and a fluid.

The rules are judgement, and lean towards trying a layout: in a race a loser costs little.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from moorc.cycles.records import LAYOUTS
from moorc.files.documents import Document, find, locate, with_changes
from moorc.files.faults import Fault
from moorc.files.spelling import plain
from moorc.fluids.secondary_fluids import STEAM
from moorc.fluids.working_fluids import Fluid, entries_of
from moorc.study.fluid_limit import fluid_limit
from moorc.study.keys import AUTO
from moorc.study.overrides import Override
from moorc.study.reading import Reading, read_settings
from moorc.study.schema import Settings
from moorc.study.units import CELSIUS

# All in K.
_ABOVE_CRITICAL = 5.0  # at the inlet of a transcritical turbine
_DRYING_SUPERHEAT = 30.0  # above its critical point: with less, a wet fluid has no hot exhaust
_LEAST_PINCH = 3.0
_FEED_ABOVE_SINK = 15.0
_LEAST_COOLING = 25.0  # of the source. With less, one level of boiling follows it well enough
_WARM_RETURN = 15.0  # above the feed: a source held to this leaves a recuperator something to do
_HOT_SOURCE = float(CELSIUS.to_si(200.0))  # from here on a dry fluid's exhaust is hot too
RECUPERATOR_NOTE = (
    "On so hot a source a recuperator often gives much more power, and none was tried. "
    'Add a [recuperator] table, or set cycle.layout = "auto".'
)


class Variant(NamedTuple):
    layout: str
    is_recuperated: bool

    @property
    def name(self) -> str:
        """For the name of a case."""
        return self.layout.replace("_", "-") + ("-recuperated" if self.is_recuperated else "")

    def applied_to(self, document: Document) -> Document:
        recuperator = document.get("recuperator", {}) if self.is_recuperated else None
        plain_document = {name: table for name, table in document.items() if name != "recuperator"}
        changed = with_changes(plain_document, {"cycle.layout": self.layout})
        return changed if recuperator is None else changed | {"recuperator": recuperator}

    def overrides_among(self, overrides: list[Override]) -> list[Override]:
        """Their keys of a recuperator must not give it one."""
        if self.is_recuperated:
            return overrides
        kept = (
            each._replace(
                keys={
                    key: value
                    for key, value in each.keys.items()
                    if locate(key)[0] != "recuperator"
                }
            )
            for each in overrides
        )
        return [each for each in kept if each.keys]


# A partly evaporated fluid leaves its expander wet, with no heat to recover.
VARIANTS = [
    Variant(layout, is_recuperated)
    for layout in LAYOUTS
    for is_recuperated in (False, True)
    if not (is_recuperated and layout == "partial_evaporation")
]


def has_auto_layout(document: Document) -> bool:
    given = find(document, ("cycle", "layout"))
    return isinstance(given, str) and plain(given) == AUTO


def layout_faults(overrides: list[Override]) -> Iterator[Fault]:
    for override in overrides:
        if "cycle.layout" in override.keys:
            message = (
                'cannot be overridden where it is "auto". List the layouts in [sweep] instead.'
            )
            yield Fault(f"{override.place}.cycle.layout", message)


def suitable_variants(document: Document) -> Iterator[tuple[Variant, Document, Reading]]:
    """Each with its document. One is left out if its only faults are its own, as lacking an objective is."""
    documents = {variant: variant.applied_to(document) for variant in VARIANTS}
    readings = {variant: read_settings(own) for variant, own in documents.items()}
    sound = [reading.settings for reading in readings.values() if reading.settings]
    for variant, reading in readings.items():
        is_ruled_out = reading.faults and all(
            "cycle.layout" in fault.rests_on for fault in reading.faults
        )
        if not sound or (
            not is_ruled_out and _suits_the_site(variant, sound[0], "recuperator" in document)
        ):
            yield variant, documents[variant], reading


def leaves_out_a_recuperator(cases: list[Settings]) -> bool:
    """Whether no case has one, though the site is hot enough for it to matter much."""
    is_hot = (each.hottest_supply > _HOT_SOURCE for each in cases)
    return not any(each.recuperator for each in cases) and any(is_hot)


def _suits_the_site(variant: Variant, settings: Settings, has_recuperator_table: bool) -> bool:
    """`settings` are those of any layout, with their defaults."""
    feed = settings.coldest + _FEED_ABOVE_SINK
    lowest = _lowest_return(settings)
    if variant.is_recuperated and not has_recuperator_table:
        is_held_warm = lowest > feed + _WARM_RETURN or settings.loop or settings.cycle.net_power
        if not (is_held_warm or settings.hottest_supply > _HOT_SOURCE):
            return False
    only_condenses = not settings.loop and all(each.fluid == STEAM for each in settings.source)
    cools = not only_condenses and settings.hottest_supply - max(lowest, feed) > _LEAST_COOLING
    return cools or variant.layout in ("subcritical", "transcritical")


def _lowest_return(settings: Settings) -> float:
    """How far what heats the evaporator may be cooled, in K. Of several sources, the warmest limit counts."""
    limits = [each.lowest.si for each in settings.source if each.lowest]
    if settings.loop and settings.loop.return_temperature:
        limits.append(settings.loop.return_temperature.si)
    if settings.heat_sale:
        limits.append(settings.heat_sale.return_temperature.si)
    return max(limits, default=0.0)


def suits_the_fluid(
    variant: Variant, settings: Settings, candidates: tuple[Fluid, ...], study: Document
) -> bool:
    """What is not known of a fluid, as of a molecule, counts in its favour."""
    if "recuperator" in study:  # which asks for one with any fluid
        variant = variant._replace(is_recuperated=False)
    return any(_suits(variant, settings, fluid) for fluid in candidates)


def _suits(variant: Variant, settings: Settings, fluid: Fluid) -> bool:
    entries = entries_of(fluid)
    if not entries:
        return True
    room = _hottest(settings, fluid) - min(entry.critical_temperature for entry in entries)
    is_wet = all(entry.expansion == "wet" for entry in entries)
    if variant.is_recuperated and is_wet and room < _DRYING_SUPERHEAT:
        return False
    return variant.layout != "transcritical" or room > _ABOVE_CRITICAL


def _hottest(settings: Settings, fluid: Fluid) -> float:
    """That the fluid can get, in K."""
    return min(settings.hottest_supply - _LEAST_PINCH, fluid_limit(settings, [fluid]) or math.inf)
