"""A pack of chevron plates."""

from dataclasses import dataclass
from math import log10, pi, radians

import fluids
import ht
from scipy.constants import g


@dataclass
class Plates:
    mass_flux: float
    diameter: float = 3.5e-3
    pitch: float = 7e-3
    angle: float = 45.0
    passes: int = 1
    secondary_passes: int = 1
    two_phase: str = "default"
    wall_resistance: float = 0.5e-3 / 15
    area_ratio = secondary_area_ratio = 1.0

    def __post_init__(self):
        self.enlargement = 1.2
        for _ in range(30):
            self.gap = self.diameter * self.enlargement / 2
            wave = pi * self.gap / self.pitch
            self.enlargement = (1 + (1 + wave**2) ** 0.5 + 4 * (1 + wave**2 / 2) ** 0.5) / 6
        self.length = 1.0

    def arrange(self, flow, secondary_flow, area):
        """Plates a metre wide, so that the channels can be counted."""
        channels = flow / (self.mass_flux * self.gap)
        secondary_channels = channels * self.passes / self.secondary_passes
        self.secondary_flux = secondary_flow / (secondary_channels * self.gap)
        self.area_per_length = 2 * self.enlargement * channels
        self.secondary_area_per_length = 2 * self.enlargement * secondary_channels
        if area:
            self.length = area / (self.area_per_length * self.passes)

    def _martin(self, flux, phase, viscosity_ratio):
        reynolds = flux * self.diameter / phase.viscosity
        nusselt = ht.Nu_plate_Martin(reynolds, phase.prandtl, self.angle, variant="VDI")
        friction = fluids.friction_plate_Martin_VDI(reynolds, self.angle)
        return (
            nusselt * viscosity_ratio ** (1 / 6) * phase.conductivity / self.diameter,
            friction * flux**2 / (2 * phase.density * self.diameter),
        )

    def single_phase(self, phase, viscosity_ratio, heated):
        return self._martin(self.mass_flux, phase, viscosity_ratio)

    def secondary(self, phase, viscosity_ratio, heated):
        return self._martin(self.secondary_flux, phase, viscosity_ratio)

    def supercritical(self, bulk, wall, mean_heat_capacity):
        reynolds = self.mass_flux * self.diameter / bulk.viscosity
        # ht has both ratios upside down, so bulk and wall change places.
        nusselt = ht.Nu_Krasnoshchekov_Protopopov(
            reynolds,
            bulk.prandtl,
            mean_heat_capacity,
            bulk.heat_capacity,
            k_w=bulk.conductivity,
            k_b=wall.conductivity,
            mu_w=bulk.viscosity,
            mu_b=wall.viscosity,
        )
        friction = (1.82 * log10(reynolds) - 1.64) ** -2
        return nusselt * bulk.conductivity / self.diameter, friction * self.mass_flux**2 / (
            2 * bulk.density * self.diameter
        )

    def boiling(self, saturation, quality, heat_flux):
        liquid, vapour = saturation.liquid, saturation.vapour
        common = {
            "m": self.mass_flux,
            "A_channel_flow": 1.0,
            "x": quality,
            "Dh": self.diameter,
            "rhol": liquid.density,
            "rhog": vapour.density,
            "mul": liquid.viscosity,
            "kl": liquid.conductivity,
            "Hvap": saturation.latent_heat,
            "q": heat_flux,
        }
        if self.two_phase == "han":
            coefficient = ht.h_boiling_Han_Lee_Kim(
                **common, Cpl=liquid.heat_capacity, wavelength=self.pitch, chevron_angle=self.angle
            )
            fit = (64710, -5.27, -3.03), (-1.314, -0.62, -0.47)
            return coefficient, self._han_friction(saturation, quality, *fit)
        # ht scales the angle by 45° where Amalfi has 70°, and has one exponent wrong.
        common |= {"mug": vapour.viscosity, "sigma": saturation.surface_tension}
        if self._bond(saturation) < 4:
            coefficient = ht.h_boiling_Amalfi(**common, chevron_angle=self.angle * 45 / 70)
        else:
            coefficient = (
                ht.h_boiling_Amalfi(**common, chevron_angle=45) * (self.angle / 70) ** 0.248
            )
        return coefficient, self._amalfi_friction(saturation, quality)

    def condensing(self, saturation, quality, wall_difference):
        liquid, flux = saturation.liquid, self._equivalent_flux(saturation, quality)
        if self.two_phase == "han":
            reynolds = flux * self.diameter / liquid.viscosity
            nusselt = self._han(11.22, -2.83, -4.5) * reynolds ** self._han(0.35, 0.23, 1.48)
            coefficient = nusselt * liquid.prandtl ** (1 / 3) * liquid.conductivity / self.diameter
            fit = (3521.1, 4.17, -7.75), (-1.024, 0.0925, -1.3)
            return coefficient, self._han_friction(saturation, quality, *fit)
        reynolds = flux * 2 * self.gap / liquid.viscosity
        if reynolds >= 1600:
            nusselt = 1.875 * reynolds**0.445 * liquid.prandtl ** (1 / 3)
            coefficient = nusselt * liquid.conductivity / (2 * self.gap)
        else:
            coefficient = ht.Nusselt_laminar(
                Tsat=wall_difference,
                Tw=0,
                rhog=0,
                rhol=liquid.density,
                kl=liquid.conductivity,
                mul=liquid.viscosity,
                Hvap=saturation.latent_heat,
                L=self.length,
            )
        return coefficient, self._amalfi_friction(saturation, quality)

    def _bond(self, saturation):
        difference = saturation.liquid.density - saturation.vapour.density
        return g * difference * self.diameter**2 / saturation.surface_tension

    def _equivalent_flux(self, saturation, quality):
        ratio = saturation.liquid.density / saturation.vapour.density
        return self.mass_flux * (1 - quality + quality * ratio**0.5)

    def _amalfi_friction(self, saturation, quality):
        liquid, vapour = saturation.liquid.density, saturation.vapour.density
        volume = quality / vapour + (1 - quality) / liquid
        weber = self.mass_flux**2 * self.diameter * volume / saturation.surface_tension
        shape = 2.125 * (self.angle / 70) ** 9.993 + 0.955
        fanning = 15.698 * shape * weber**-0.475 * self._bond(saturation) ** 0.255
        return (
            2 * fanning * (liquid / vapour) ** -0.571 * self.mass_flux**2 * volume / self.diameter
        )

    def _han(self, factor, pitch_power, angle_power):
        return (
            factor
            * (self.pitch / self.diameter) ** pitch_power
            * radians(self.angle) ** angle_power
        )

    def _han_friction(self, saturation, quality, factor, exponent):
        flux = self._equivalent_flux(saturation, quality)
        reynolds = flux * self.diameter / saturation.liquid.viscosity
        fanning = self._han(*factor) * reynolds ** self._han(*exponent)
        return 2 * fanning * flux**2 / (saturation.liquid.density * self.diameter)
