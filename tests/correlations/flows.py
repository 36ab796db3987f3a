"""One flow, as moorc and as the plain model describe it."""

from math import cos, radians, sin

from moorc.correlations.flow import Channel, TwoPhaseFlow
from tests.plain.media import fluid_named


def two_phase(fluid, temperature, quality, heat_flux=6000.0, wall_difference=3.0):
    saturation = fluid_named(fluid).saturation(fluid_named(fluid).tq(temperature, 0).p())
    liquid, vapour = saturation.liquid, saturation.vapour
    flow = TwoPhaseFlow(
        quality=quality,
        heat_flux=heat_flux,
        wall_difference=wall_difference,
        liquid_density=liquid.density,
        vapour_density=vapour.density,
        liquid_viscosity=liquid.viscosity,
        vapour_viscosity=vapour.viscosity,
        liquid_conductivity=liquid.conductivity,
        liquid_prandtl=liquid.prandtl,
        latent_heat=saturation.latent_heat,
        surface_tension=saturation.surface_tension,
        reduced_pressure=saturation.pressure / saturation.critical_pressure,
        molar_mass=saturation.molar_mass,
    )
    return flow, saturation


def channel_of(plates):
    angle = radians(plates.angle)
    return Channel.new(
        mass_flux=plates.mass_flux,
        diameter=plates.diameter,
        length=plates.length,
        chevron_angle=angle,
        chevron_sine=sin(angle),
        chevron_cosine=cos(angle),
        corrugation_pitch=plates.pitch,
        enlargement=plates.enlargement,
    )
