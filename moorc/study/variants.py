"""The plants that a study leaves open: its layout, and whether it has each optional part.

The rules are judgement, and lean towards trying a plant: in a race a loser costs little.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from moorc.appraisal.scenario import uses
from moorc.cycles.layouts.registry import LAYOUTS
from moorc.cycles.records import WET
from moorc.cycles.topology import Prospects
from moorc.files.documents import Document, find, leaves, locate, with_changes
from moorc.files.faults import Fault
from moorc.files.spelling import plain
from moorc.fluids.secondary_fluids import STEAM
from moorc.fluids.working_fluids import LEAST_STABILITY_LIMIT, Fluid, entries_of, stability_limit
from moorc.study.overrides import Override
from moorc.study.reading import Reading, read_settings
from moorc.study.schema.fluid_entries import candidates_of
from moorc.study.schema.keys import AUTO
from moorc.study.schema.settings import OPTIONAL_PARTS, TEXTBOOK, Settings
from moorc.study.schema.streams import coldest_safe_wall, condenses, inlet_temperature, is_gas
from moorc.units import CELSIUS
from moorc.units.quantities import Value


def fluid_limit(settings: Settings, fluids: Iterable[Fluid]) -> float | None:
    """`cycle.max_fluid_temperature`, in K."""
    given = settings.cycle.max_fluid_temperature
    if given == AUTO:
        return min(stability_limit(fluid) or LEAST_STABILITY_LIMIT for fluid in fluids)
    return given.si if isinstance(given, Value) else None


# All in K.
_ABOVE_CRITICAL = 5.0  # at the inlet of a transcritical turbine
_DRYING_SUPERHEAT = 30.0  # above its critical point: with less, a wet fluid has no hot exhaust
_LEAST_PINCH = 3.0
_FEED_ABOVE_SINK = 15.0
_LEAST_COOLING = 25.0  # of the source. With less, one level of boiling follows it well enough
_WARM_RETURN = 15.0  # above the feed: a source held to this leaves a recuperator something to do
_HOT_SOURCE = float(CELSIUS.to_si(200.0))  # from here on a dry fluid's exhaust is hot too
_WARMING_BY_A_RECUPERATOR = 30.0  # of the feed, that can be counted on
# So far above a fluid's limit, a source may overheat the evaporator's wall. A gas's poor film
# keeps the wall nearer to the fluid.
_OVERHEATING_GAS, _OVERHEATING_LIQUID = 120.0, 50.0
_IN_NAMES = {"recuperator": "recuperated", "loop": "loop", "dump_cooler": "dump-cooler"}


class Variant(NamedTuple):
    layout: str | None = None  # None where the study names it
    added: tuple[str, ...] = ()  # of the parts that the study leaves open
    left_out: tuple[str, ...] = ()  # the others of those

    @property
    def suffix(self) -> str:
        """What the variant adds to the name of a case."""
        words = [self.layout.replace("_", "-")] if self.layout else []
        return "".join(f"-{word}" for word in (*words, *map(_IN_NAMES.get, self.added)))

    def applied_to(self, document: Document) -> Document:
        kept = {name: table for name, table in document.items() if name not in self.left_out}
        kept |= {part: {} for part in self.added if not isinstance(kept.get(part), dict)}
        return with_changes(kept, {"cycle.layout": self.layout}) if self.layout else kept

    def overrides_among(self, overrides: list[Override], decided: set[str]) -> list[Override]:
        """Their keys of a part must not give it one that it leaves out, unless they decide that."""
        if not (left_out := set(self.left_out) - decided):
            return overrides
        kept = (
            each._replace(
                keys={
                    key: value for key, value in each.keys.items() if locate(key)[0] not in left_out
                }
            )
            for each in overrides
        )
        return [each for each in kept if each.keys]


def _is_word(given: Any, word: str) -> bool:
    return isinstance(given, str) and plain(given) == word


def has_auto_layout(document: Document) -> bool:
    return _is_word(find(document, ("cycle", "layout")), AUTO)


def open_parts(document: Document) -> tuple[str, ...]:
    """Return the optional parts that are "auto", as written or by default."""
    keys = {key for key, value in leaves(document) if not _is_word(value, AUTO)}
    by_default = set[str]() if _is_word(document.get("basis"), TEXTBOOK) else set(OPTIONAL_PARTS)
    by_default -= {*document, *_described_by(keys)}
    return tuple(part for part in OPTIONAL_PARTS if part in by_default or _is_auto(part, document))


def decided_parts(document: Document, overrides: Iterable[Mapping[str, Any]]) -> set[str]:
    """Return the optional parts that some overrides put in or leave out. Each maps dotted keys to values."""
    keys = {key for each in overrides for key in each}
    if has_auto_layout(document):  # its keys then hold only where there is one
        keys = {key for key in keys if not key.startswith("recuperator.")}
    return _described_by(keys)


def _is_auto(part: str, document: Document) -> bool:
    given = document.get(part)
    if part == "recuperator" and has_auto_layout(document) and not isinstance(given, bool | str):
        return True
    return _is_word(given, AUTO)


def _described_by(keys: set[str]) -> set[str]:
    parts = {str(locate(key)[0]) for key in keys} & set(OPTIONAL_PARTS)
    # Such keys describe the exchanger on the source, which behind a loop the evaporator is not.
    if any(key.startswith("evaporator.") and key != "evaporator.pinch" for key in keys):
        parts.add("loop")
    return parts


def part_faults(overrides: list[Override]) -> Iterator[Fault]:
    for override, part in itertools.product(overrides, OPTIONAL_PARTS):
        if _is_word(override.keys.get(part), AUTO):
            message = (
                'cannot be "auto" here. Make it "auto" for the study, and false in an override.'
            )
            yield Fault(f"{override.place}.{part}", message)


def layout_faults(overrides: list[Override]) -> Iterator[Fault]:
    for override in overrides:
        if "cycle.layout" in override.keys:
            message = (
                'cannot be overridden where it is "auto". List the layouts in [sweep] instead.'
            )
            yield Fault(f"{override.place}.cycle.layout", message)


def suitable_variants(
    document: Document, parts: tuple[str, ...]
) -> Iterator[tuple[Variant, Document, Reading]]:
    """Yield the variants that suit the site, each with its document. `parts` are the open ones.

    One is left out if its only faults are its own, as lacking an objective is.
    """
    layouts: tuple[str | None, ...] = tuple(LAYOUTS) if has_auto_layout(document) else (None,)
    first = [_read(Variant(layout, (), parts), document) for layout in layouts]
    has_table = isinstance(document.get("recuperator"), dict)
    is_none_sound = not any(reading.settings for _, _, reading in first)
    # A recuperator's keys may have faults of their own, and an objective may need one.
    if "recuperator" in parts and has_auto_layout(document) and (has_table or is_none_sound):
        others = tuple(part for part in parts if part != "recuperator")
        first += [_read(Variant(layout, ("recuperator",), others), document) for layout in layouts]
    site = next((reading.settings for _, _, reading in first if reading.settings), None)
    if not site:
        yield from first
        return
    known = {found[0]: found for found in first}
    for variant in _variants(layouts, parts):
        is_asked_for = variant.layout or site.is_searched or not variant.added
        if not (is_asked_for and _suits_the_site(variant, site, has_table)):
            continue
        _, own, reading = known.get(variant) or _read(variant, document)
        is_the_studys_fault = variant in known and not (
            variant.layout and all("cycle.layout" in fault.rests_on for fault in reading.faults)
        )
        if reading.settings or is_the_studys_fault:
            yield variant, own, reading


def _read(variant: Variant, document: Document) -> tuple[Variant, Document, Reading]:
    own = variant.applied_to(document)
    return variant, own, read_settings(own)


def _variants(layouts: tuple[str | None, ...], parts: tuple[str, ...]) -> Iterator[Variant]:
    for layout, count in itertools.product(layouts, range(len(parts) + 1)):
        for added in itertools.combinations(parts, count):
            yield Variant(layout, added, tuple(part for part in parts if part not in added))


def _suits_the_site(variant: Variant, settings: Settings, has_recuperator_table: bool) -> bool:
    """`settings` are those of any layout, with their defaults."""
    if "recuperator" in variant.added:
        # A partly evaporated fluid leaves its expander wet, with no heat to recover.
        if LAYOUTS[variant.layout or settings.cycle.layout].vapour == WET:
            return False
        can_pay = _is_held_warm(settings) or "loop" in variant.added
        if not (can_pay or has_recuperator_table or settings.hottest_supply > _HOT_SOURCE):
            return False
    if "dump_cooler" in variant.added and (not settings.sink.sold or is_gas(settings.sink)):
        return False
    if "loop" in variant.added and not _may_need_a_loop(settings):
        return False
    return any(_can_pay(variant, settings, is_wet, True) for is_wet in (False, True))


def _can_pay(
    variant: Variant, settings: Settings, is_wet: bool, can_be_supercritical: bool
) -> bool:
    """Whether its layout can, with such a fluid. One that the study names always counts."""
    if not variant.layout:
        return True
    only_condenses = not settings.loop and all(each.fluid == STEAM for each in settings.source)
    cooling = settings.hottest_supply - max(_lowest_return(settings), _feed(settings))
    prospects = Prospects(
        source_cools=not only_condenses and cooling > _LEAST_COOLING,
        source_is_hot=settings.hottest_supply > _HOT_SOURCE,
        heat_is_dear=_is_held_warm(settings) or uses(settings.scenario, "heat_price_per_MWh"),
        fluid_is_wet=is_wet,
        can_be_supercritical=can_be_supercritical,
    )
    return LAYOUTS[variant.layout].can_pay(prospects)


def _is_held_warm(settings: Settings) -> bool:
    """Whether a warmer feed may cost no power, as where the plant's size is given."""
    feed = _feed(settings)
    has_a_floor = _lowest_return(settings) > feed + _WARM_RETURN or _needed_feed(settings) > feed
    return bool(has_a_floor or settings.loop or settings.cycle.net_power)


def _feed(settings: Settings) -> float:
    """The usual temperature of the condensate, in K."""
    return settings.coldest + _FEED_ABOVE_SINK


def _needed_feed(settings: Settings) -> float:
    """Return the feed temperature that keeps the tubes in a gas dry, in K."""
    wall = max(coldest_safe_wall([each], condenses(each)) or 0.0 for each in settings.source)
    return float(CELSIUS.to_si(wall)) if wall else 0.0


def _lowest_return(settings: Settings) -> float:
    """How far what heats the evaporator may be cooled, in K. Of several sources, the warmest limit counts."""
    limits = [each.lowest.si for each in settings.source if each.lowest]
    if settings.loop and settings.loop.return_temperature:
        limits.append(settings.loop.return_temperature.si)
    if settings.heat_sale:
        limits.append(settings.heat_sale.return_temperature.si)
    return max(limits, default=0.0)


def _may_need_a_loop(settings: Settings) -> bool:
    """Tell whether the plant needs a loop with any of the study's fluids."""
    fluids = (fluid for entry in settings.fluids or () for fluid in candidates_of(entry))
    return any(_needs_a_loop(settings, fluid) for fluid in fluids)


def _needs_a_loop(settings: Settings, fluid: Fluid) -> bool:
    """Whether the wall may be too cold for a gas without one, or too hot for the fluid."""
    warming = _WARMING_BY_A_RECUPERATOR if _has_a_hot_exhaust(settings, fluid) else 0.0
    if _needed_feed(settings) > _feed(settings) + warming:
        return True
    limit = fluid_limit(settings, [fluid]) or math.inf
    return any(
        CELSIUS.to_si(inlet_temperature(each)) - limit
        > (_OVERHEATING_GAS if is_gas(each) else _OVERHEATING_LIQUID)
        for each in settings.source
    )


def suits_the_fluid(
    variant: Variant, settings: Settings, candidates: tuple[Fluid, ...], study: Document
) -> bool:
    """What is not known of a fluid, as of a molecule, counts in its favour."""
    is_asked_for = isinstance(study.get("recuperator"), dict)  # with any fluid
    needs_a_hot_exhaust = "recuperator" in variant.added and not is_asked_for
    return any(
        (not needs_a_hot_exhaust or _has_a_hot_exhaust(settings, fluid))
        and ("loop" not in variant.added or _needs_a_loop(settings, fluid))
        and _can_pay(variant, settings, _is_wet(fluid), _room(settings, fluid) > _ABOVE_CRITICAL)
        for fluid in candidates
    )


def _has_a_hot_exhaust(settings: Settings, fluid: Fluid) -> bool:
    return not _is_wet(fluid) or _room(settings, fluid) >= _DRYING_SUPERHEAT


def _is_wet(fluid: Fluid) -> bool:
    return all(entry.expansion == "wet" for entry in entries_of(fluid))


def _room(settings: Settings, fluid: Fluid) -> float:
    """How far it can be heated above its critical point, in K."""
    if not (entries := entries_of(fluid)):
        return math.inf
    limit = fluid_limit(settings, [fluid]) or math.inf
    hottest = min(settings.hottest_supply - _LEAST_PINCH, limit)
    return hottest - min(entry.critical_temperature for entry in entries)
