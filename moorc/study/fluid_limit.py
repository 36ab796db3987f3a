"""How hot a study lets its working fluid get."""

from collections.abc import Iterable

from moorc.fluids.working_fluids import LEAST_STABILITY_LIMIT, Fluid, stability_limit
from moorc.study.keys import AUTO
from moorc.study.schema import Settings
from moorc.units.quantities import Value


def fluid_limit(settings: Settings, fluids: Iterable[Fluid]) -> float | None:
    """`cycle.max_fluid_temperature`, in K."""
    given = settings.cycle.max_fluid_temperature
    if given == AUTO:
        return min(stability_limit(fluid) or LEAST_STABILITY_LIMIT for fluid in fluids)
    return given.si if isinstance(given, Value) else None
