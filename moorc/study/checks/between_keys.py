"""What can be wrong between keys, when each is right by itself."""

from collections.abc import Iterator

from moorc.appraisal.cash_flows import check_scenarios
from moorc.correlations.registry import Regime, named
from moorc.errors import InputError
from moorc.files.faults import Fault
from moorc.files.hints import hint
from moorc.study.checks.hardware import hardware_faults
from moorc.study.checks.site import site_faults
from moorc.study.checks.unused_keys import what_lacks
from moorc.study.checks.year import year_faults
from moorc.study.cost_curves import cost_faults
from moorc.study.schema.alternatives import ALTERNATIVES
from moorc.study.schema.fluid_entries import label_of
from moorc.study.schema.result_names import column_named
from moorc.study.schema.settings import Settings

# A key that must stay below a multiple of another.
_PROPORTIONS = (
    ("hydraulic_diameter", "corrugation_pitch", 1.1, "keep it below 1.1 corrugation pitches"),
    ("wall_thickness", "tube_diameter", 0.45, "it leaves the tube no bore"),
    ("tube_diameter", "annulus_diameter", 0.98, "it leaves no room in the annulus"),
    ("fin_thickness", "fin_pitch", 0.9, "it leaves no gap between the fins"),
)


def faults_between_keys(settings: Settings) -> Iterator[Fault]:
    """Yield the faults between the keys of settings whose defaults are filled in."""
    for check in (
        _alternatives,
        site_faults,
        _exchangers,
        hardware_faults,
        cost_faults,
        year_faults,
        _objectives,
        _limits,
    ):
        yield from check(settings)
    try:
        check_scenarios(settings.cost.currency, [settings.scenario])
    except InputError as error:
        yield Fault("scenario", f"is not sound. {error}", ("cost.currency",))
    if not settings.fluids:
        message = "admits no fluid for this source and sink. Widen it, or name the fluids."
        yield Fault("screening", message, ("source", "sink"))
    for key, names in (
        ("fluids", tuple(map(label_of, settings.fluids or ()))),
        ("optimise.objectives", settings.optimise.objectives),
    ):
        for name in sorted({name for name in names if names.count(name) > 1}):
            yield Fault(key, f"names {name} more than once. Keep one.")


def _alternatives(settings: Settings) -> Iterator[Fault]:
    for table, keys in ALTERNATIVES:
        given = [f"{table}.{key}" for key in keys if getattr(getattr(settings, table), key, None)]
        for other in given[1:]:
            yield Fault(other, f"cannot be given with {given[0]}. Keep one.", (given[0],))


def _exchangers(settings: Settings) -> Iterator[Fault]:
    for name, exchanger in settings.exchangers.items():
        geometry = exchanger.construction
        regimes: tuple[Regime, ...] = (
            "single_phase",
            "supercritical",
            "boiling",
            "condensing",
            "two_phase_friction",
        )
        choices = {regime: named(regime, geometry.passage) for regime in regimes}
        secondary = {"secondary_single_phase": named("single_phase", geometry.secondary_passage)}
        for key, known in (choices | secondary).items():
            if (given := getattr(exchanger, key)) and given not in known:
                hardware = exchanger.kind if exchanger.has_kind else exchanger.type
                message = f'is no correlation for a "{hardware}" exchanger. {hint(given, known)}'
                yield Fault(f"{name}.{key}", message, (f"{name}.type",))
        for key, other, factor, mend in _PROPORTIONS:
            value, bound = getattr(exchanger, key), getattr(exchanger, other)
            if value and bound and value.high >= factor * bound.low:
                yield Fault(
                    f"{name}.{key}", f"is too large: {mend}.", (f"{name}.{other}", f"{name}.type")
                )
        fin, tube, pitch = exchanger.fin_height, exchanger.tube_diameter, exchanger.pitch_ratio
        if fin and tube and pitch and 1 + 2 * fin.high / tube.low > pitch.low:
            message = f"makes the fins touch. Give more than {1 + 2 * fin.high / tube.low:.3g}."
            yield Fault(
                f"{name}.pitch_ratio", message, (f"{name}.fin_height", f"{name}.tube_diameter")
            )


def _objectives(settings: Settings) -> Iterator[Fault]:
    for name in settings.optimise.objectives:
        if lacking := what_lacks(settings, name):
            message = f"has {name}, which is no result of {lacking}. Choose another."
            yield Fault("optimise.objectives", message, ("cycle.layout", *settings.exchangers))


def _limits(settings: Settings) -> Iterator[Fault]:
    for name, limit in settings.limits.items():
        key = f"limits.{name}"
        try:
            column_named(name)
            low, high = (limit.bound(name, end, settings.cost) for end in ("min", "max"))
        except ValueError as error:
            yield Fault(key, str(error))
            continue
        if low is None and high is None:
            yield Fault(key, "bounds nothing. Give min, max or both.")
        elif low is not None and high is not None and low > high:
            yield Fault(key, "has its min above its max. Swap them.")
