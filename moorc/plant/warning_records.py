"""A warning as a record, its words, and the cell of a table of results that stores several."""

import collections
import functools
import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from moorc import units
from moorc.units.numerals import figure

SEPARATOR = "; "
# The words of each code. None has a number of the design's own, so that designs can be counted by them.
WORDS = {
    # The working fluid
    "hot_wall": "the wall is above its stability limit of {limit}, so it ages faster",
    "unstable": "above its stability limit of {limit}",
    "held_for_stability": "thermal stability unknown, so held to {limit}",
    "stability_unknown": "thermal stability unknown, and above {limit}",
    "from_groups": "all properties estimated from its groups",
    "mixed_transport": "transport estimated from the pure fluids",
    "viscous": "a mixture with water may be three times as viscous as estimated, so areas are too small",
    "unfitted_water": (
        "with estimated interaction parameters for water, it may boil 50 K from where it is said to"
    ),
    "estimated": "estimated {subject}",
    "glide": "glide above the {limit} of Silver, Bell and Ghaly's correction",
    "equation_of_state": "above its equation of state's {limit}",
    "freezes": "{subject} freezes at {limit}, so it needs heating or draining when it stands in the cold",
    # The cycle
    "two_phase_expander": "a two-phase expander, with a turbine's efficiency and cost",
    "too_wet": "wetter than cycle.min_expansion_quality, {limit}",
    "volume_ratio": "volume ratio above the {limit} that any machine takes",
    "no_superheater": "a kettle gives saturated vapour, and this one has no superheater",
    "empty_level": "the {subject} level has no flow, so this plant has one pressure level",
    "no_deaerator": "without the deaerator of the bleed layout, its condenser must remove all air",
    "vacuum": "below {limit}, where air cannot be kept out",
    # Exchangers
    "too_long": "longer than {limit}, so several units or passes in series",
    "too_short": "shorter than {limit}",
    "too_many_plates": "over {limit} plates, so several units",
    "wide_shell": "a shell wider than {limit}",
    "no_channel": "under 1 tube or channel in a pass, so it needs smaller ones",
    "crossflow": "cross-flow factor below {limit}",
    "unequal_passes": "unequal passes sized as counterflow",
    "no_boiling_reference": "gorenflo has no reference value for this fluid, and takes Cooper's",
    "not_for_design": "{subject} is for reproducing papers, not for design",
    "outside_range": "{subject} outside {quantity} {limit}",
    "no_fouling": "brine with no fouling",
    "copper": "ammonia attacks the copper of brazed plates",
    # The site
    "below_dew_point": "cooled below its {subject} dew point of {limit}",
    "wet_tubes": "the coldest tubes are below its {subject} dew point of {limit}",
    "cold_return": "its return is below the gas's dew point of {limit}, so mix supply into it",
    "cold_supply": "its return is below the gas's dew point of {limit}, and so is the supply",
    "icy_tower": "the tower's water is below {limit}, and may freeze",
    # Prices
    "below_cost_curve": "below the cost curve's {limit}",
    "above_cost_curve": "above the cost curve's {limit}",
    "pressure_rating": "above the pressure rating of {limit}",
    "far_from_quote": "over {limit} times from its quote_size, in {quantity}",
    "no_installation": "{subject} has no factor for installation, so give a bare_module_factor",
    "low_quote": "its quote is very low for each kW. Is it in thousands?",
    # A built plant
    "not_solved": "no steady state was found, so it counts as off",
    "hours_not_solved": "no steady state was found in {subject} hours, which count as off",
    "condition_not_solved": "a condition has no steady state, and counts as off",
    "never_runs": "the plant never runs",
    "hotter_source": "over {limit} hotter than its exchanger was chosen for",
    "boiling_source": "boils at its design pressure, and is rated as a liquid at a higher one",
    "warm_outlet": "leaves above its outlet_temperature, and needs another cooler",
    # A stored warning in other words than today's
    "other": "{subject}",
}


def _written(numbers: tuple[float, ...], unit: str) -> str:
    return f"{_span_words([f'{each:.10g}' for each in numbers], numbers)} {unit}".strip()


def _span_words(texts: list[str], numbers: tuple[float, ...]) -> str:
    """Return one number or a range, from the texts of its ends."""
    return f"{texts[0]} and above" if numbers[-1] == math.inf else " to ".join(dict.fromkeys(texts))


class DesignWarning(NamedTuple):
    code: str  # one of `WORDS`
    owner: str  # a table of the study, a component or a fluid
    value: float | None = None  # the design's own
    limit: float | tuple[float, float] | None = None  # a bound, or a range
    unit: str = ""  # of both, as results write it
    subject: str = ""  # whatever else its words name, as a correlation
    quantity: str = ""  # that the limit is of, where the code does not say
    is_serious: bool = False  # it would stop an engineer

    def __str__(self) -> str:
        return f"{self.owner}: {self.words()}"

    def words(
        self, amount: Callable[[tuple[float, ...], str], str] = _written, verb: str = "is"
    ) -> str:
        """Return it without its owner. `amount` writes some numbers with their unit."""
        ends = self.limit if isinstance(self.limit, tuple) else (self.limit or 0.0,)
        text = WORDS[self.code].format(
            limit=amount(ends, self.unit), subject=self.subject, quantity=self.quantity
        )
        if self.value is None:
            return text
        return f"{text} ({verb} {amount((float(f'{self.value:.3g}'),), self.unit)})"

    @property
    def in_general(self) -> "DesignWarning":
        """What it has in common with the same warning of any other design."""
        return self._replace(
            value=None, unit="" if self.limit is None else self.unit, is_serious=False
        )


def _shown_numbers(numbers: tuple[float, ...], symbol: str) -> str:
    unit = units.with_symbol(symbol)
    return f"{_span_words([figure(unit.shown(each)) for each in numbers], numbers)} {unit.printed}".strip()


def warning_words(warning: DesignWarning, verb: str = "is") -> str:
    """Return a warning without its owner, in the units that are shown."""
    return warning.words(_shown_numbers, verb).replace("_", " ")


def warning_in_words(warning: DesignWarning) -> str:
    return f"{warning.owner.replace('_', ' ')}: {warning_words(warning)}"


def ranked(warnings: Iterable[DesignWarning]) -> list[DesignWarning]:
    """Return each once, and the serious ones first."""
    first: dict[DesignWarning, DesignWarning] = {}
    for warning in sorted(warnings, key=lambda each: not each.is_serious):
        first.setdefault(warning.in_general, warning)
    return list(first.values())


def joined(warnings: Iterable[DesignWarning]) -> str:
    return SEPARATOR.join(map(str, warnings))


# Reading stored cells, which is the inverse of `joined`. Nothing else takes a warning's words apart.
_NUMBER = r"-?\d[\d.]*(?:e[-+]?\d+)?"
_VALUE = re.compile(rf" \(is (?:(?P<value>{_NUMBER}) ?(?P<unit>[^;(),]*)|[^;()]*)\)")
_FIELDS = {
    "limit": rf"(?P<low>{_NUMBER})(?: to (?P<high>{_NUMBER})|(?P<open> and above))?(?: (?P<unit>.+?))??",
    "subject": "(?P<subject>.+?)",
    "quantity": "(?P<quantity>.+?)",
}


@functools.cache
def _patterns() -> dict[str, re.Pattern[str]]:
    fields = re.compile(r"\\\{(\w+)\\\}")
    return {
        code: re.compile(fields.sub(lambda field: _FIELDS[field[1]], re.escape(words)))
        for code, words in WORDS.items()
    }


@functools.lru_cache(maxsize=4096)
def _read_words(text: str) -> DesignWarning:
    """Read a warning back from its words without its value."""
    owner, _, words = text.partition(": ")
    for code, pattern in _patterns().items():
        if found := pattern.fullmatch(words):
            fields = collections.defaultdict(
                str, {name: each or "" for name, each in found.groupdict().items()}
            )
            limit: Any = float(fields["low"]) if fields["low"] else None
            if fields["high"] or fields["open"]:
                limit = (limit, float(fields["high"] or math.inf))
            return DesignWarning(
                code, owner, None, limit, fields["unit"], fields["subject"], fields["quantity"]
            )
    return DesignWarning("other", "design", subject=text)  # from a table that somebody has edited


def read_cell(cell: object) -> list[DesignWarning]:
    """An empty cell may have been read as NaN, and an earlier release had none for serious warnings."""
    warnings = []
    for text in filter(None, cell.split(SEPARATOR) if isinstance(cell, str) else ()):
        warning, own = _read_words(without_values(text)), _VALUE.search(text)
        if own and own["value"]:
            warning = warning._replace(value=float(own["value"]), unit=own["unit"])
        warnings.append(warning)
    return warnings


def warnings_of(row: Any) -> list[DesignWarning]:
    """Return those of a row of results, the serious ones first."""
    serious = (each._replace(is_serious=True) for each in read_cell(row.get("serious_warnings")))
    return ranked([*serious, *read_cell(row.get("warnings"))])


def without_values(cell: str) -> str:
    """Return a cell in the form in which many designs share it."""
    return _VALUE.sub("", cell)


def counted(cells: Mapping[str, int]) -> collections.Counter[DesignWarning]:
    """Return the number of designs that have each warning, from the number that have each cell."""
    general = collections.Counter[str]()
    for cell, count in cells.items():
        general[without_values(cell) if isinstance(cell, str) else ""] += count
    counts = collections.Counter[DesignWarning]()
    for cell, count in general.items():
        counts.update(dict.fromkeys(read_cell(cell), count))
    return counts
