"""From a case's settings to the records that kernels read."""

from collections.abc import Iterator

from moorc.correlations.registry import Passage, Regime, named, number
from moorc.correlations.tubes import GORENFLO_REFERENCES
from moorc.cycles.records import EFFICIENCY_BASES, FLOW_RULES, LAYOUTS, TURBINE_MODELS, Design
from moorc.exchangers.records import DROP_FED_BACK, DROP_IGNORED, DROP_REPORTED, TUBE_LAYOUTS
from moorc.exchangers.types import EXCHANGER_TYPES
from moorc.fluids.phases import PHASE_NAMES
from moorc.fluids.secondary_fluids import Supply
from moorc.fluids.tables.store import TableRequest
from moorc.fluids.working_fluids import Fluid, Mixture, name_of
from moorc.kernels.records import Records
from moorc.study.alternatives import SINK_FLOW
from moorc.study.exchanger_schema import TWO_PHASE_REGIME, Exchanger
from moorc.study.expansion import Case
from moorc.study.schema import Settings
from moorc.study.units import Value

_DROPS = {False: DROP_IGNORED, "report": DROP_REPORTED, True: DROP_FED_BACK}


def design_values(settings: Settings) -> Iterator[tuple[str, str, Value]]:
    """Table, key and value of every quantity that has a field of that name in `Design`."""
    for table in (Design.dtype.names or ())[1:]:  # all but the fluid
        keys = settings.source[0] if table == "source" else getattr(settings, table)
        for key, value in keys or ():
            if isinstance(value, Value) and key in (Design.dtype[table].names or ()):
                yield table, key, value


def template(settings: Settings) -> Records:
    """One design with every fixed value, and each variable at its lower bound."""
    design = Design.zeros()
    design["sink"]["flow_rule"] = FLOW_RULES.index(
        next(filter(settings.sink.gives, SINK_FLOW), "pinch")
    )
    design["sink"]["has_specific_power"] = settings.sink.gives("specific_power")
    for table, key, value in design_values(settings):
        design[table][key] = value.si
    for key, names in (
        ("layout", LAYOUTS),
        ("efficiency_basis", EFFICIENCY_BASES),
        ("turbine_model", TURBINE_MODELS),
    ):
        design["cycle"][key] = names.index(getattr(settings.cycle, key))
    for name, exchanger in settings.exchangers.items():
        _pack_choices(design[name], name, exchanger)
    return design


def boiling_reference(fluid: Fluid) -> float:
    """Gorenflo's, or 0. A mixture's is that of the ideal mixture, whose resistances add."""
    shares = fluid.mass_fractions if isinstance(fluid, Mixture) else {name_of(fluid): 1.0}
    if not shares.keys() <= GORENFLO_REFERENCES.keys():
        return 0.0
    return 1 / sum(share / GORENFLO_REFERENCES[name] for name, share in shares.items())


def _pack_choices(request: Records, name: str, exchanger: Exchanger) -> None:
    kind, regime = EXCHANGER_TYPES[exchanger.type or ""], TWO_PHASE_REGIME[name]
    request["type"] = list(EXCHANGER_TYPES).index(exchanger.type or "")
    request["pressure_drop"] = _DROPS[exchanger.pressure_drop]
    request["segments"] = exchanger.segments
    if not exchanger.passes:
        request["passes"] = 1
    if exchanger.u:
        request["u"] = [getattr(exchanger.u, phase).si for phase in PHASE_NAMES]
        request["pressure_drop"] = DROP_IGNORED
        return
    request["tube_layout"] = TUBE_LAYOUTS.index(exchanger.tube_layout or TUBE_LAYOUTS[0])

    def number_of(chosen: str | None, regime: Regime, passage: Passage = kind.passage) -> int:
        return number(named(regime, passage)[chosen or ""])

    request["single_phase"] = number_of(exchanger.single_phase, "single_phase")
    request["two_phase"] = number_of(getattr(exchanger, regime), regime)
    request["two_phase_friction"] = number_of(exchanger.two_phase_friction, "two_phase_friction")
    request["supercritical"] = number_of(
        exchanger.supercritical or exchanger.single_phase, "supercritical"
    )
    request["secondary_single_phase"] = number_of(
        exchanger.secondary_single_phase, "single_phase", kind.secondary_passage
    )


def table_requests(case: Case) -> list[TableRequest]:
    sink, source = case.settings.sink.temperature.si, case.settings.hottest
    return [TableRequest.between(fluid, sink, source) for fluid in case.candidates]


def source_supplies(settings: Settings) -> tuple[Supply, ...]:
    return tuple(
        Supply(
            source.fluid or "",
            _or_zero(source.temperature),
            max(settings.sink.temperature.si, _or_zero(source.min_temperature)),
            _or_zero(source.pressure),
            _or_zero(source.flow),
            _or_zero(source.heat_capacity_rate),
            source.quality.si if source.quality else None,
            tuple((source.composition or {}).items()),
        )
        for source in settings.source
    )


def _or_zero(value: Value | None) -> float:
    return value.si if value else 0.0


def sink_supplies(settings: Settings) -> tuple[Supply, ...]:
    sink = settings.sink
    assert sink.pressure
    return (Supply(sink.fluid, sink.temperature.si, settings.hottest, sink.pressure.si),)
