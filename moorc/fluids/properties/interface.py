"""What a source of properties must give, for a table to be built from it."""

from typing import NamedTuple, Protocol

from moorc.errors import InfeasibleError, MoorcError
from moorc.kernels.records import Floats

# The reduced pressures between which a table has no rows: of a pure fluid, and of a mixture.
NARROW_GAP, WIDE_GAP = (0.995, 1.02), (0.92, 1.05)


class PropertyError(MoorcError):
    """A fluid's properties cannot be had over the range that is needed."""


class CannotCondenseError(PropertyError, InfeasibleError):
    """A lack of a table that is physics, and no failure."""


class TwoLiquidsError(PropertyError, InfeasibleError):
    """Likewise."""


class Samples(NamedTuple):
    """States, as arrays of one shape."""

    temperature: Floats
    density: Floats
    heat_capacity: Floats
    entropy: Floats


class PropertySource(Protocol):
    """All that a table needs to know of a working fluid, in SI units by mass."""

    name: str
    has_glide: bool
    critical_temperature: float
    critical_pressure: float
    molar_mass: float
    lowest_temperature: float

    @property
    def gap(self) -> tuple[float, float]: ...

    def bubble_pressure(self, temperature: float) -> float: ...

    def saturation_enthalpies(self, pressure: float) -> tuple[float, float]:
        """Return the bubble and dew enthalpies. Above the critical pressure, both are the critical one."""

    def liquid_enthalpy(self, pressure: float, temperature: float) -> float: ...

    def dilute_enthalpy(self, temperature: float) -> float: ...

    def isobar(self, pressure: float, enthalpies: Floats) -> Samples:
        """States at enthalpies that lead away from one of the `saturation_enthalpies`."""

    def two_phase(self, pressure: float, share: float) -> tuple[float, float, float, float, float]:
        """Enthalpy, temperature, entropy, density and quality, with a share of the moles as vapour."""

    def transport(self, states: Samples) -> tuple[Floats, Floats]:
        """Viscosity and conductivity at the states of a whole table."""

    def surface_tension(self, temperatures: Floats) -> Floats: ...
