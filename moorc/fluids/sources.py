"""The source of properties of each kind of working fluid. Importing this imports CoolProp."""

from moorc.fluids.build import PropertySource
from moorc.fluids.catalogue import catalogue
from moorc.fluids.kinds import Fluid, Mixture, Molecule
from moorc.fluids.mixture import MixedFluid
from moorc.fluids.molecule import SaftFluid
from moorc.fluids.pure import PureFluid


def source_of(fluid: Fluid) -> PropertySource:
    if isinstance(fluid, Molecule):
        return SaftFluid(fluid)
    if not isinstance(fluid, Mixture):
        return PureFluid(catalogue()[fluid])
    if fluid.mass_fraction in (0, 1):
        return source_of(fluid.first if fluid.mass_fraction else fluid.second)
    return MixedFluid(fluid)
