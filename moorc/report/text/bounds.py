"""Why a design stops where it does: the ends of ranges and the limits that it sits on, and what each costs."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from moorc.campaign.run_folder.given_keys import is_among
from moorc.files.documents import with_changes
from moorc.plant.hardware import unbuilt_sources
from moorc.plant.kernel_inputs import study_key
from moorc.plant.model import Bound, Model
from moorc.plant.variables import Variable
from moorc.report.display.entries import Note
from moorc.report.display.labels import label_of, money
from moorc.study.defaults.filling import complete
from moorc.study.schema.settings import PRACTICE, Settings, value_of
from moorc.units import with_symbol
from moorc.units.numerals import figure
from moorc.units.quantities import Value

_NEAR_AN_END = 0.01  # of a variable's range
_NEAR_A_LIMIT = 0.01  # of its value
_NEAR_THE_FLUIDS_LIMIT = 0.5  # K
_NEAR_THE_FLOOR = 0.5  # K
_NEAR_THE_WETTEST = 0.002
_SLOWEST, _FASTEST = "slower flow would foul", "faster flow would erode the tubes"
_CLOSEST = "a closer one cannot be guaranteed"
_WIDEST = "the widest that is usual"
_NARROWEST = "the narrowest that is usual"
# The reasons for the low and the high end of each default range in the practice basis.
_REASONS = {
    "superheat": ("less would let drops into the expander", _WIDEST),
    "low_superheat": ("the vapour must be dry", _WIDEST),
    "reduced_pressure": (
        "a cycle nearer to the critical point is hard to control",
        "pumps and shells for more are not usual",
    ),
    "quality": ("a screw takes no more liquid", "with more it is a cycle with full evaporation"),
    "pinch": (_CLOSEST, _WIDEST),
    "approach": (_CLOSEST, _WIDEST),
    "range": (_NARROWEST, _WIDEST),
    "water_air_ratio": ("less water would not wet the fill", "more water would flood the fill"),
    "effectiveness": (
        "a recuperator that does less is not worth building",
        "more cannot be guaranteed",
    ),
    "mass_flux": (
        "slower flow would not fill the channels evenly",
        "the most that its correlations cover",
    ),
    "tube_length": ("the shortest that is usual", "the longest that can be shipped"),
    "tube_rows": ("air coolers have no fewer", "fans cannot serve more"),
    "passes": ("the fewest that it can have", "the most that are usual"),
    "tube_velocity": (_SLOWEST, _FASTEST),
    "velocity": ("slower flow would not fill the tubes evenly", _FASTEST),
    "shell_velocity": (_SLOWEST, "faster flow would shake the tubes"),
    "face_velocity": (
        "slower gas would not spread evenly",
        "faster gas would shake or wear the tubes",
    ),
    "supply_temperature": (
        "the lowest that is searched",
        "the most that the loop's fluid or the source allows",
    ),
}
# Likewise for limits, by the end of a result's name.
_OF_LIMITS = {
    "face_velocity": ("slower air would be upset by wind", "faster air is too loud"),
    "vapour_velocity": ("", "faster vapour would erode or shake the tubes"),
    "tube_velocity": (_SLOWEST, _FASTEST),
    "secondary_velocity": (_SLOWEST, "faster flow would shake the tubes"),
    "pressure_drop": ("", "the most that is usually allowed"),
    "highest_pressure": ("", "its rating"),
    "highest_temperature": ("", "its rating"),
    "length": ("the shortest of its kind", "the longest of its kind"),
    "units_in_series": ("", "no more are usually piped in a row"),
    "units": ("", "more would be a larger kind"),
    "critical_flux_share": ("", "with more heat flux its tubes could dry out"),
    "coldest_wall": ("on colder tubes the gas would condense, and corrode them", ""),
    "coolant_temperature": ("colder water could freeze in the tower", ""),
    "channels_in_a_pass": ("fewer would need thinner tubes", ""),
    "extrapolation": ("", "further outside its range, a correlation cannot be trusted"),
    "friction_ratio": ("", "faster flow would lose more than the drop that was given"),
    "pressure_rating_share": ("", "the rating that its price assumes"),
    "wall_overheating": ("", "a hotter wall would decompose the fluid"),
    "wall_temperature": ("", "a hotter wall would crack the oil"),
    "low_flow_share": (
        "a smaller level is not worth building",
        "a smaller level is not worth building",
    ),
}
_GIVEN = "the end of the range that was searched, so a wider one may do better"


def bounds_of(model: Model, design: dict[str, Any], given: Iterable[str] = ()) -> Iterator[Note]:
    """Yield a note for each bound that a design sits on, with its name, its value and the reason.

    A limit among the `given` keys is its own reason.
    """
    point, told = model.points_of(design), set[tuple[str, float]]()
    unbuilt = unbuilt_sources(model.case.settings, design)
    for variable, value in zip(model.variables, point[0], strict=True):
        span, label = variable.value, label_of(variable.heading)
        is_low = value - span.low < span.high - value
        nearness = min(value - span.low, span.high - value) / (span.high - span.low)
        is_slack = variable.name == "pinch" and design[variable.heading] != value
        if (
            variable.table not in ("", *unbuilt)
            and nearness < _NEAR_AN_END
            and value
            and not is_slack
        ):
            told.add((variable.table, round(value, 1)))
            note = _reason(model, variable, is_low)
            yield note._replace(words=f"{label.words} ({label.amount(value)}): {note.words}.")
    outcome = model.evaluate(point).outcome
    for bound in model.limits:
        value, label = outcome.values(bound.judged)[0], label_of(bound.column.heading)
        is_told = any(
            bound.column.name.startswith(table) and own == round(value, 1) for table, own in told
        )
        if abs(value - bound.value) <= _NEAR_A_LIMIT * abs(bound.value) and not is_told:
            reason = _reason_of_limit(bound, given)
            words = f"{label.words} ({label.amount(value)}): {reason}."
            yield Note(words, f"The design sits on {bound.name}.")
    quality, least = (
        outcome["expansion_quality"][0],
        outcome.designs["cycle"]["min_expansion_quality"][0],
    )
    if least > 0 and quality - least < _NEAR_THE_WETTEST:
        yield Note(
            f"Vapour fraction in the expander ({quality:.2f}): more drops would erode it.",
            "The design sits on cycle.min_expansion_quality.",
        )
    first, *others = model.case.settings.source
    outlet = design["source_outlet_temperature_C"]
    if (
        not others
        and first.min_temperature
        and abs(outlet - first.min_temperature.low) < _NEAR_THE_FLOOR
    ):
        label = label_of("source_outlet_temperature_C")
        yield Note(
            f"{label.words} ({label.amount(outlet)}): the source may be cooled no further.",
            "The design sits on source.min_temperature.",
        )
    limit = model.case.fluid_limit
    if limit and limit - outcome["turbine_inlet_temperature"][0] < _NEAR_THE_FLUIDS_LIMIT:
        yield Note("Turbine inlet temperature: the fluid would decompose if it were hotter.")


def _reason_of_limit(bound: Bound, given: Iterable[str]) -> str:
    is_most = bound.sign > 0
    usual = [each for end, each in _OF_LIMITS.items() if bound.column.name.endswith(end)]
    if usual and not is_among(f"{bound.name}.{'max' if is_most else 'min'}", given):
        return usual[0][is_most]
    return f"the {'most' if is_most else 'least'} that the study allows"


def _reason(model: Model, variable: Variable, is_low: bool) -> Note:
    settings = model.case.settings
    key = study_key(settings, variable.table, variable.name)
    end, own_end = (_end(each, is_low) for each in (value_of(settings, key), variable.value))
    if end != own_end:
        return _narrowed_by(variable.name, is_low)
    if settings.basis == PRACTICE and variable.name in _REASONS:
        others = Settings.model_validate(with_changes(settings.written(), {key: None}))
        default = value_of(complete(others)[0], key)
        if isinstance(default, Value) and _end(default, is_low) == end:
            return Note(_REASONS[variable.name][0 if is_low else 1])
    return Note(_GIVEN, f"The design is at an end of {key}. Try a wider range.")


def _end(span: Value, is_low: bool) -> float:
    return span.low if is_low else span.high


def _narrowed_by(name: str, is_low: bool) -> Note:
    if is_low:
        return Note(
            "the sink, the condenser's pinch or the limit on vacuum allows no less",
            "cycle.min_condensation_pressure is the limit on vacuum, which may bound the design.",
        )
    if "evaporation" in name or name == "reduced_pressure":
        return Note(
            "the margin to the critical point, the source or the fluid's stability allows no more",
            "cycle.max_reduced_pressure is the margin to the critical point, which may bound the design.",
        )
    return Note("the source or the fluid's stability allows no more")


_LEAST_CHANGE = 0.1  # kW
_CAP = re.compile(r"(?<=\.)(min|max)(_|$)")


def costs_of_limits(table: pd.DataFrame, currency: str, of_the_gains: str) -> Iterator[str]:
    """`currency` is that of the plant's costs, which a limit may be of."""
    for key, value, eased, npv, power in table.itertuples(index=False):
        if isinstance(value, list):  # a range, of which one end has moved
            is_most = value[1] != eased[1]
            value, eased = value[is_most], eased[is_most]
        else:
            is_most = any(end == "max" for end, _ in _CAP.findall(key))
        name = re.sub(r"^limits\.|\.$", "", _CAP.sub("", key))
        name = re.sub(r"^expanders\.(\w+)", r"\1_expander", name)
        (before, symbol), (after, _) = map(_number_and_unit, (value, eased))
        label = label_of(name, currency, with_symbol(symbol))
        yield (
            f"{label.words}, at {'most' if is_most else 'least'} {label.amount(after)} in place of "
            f"{label.amount(before)}: the NPV is {money(npv, of_the_gains)} higher, "
            f"and the net power {_change(power)}."
        )


def _change(power: float) -> str:
    if abs(power) < _LEAST_CHANGE:
        return "about the same"
    return f"{figure(abs(power), 2)} kW {'higher' if power > 0 else 'lower'}"


def _number_and_unit(written: Any) -> tuple[float, str]:
    number, _, symbol = str(written).partition(" ")
    return float(number), symbol
