"""Exchangers with the working fluid in tubes. `keys` says the same to a study."""

from math import log, pi

import fluids
import ht
import numpy as np


def darcy(reynolds):
    turbulent = (0.79 * log(max(reynolds, 4000)) - 1.64) ** -2
    return np.interp(reynolds, [2300, 4000], [64 / min(reynolds, 2300), turbulent])


def gnielinski(reynolds, prandtl):
    turbulent = ht.turbulent_Gnielinski(max(reynolds, 4000), prandtl, darcy(max(reynolds, 4000)))
    return np.interp(reynolds, [2300, 4000], [3.66, turbulent])


class Tubes:
    heads = 4
    secondary_area_ratio = 1.0

    def __init__(self, mass_flux, outer, passes=1):
        self.mass_flux, self.outer, self.inner, self.passes = (
            mass_flux,
            outer,
            outer - 2 * 1.65e-3,
            passes,
        )
        self.area_ratio, self.length = outer / self.inner, 1e9
        self.wall_resistance = ht.R_cylinder(self.inner, outer, 45, 1) * pi * outer
        self.keys = {"mass_flux": f"{mass_flux} kg/m^2/s", "tube_diameter": f"{outer} m"}

    def arrange(self, flow, secondary_flow, area):
        self.count = self.passes * flow / (self.mass_flux * pi * self.inner**2 / 4)
        self.area_per_length = self.count / self.passes * pi * self.outer
        self.length = area / (self.count * pi * self.outer) or 1e9
        self.arrange_outside(secondary_flow, area)

    def _bends(self, density):
        return self.heads * self.mass_flux**2 / (2 * density * self.length)

    def nusselt(self, reynolds, prandtl, heated):
        return gnielinski(reynolds, prandtl)

    def single_phase(self, phase, viscosity_ratio, heated):
        reynolds = self.mass_flux * self.inner / phase.viscosity
        gradient = darcy(reynolds) * self.mass_flux**2 / (2 * phase.density * self.inner)
        coefficient = (
            self.nusselt(reynolds, phase.prandtl, heated) * phase.conductivity / self.inner
        )
        return coefficient, gradient + self._bends(phase.density)

    def _two_phase_gradient(self, saturation, quality):
        liquid, vapour = saturation.liquid, saturation.vapour
        flow = self.mass_flux * pi * self.inner**2 / 4
        friction = fluids.Chisholm(
            flow,
            quality,
            liquid.density,
            vapour.density,
            liquid.viscosity,
            vapour.viscosity,
            self.inner,
        )
        return friction + self._bends(
            1 / (quality / vapour.density + (1 - quality) / liquid.density)
        )

    def _liquid_alone(self, liquid, quality):
        reynolds = self.mass_flux * (1 - quality) * self.inner / liquid.viscosity
        return (
            ht.turbulent_Dittus_Boelter(reynolds, liquid.prandtl) * liquid.conductivity / self.inner
        )

    def boiling(self, saturation, quality, heat_flux):
        liquid, vapour = saturation.liquid, saturation.vapour
        nucleate = 1 + 3000 * (heat_flux / (self.mass_flux * saturation.latent_heat)) ** 0.86
        convective = (
            1.12 * (quality / (1 - quality)) ** 0.75 * (liquid.density / vapour.density) ** 0.41
        )
        froude = fluids.Froude(self.mass_flux / liquid.density, self.inner, squared=True)
        if froude < 0.05:
            nucleate, convective = nucleate * froude ** (0.1 - 2 * froude), convective * froude**0.5
        return self._liquid_alone(liquid, quality) * (
            nucleate + convective
        ), self._two_phase_gradient(saturation, quality)

    def condensing(self, saturation, quality, wall_difference):
        liquid, flow = saturation.liquid, self.mass_flux * pi * self.inner**2 / 4
        properties = liquid.density, liquid.viscosity, liquid.conductivity, liquid.heat_capacity
        coefficient = ht.Shah(
            flow,
            quality,
            self.inner,
            *properties,
            saturation.pressure,
            saturation.critical_pressure,
        )
        return coefficient, self._two_phase_gradient(saturation, quality)


class ShellAndTube(Tubes):
    def __init__(self, mass_flux, passes=1, baffles=0.5):
        super().__init__(mass_flux, 0.01905, passes)
        self.baffles, self.pitch = baffles, 1.25 * self.outer
        self.keys |= {"type": "shell_and_tube", "passes": passes, "baffle_spacing_ratio": baffles}

    def arrange_outside(self, secondary_flow, area):
        coverage = {1: 0.93, 2: 0.90}[self.passes]
        self.shell = self.pitch * (4 * self.count * 0.866 / (pi * coverage)) ** 0.5
        self.shell_flux = secondary_flow / (
            self.shell**2 * self.baffles * (self.pitch - self.outer) / self.pitch
        )
        self.secondary_area_per_length = self.count * pi * self.outer  # for each metre of tube

    def secondary(self, phase, viscosity_ratio, heated):
        diameter = 4 * (0.866 * self.pitch**2 - pi * self.outer**2 / 4) / (pi * self.outer)
        reynolds, wall = self.shell_flux * diameter / phase.viscosity, viscosity_ratio**0.14
        coefficient = (
            0.36 * reynolds**0.55 * phase.prandtl ** (1 / 3) * wall * phase.conductivity / diameter
        )
        crossing = (
            np.exp(0.576 - 0.19 * log(reynolds))
            * self.shell_flux**2
            * self.shell
            / (2 * phase.density * diameter * wall)
        )
        return coefficient, crossing / (self.baffles * self.shell)


class DoublePipe(Tubes):
    heads = 0

    def __init__(self, mass_flux):
        super().__init__(mass_flux, 0.0254)
        self.keys |= {"type": "double_pipe"}

    def nusselt(self, reynolds, prandtl, heated):
        return ht.turbulent_Dittus_Boelter(reynolds, prandtl, heated)

    def arrange_outside(self, secondary_flow, area):
        self.annulus_flux = secondary_flow / (self.count * pi * (0.05**2 - self.outer**2) / 4)
        self.secondary_area_per_length = self.area_per_length

    def secondary(self, phase, viscosity_ratio, heated):
        diameter = 0.05 - self.outer
        reynolds = self.annulus_flux * diameter / phase.viscosity
        gradient = darcy(reynolds) * self.annulus_flux**2 / (2 * phase.density * diameter)
        return self.nusselt(
            reynolds, phase.prandtl, heated
        ) * phase.conductivity / diameter, gradient

    def boiling(self, saturation, quality, heat_flux):
        liquid, vapour = saturation.liquid, saturation.vapour
        nucleate = ht.Cooper(
            saturation.pressure,
            saturation.critical_pressure,
            1e3 * saturation.molar_mass,
            q=heat_flux,
        )
        parameter = fluids.Lockhart_Martinelli_Xtt(
            quality, liquid.density, vapour.density, liquid.viscosity, vapour.viscosity
        )
        convective = self._liquid_alone(liquid, quality) * (1 + 2.22 * parameter**-0.89)
        return (nucleate**3 + convective**3) ** (1 / 3), self._two_phase_gradient(
            saturation, quality
        )


class FinnedTube(Tubes):
    def __init__(self, mass_flux, face_velocity, inlet_density, conductivity):
        super().__init__(mass_flux, 0.0254, passes=4)
        self.face_flux, self.conductivity = face_velocity * inlet_density, conductivity
        self.keys |= {
            "type": "finned_tube",
            "passes": 4,
            "face_velocity": f"{face_velocity} m/s",
            "fin_height": "12 mm",
            "fin_thickness": "0.5 mm",
            "fin_pitch": "3 mm",
            "fin_conductivity": f"{conductivity} W/m/K",
        }
        # One row, 200 tubes wide and 5 m long, stands for the bank.
        self.row = fluids.AirCooledExchanger(
            1,
            1,
            200,
            5.0,
            self.outer,
            0.5e-3,
            pitch_normal=2.5 * self.outer,
            pitch_parallel=2.5 * 0.75**0.5 * self.outer,
            fin_height=0.012,
            fin_interval=3e-3,
        )

    def arrange_outside(self, secondary_flow, area):
        self.row_flow = self.face_flux * self.row.A_face
        self.secondary_area_per_length = (
            self.row.A_bare_tube * secondary_flow / self.row_flow
        )  # a row
        self.rows = area / self.secondary_area_per_length or 4

    def secondary(self, phase, viscosity_ratio, heated):
        row, gas = self.row, {"m": self.row_flow, "rho": phase.density, "mu": phase.viscosity}
        coefficient = ht.h_Briggs_Young(
            A=row.A,
            A_min=row.A_min,
            A_increase=row.A_increase,
            A_fin=row.A_fin,
            A_tube_showing=row.A_tube_showing,
            tube_diameter=self.outer,
            fin_diameter=row.fin_diameter,
            fin_thickness=row.fin_thickness,
            bare_length=row.bare_length,
            Cp=phase.heat_capacity,
            k=phase.conductivity,
            k_fin=self.conductivity,
            **gas,
        )
        drop = ht.dP_ESDU_high_fin(
            A_min=row.A_min,
            A_increase=row.A_increase,
            flow_area_contraction_ratio=row.flow_area_contraction_ratio,
            tube_diameter=self.outer,
            pitch_parallel=row.pitch_parallel,
            pitch_normal=row.pitch_normal,
            tube_rows=self.rows,
            **gas,
        )
        return coefficient, drop / self.rows

    def crossflow(self, inside, outside):
        sign = 1 if inside[0] > outside[0] else -1  # ht has the hot fluid in the tubes
        return ht.Ft_aircooler(*(sign * inside), *(sign * outside), Ntp=4, rows=4)


class FixedU:
    """Half of each resistance on either side."""

    area_ratio = secondary_area_ratio = area_per_length = secondary_area_per_length = 1.0
    wall_resistance = 2e-4

    def __init__(self, coefficient):
        self.keys = {"type": "fixed_u", "u": f"{coefficient} W/m^2/K", "fouling": "2e-4 m^2*K/W"}
        self.single_phase = self.secondary = self.boiling = self.condensing = lambda *_: (
            2 * coefficient,
            0.0,
        )

    def arrange(self, flow, secondary_flow, area):
        pass
