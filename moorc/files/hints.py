"""What to say of a name that is not known.

A wrong hint is worse than none: whoever follows it gets numbers for something else. So a known
synonym comes first, and likeness counts only if it is that of a typing slip or an abbreviation.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from moorc.files.spelling import plain

# A name, with the other words for the same thing.
_OTHER_WORDS = {
    "transcritical": "supercritical",
    "subcritical": "simple basic saturated superheated",
    "partial_evaporation": "trilateral trilateral_flash tfc tlc",
    "dual_pressure": "two_pressure double_pressure two_level",
    "shell_and_tube": "shell_tube tubular kettle",
    "finned_tube": "air_cooled air_cooler fin_fan acc",
    "plate": "phe bphe brazed_plate gasketed_plate plate_and_frame",
    "recuperator": "regenerator ihx ihe internal_heat_exchanger",
    "evaporator": "boiler vaporiser vaporizer vapour_generator",
    "turbine": "expander",
    "source": "heat_source hot_source",
    "sink": "heat_sink cold_sink cold_source",
    "cost": "capex",
    "loop": "oil_loop thermal_oil intermediate_loop",
    "cooling": "cooling_tower dry_cooler tower",
    "heat_sale": "district_heating district_heat chp",
    "duty": "heat heat_load thermal_power",
    "wet_bulb": "wet_bulb_temperature",
    "relative_humidity": "humidity rh",
    "house_load": "parasitic_load auxiliary_load",
    "scenario": "economics economy",
    "limits": "constraints",
    "optimise": "optimisation optimization optimiser optimizer",
    "fluids": "working_fluid working_fluids refrigerant",
    "flow": "mass_flow mass_flow_rate flow_rate flowrate massflow mdot m_dot",
    "temperature": "inlet_temperature supply_temperature t_in",
    "pressure": "inlet_pressure",
    "min_temperature": "min_outlet_temperature minimum_temperature lowest_temperature",
    "pressure_loss": "pressure_drop",
    "pinch": "pinch_point min_temperature_difference",
    "superheat": "superheating",
    "subcooling": "subcool undercooling",
    "evaporation_temperature": "evaporating_temperature boiling_temperature",
    "condensation_temperature": "condensing_temperature",
    "evaporation_pressure": "evaporating_pressure turbine_inlet_pressure",
    "condensation_pressure": "condensing_pressure",
    "turbine_inlet_temperature": "tit",
    "turbine_efficiency": "expander_efficiency",
    "fouling": "fouling_factor fouling_resistance",
    "population": "population_size pop_size",
    "generations": "n_gen",
    "net_power": "power net_output",
    "investment": "capex capital_cost",
    "sic": "specific_investment_cost specific_cost",
    "lcoe_per_MWh": "lcoe",
    "electricity_price_per_MWh": "price price_per_mwh tariff feed_in_tariff power_price",
    "hours_per_year": "operating_hours full_load_hours",
    "lifetime_years": "life years plant_life",
    "discount_rate": "wacc discount interest_rate",
    "price_growth": "price_escalation",
    "maintenance_fraction": "opex o_m",
    "subsidy": "grant",
}
_SYNONYMS = {
    word: [name for name, words in _OTHER_WORDS.items() if word in words.split()]
    for word in " ".join(_OTHER_WORDS.values()).split()
}


class _Lookalike(NamedTuple):
    """Names that look like a known one, but mean something else."""

    pattern: str
    known: str  # it holds where this is among the choices
    remark: str


_LOOKALIKES = (
    _Lookalike(
        r"(?=.*heat)(?=.*(sale|sold|sell|revenue|income|tariff|price))(?!.*price_per_(kwh|gj)).*",
        "heat_sale_price_per_MWh",
        "Heat that is sold earns heat_sale_price_per_MWh. The source's heat costs heat_price_per_MWh.",
    ),
    _Lookalike(
        r".*price.*_(kwh|gwh|gj|mmbtu|ct|cents?)",
        "electricity_price_per_MWh",
        'The names of prices end in _per_MWh. Give a value in another unit with it, as "8 ct/kWh".',
    ),
    _Lookalike(
        r"(exit|return|reinjection|stack)_temp\w*",
        "min_temperature",
        "For the lowest that a source may have, give min_temperature; if it must have it, outlet_temperature.",
    ),
    _Lookalike(r"(exit|return)_temp\w*", "temperature_rise", 'Did you mean "outlet_temperature"?'),
    _Lookalike(
        r"temperature|pressure",
        "evaporation_temperature",
        "Say which: evaporation_temperature, condensation_pressure and the like.",
    ),
    _Lookalike(
        r"temperature|pressure",
        "pinch",
        "The working fluid's are in [cycle], as evaporation_temperature or condensation_pressure.",
    ),
    _Lookalike(r"approach", "pinch", "An exchanger's least temperature difference is its pinch."),
    _Lookalike(
        r"(volume|volumetric)_flow\w*",
        "flow",
        'Give it as flow, with its unit, as flow = "100 l/s".',
    ),
)
# In a name, a unit is never a slip for another.
_UNIT = re.compile("c|f|k|degc|bar|[km]pa|[km]wh?|kg|t|s|h|m|mm|m2|usd|eur")
_LONG_WORD = 8  # letters, from which a word may hold two slips
_SHORTEST_ABBREVIATION = 3
_MOST_NAMED = 4


def hint(word: str, choices: Iterable[str]) -> str:
    """What `did_you_mean` says, or else all the choices."""
    names = list(choices)
    return did_you_mean(word, names) or "Choose from: " + ", ".join(names) + "."


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that helps with an unknown name; "" if nothing is close."""
    names, typed = list(dict.fromkeys(map(str, choices))), plain(word)
    if remark := lookalike(word, names):
        return remark
    synonyms = [name for name in _SYNONYMS.get(typed, ()) if name in names]
    return asking(synonyms or nearest(word, names) or _holding(typed, names))


def lookalike(word: str, names: list[str]) -> str:
    """What to say of a name that is known to be mistaken for one of these; "" if it is not."""
    for each in _LOOKALIKES:
        if each.known in names and re.fullmatch(each.pattern, plain(word)):
            return each.remark
    return ""


def asking(names: list[str]) -> str:
    return "Did you mean " + " or ".join(f'"{name}"' for name in names) + "?" if names else ""


def nearest(word: str, names: Iterable[str]) -> list[str]:
    """The names from which the fewest typing slips lead to this word, if few enough do."""
    typed, slips = plain(word), {}
    for name in names:
        whole, bare = plain(name), "_".join(_without_unit(plain(name).split("_")))
        count = _slips(typed, whole)
        # A slip in a name that is typed without its unit. With no slip, it is an abbreviation.
        slips[name] = _slips(typed, bare) or None if count is None else count
    fewest = min((count for count in slips.values() if count is not None), default=None)
    return [name for name, count in slips.items() if count == fewest is not None][:_MOST_NAMED]


def _slips(typed: str, name: str) -> int | None:
    """Count the typing slips that turn a name into what was typed; None if that is another name.

    Each word must be near its own, and no digit may change.
    """
    from rapidfuzz.distance import OSA

    if typed.replace("0", "o") == name.replace("0", "o"):  # C02
        return 0
    if re.sub("_0+", "_", typed) == re.sub("_0+", "_", name):  # the design R245fa-2
        return 0
    if sorted(re.findall(r"\d", typed)) != sorted(re.findall(r"\d", name)):
        return None
    if typed.replace("_", "") == name.replace("_", ""):
        return 0
    words, own_words, total = typed.split("_"), name.split("_"), 0
    if len(words) != len(own_words):
        return None
    for word, own in zip(words, own_words, strict=True):
        count = OSA.distance(word, own)
        are_units = _UNIT.fullmatch(word) and _UNIT.fullmatch(own)
        if count > (0 if are_units or len(own) < 3 else 1 if len(own) < _LONG_WORD else 2):
            return None
        total += count
    return total


def _holding(typed: str, names: list[str]) -> list[str]:
    """The few names that the typed one abbreviates, or ends, or is but for a unit.

    The last word says what a thing is: "efficiency" may be turbine_efficiency, but "investment" is
    not investment_factor.
    """
    words = _without_unit(typed.split("_"))

    def is_in(name: str) -> bool:
        own_words = _without_unit(plain(name).split("_"))[-len(words) :]
        return len(own_words) == len(words) and all(map(_abbreviates, words, own_words))

    found = sorted(filter(is_in, names), key=len)
    whole = [name for name in found if len(_without_unit(plain(name).split("_"))) == len(words)]
    return whole or found if len(whole or found) <= _MOST_NAMED else []


def _without_unit(words: list[str]) -> list[str]:
    while len(words) > 1 and (_UNIT.fullmatch(words[-1]) or words[-1] in ("per", "year", "years")):
        words = words[:-1]
    return words


def _abbreviates(word: str, own: str) -> bool:
    is_long_enough = len(word) >= _SHORTEST_ABBREVIATION and word.isalpha()
    return word == own or (is_long_enough and own.startswith(word))
