"""The source of properties of each kind of working fluid. Importing this imports CoolProp."""

from moorc.fluids.catalogue import catalogue
from moorc.fluids.properties.interface import PropertySource
from moorc.fluids.properties.mixture import MixedFluid
from moorc.fluids.properties.molecule import SaftFluid
from moorc.fluids.properties.pure import PureFluid
from moorc.fluids.working_fluids import Fluid, Mixture, Molecule


def source_of(fluid: Fluid) -> PropertySource:
    if isinstance(fluid, Molecule):
        return SaftFluid(fluid)
    if not isinstance(fluid, Mixture):
        return PureFluid(catalogue()[fluid])
    if fluid.mass_fraction in (0, 1):
        return source_of(fluid.first if fluid.mass_fraction else fluid.second)
    return MixedFluid(fluid)
