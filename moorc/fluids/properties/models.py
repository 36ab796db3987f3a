"""The source of properties of each kind of working fluid. Importing this imports CoolProp."""

from moorc.fluids.catalogue import catalogue
from moorc.fluids.properties.interface import PropertySource
from moorc.fluids.properties.molecule import SaftFluid
from moorc.fluids.properties.pure import PureFluid
from moorc.fluids.properties.real_mixture import RealMixture
from moorc.fluids.properties.saft_mixture import SaftMixture
from moorc.fluids.working_fluids import Fluid, Molecule, OwnFluid


def source_of(fluid: Fluid) -> PropertySource:
    if isinstance(fluid, Molecule):
        return SaftFluid(fluid)
    if isinstance(fluid, OwnFluid):
        return PureFluid(fluid.entry)
    if isinstance(fluid, str):
        entry = catalogue()[fluid]
        return RealMixture(fluid, entry.components) if entry.components else PureFluid(entry)
    parts = fluid.mass_fractions
    if len(parts) == 1:
        return source_of(*parts)
    names = {part: share for part, share in parts.items() if isinstance(part, str)}
    molecules = {part: share for part, share in parts.items() if isinstance(part, Molecule)}
    return RealMixture(fluid.label, names) if names else SaftMixture(fluid.label, molecules)
