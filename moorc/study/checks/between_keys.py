"""What can be wrong between keys, when each is right by itself."""

from collections.abc import Iterator

from moorc.appraisal.cash_flows import check_scenarios
from moorc.appraisal.designs import APPRAISED
from moorc.appraisal.valuation import MEASURES
from moorc.correlations.registry import CORRELATIONS, named
from moorc.costs.curves import curves
from moorc.errors import InputError
from moorc.files.faults import Fault
from moorc.files.hints import hint
from moorc.study.checks.hardware import hardware_faults
from moorc.study.checks.site import site_faults
from moorc.study.checks.unused_keys import what_lacks
from moorc.study.checks.year import year_faults
from moorc.study.cost_curves import cost_faults
from moorc.study.schema.alternatives import ALTERNATIVES, SPEED
from moorc.study.schema.costs import NO_CURVE
from moorc.study.schema.fluid_entries import label_of
from moorc.study.schema.hardware import correlation_keys
from moorc.study.schema.result_names import COLUMNS, NEITHER, Column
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
        _plugins,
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
        if (
            keys == SPEED
            and (exchanger := getattr(settings, table))
            and exchanger.solves_for_length
        ):
            given.remove(f"{table}.tube_length")
        for other in given[1:]:
            yield Fault(other, f"cannot be given with {given[0]}. Keep one.", (given[0],))


def _exchangers(settings: Settings) -> Iterator[Fault]:
    for position, exchanger in settings.exchangers.items():
        name = settings.key_of(position)
        for key, regime, passage in correlation_keys(exchanger.construction):
            given = getattr(exchanger, key)
            if given and given not in (known := named(regime, passage, settings.own_correlations)):
                hardware = exchanger.kind if exchanger.has_kind else exchanger.type
                own = next((each for each in settings.own_correlations if each.name == given), None)
                mend = (
                    f'It is declared for "{own.regime}" and "{own.passage}".'
                    if own
                    else hint(given, known)
                )
                message = f'is no correlation for a "{hardware}" exchanger. {mend}'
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
        try:
            _check_objective(settings.column(name))
        except ValueError as error:
            yield Fault("optimise.objectives", f'has "{name}", which {error}')
        if lacking := what_lacks(settings, name):
            message = f"has {name}, which is no result of {lacking}. Choose another."
            yield Fault(
                "optimise.objectives",
                message,
                ("cycle.layout", *map(settings.key_of, settings.exchangers)),
            )


def _check_objective(column: Column) -> None:
    if column.sense == NEITHER:
        mend = (
            "Bound it under [limits] instead."
            if column.meaning
            else 'Give it better="lower" or "higher".'
        )
        raise ValueError(f"is better neither higher nor lower. {mend}")
    if column.name == "gwp":
        raise ValueError(
            "is the fluid's own, and may be unknown. Aim at fluid_co2_t or charge_co2_t."
        )


def _plugins(settings: Settings) -> Iterator[Fault]:
    """A user's model may not hide one of moorc's, or another of theirs."""
    if not settings.plugins:
        return
    taken = {
        "result": {*COLUMNS, *(each.heading for each in COLUMNS.values()), *APPRAISED, *MEASURES},
        "cost_curve": {*curves(), NO_CURVE},
        "correlation": {each.name for each in CORRELATIONS},
    }
    for plugin in settings.plugins:
        for model in plugin.models:
            is_of_a_sum = model.kind == "result" and model.name.endswith(
                ("_cost", "_exergy_loss_kW")
            )
            if is_of_a_sum or model.name in taken[model.kind]:
                cause = (
                    "ends as the parts of the investment or of the losses do"
                    if is_of_a_sum
                    else "is taken"
                )
                yield Fault(
                    f"The plug-in {plugin.file}",
                    f'has "{model.name}". That name {cause}: choose another.',
                )
            taken[model.kind].add(model.name)


def _limits(settings: Settings) -> Iterator[Fault]:
    for name, limit in settings.limits.items():
        key = f"limits.{name}"
        try:
            low, high = (limit.bound(name, end, settings) for end in ("min", "max"))
        except ValueError as error:
            yield Fault(key, str(error))
            continue
        if low is None and high is None:
            yield Fault(key, "bounds nothing. Give min, max or both.")
        elif low is not None and high is not None and low > high:
            yield Fault(key, "has its min above its max. Swap them.")
