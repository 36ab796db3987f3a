"""From a case's settings to the records that kernels read."""

from collections.abc import Iterator

from moorc.correlations.registry import named, number
from moorc.correlations.tubes import GORENFLO_REFERENCES
from moorc.cycles.records import EFFICIENCY_BASES, LAYOUTS, TURBINE_MODELS, Design
from moorc.exchangers.records import DROP_FED_BACK, DROP_IGNORED, DROP_REPORTED, TUBE_LAYOUTS
from moorc.exchangers.types import GEOMETRIES
from moorc.fluids.phases import PHASE_NAMES
from moorc.fluids.secondary_fluids import Supply
from moorc.fluids.tables.store import TableRequest
from moorc.fluids.working_fluids import Fluid, Mixture
from moorc.kernels.records import Records
from moorc.study.defaults import TWO_PHASE_REGIME
from moorc.study.exchanger_schema import Exchanger
from moorc.study.schema import Settings
from moorc.study.study import Case
from moorc.study.units import Value

_DROPS = {False: DROP_IGNORED, "report": DROP_REPORTED, True: DROP_FED_BACK}
_NOT_GIVEN = -1.0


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
    for circuit in ("source", "sink"):
        for key in ("flow", "temperature_rise", "approach", "specific_power"):
            design[circuit][key] = _NOT_GIVEN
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
    shares: dict[Fluid, float] = {fluid: 1.0}
    if isinstance(fluid, Mixture):
        shares = {fluid.first: fluid.mass_fraction, fluid.second: 1 - fluid.mass_fraction}
    known = [(share, GORENFLO_REFERENCES.get(str(name))) for name, share in shares.items() if share]
    resistances = [share / reference for share, reference in known if reference]
    return 1 / sum(resistances) if len(resistances) == len(known) else 0.0


def _pack_choices(specification: Records, name: str, exchanger: Exchanger) -> None:
    kind = exchanger.type or ""
    geometry, regime = GEOMETRIES[kind], TWO_PHASE_REGIME[name]
    specification["type"] = list(GEOMETRIES).index(kind)
    specification["pressure_drop"] = _DROPS[exchanger.pressure_drop]
    specification["segments"] = exchanger.segments
    if not exchanger.passes:
        specification["passes"] = 1
    if exchanger.u:
        specification["u"] = [getattr(exchanger.u, phase).si for phase in PHASE_NAMES]
        specification["pressure_drop"] = DROP_IGNORED
        return
    specification["tube_layout"] = TUBE_LAYOUTS.index(exchanger.tube_layout or TUBE_LAYOUTS[0])
    for field, key, known in (
        ("single_phase", "single_phase", named("single_phase", geometry.passage)),
        ("two_phase", regime, named(regime, geometry.passage)),
        ("two_phase_friction", "two_phase_friction", named("two_phase_friction", geometry.passage)),
        (
            "secondary_single_phase",
            "secondary_single_phase",
            named("single_phase", geometry.secondary_passage),
        ),
    ):
        specification[field] = number(known[getattr(exchanger, key)])
    supercritical = exchanger.supercritical or exchanger.single_phase or ""
    specification["supercritical"] = number(named("supercritical", geometry.passage)[supercritical])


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
