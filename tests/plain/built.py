"""Exchangers of a kind. Their numbers of shells, packs and passes are given, as on a drawing."""

from math import ceil, log, pi, sqrt

import ht
import numpy as np

from tests.plain.plates import Plates
from tests.plain.tubes import FinnedTube, Tubes

OUTER = 0.01905


def shell_around(tubes, pitch, passes):
    coverage = {1: 0.93, 2: 0.90}.get(passes, 0.85)
    return pitch * sqrt(4 * tubes * sqrt(3) / 2 / (pi * coverage))


def kern(phase, viscosity_ratio, flux, pitch, shell):
    """The coefficient, and the drop of one crossing."""
    diameter = 4 * (sqrt(3) / 2 * pitch**2 - pi * OUTER**2 / 4) / (pi * OUTER)
    reynolds, wall = flux * diameter / phase.viscosity, viscosity_ratio**0.14
    nusselt = 0.36 * reynolds**0.55 * phase.prandtl ** (1 / 3) * wall
    friction = np.exp(0.576 - 0.19 * log(reynolds)) / wall
    return nusselt * phase.conductivity / diameter, friction * shell / diameter * flux**2 / (
        2 * phase.density
    )


class FluidOutside:
    """Water in the tubes, and the working fluid around them."""

    area_ratio = 1.0

    def __init__(self, water_flux, passes, in_parallel, in_series):
        self.passes, self.in_parallel, self.in_series = passes, in_parallel, in_series
        self.tubes = Tubes(water_flux, OUTER, passes * in_series)
        self.secondary_area_ratio, self.wall_resistance = (
            self.tubes.area_ratio,
            self.tubes.wall_resistance,
        )
        self.tubes.arrange_outside = lambda *_: None

    def arrange(self, flow, secondary_flow, area):
        self.tubes.arrange(secondary_flow, flow, area or 100.0)
        self.length, self.secondary_area_per_length = self.tubes.length, self.tubes.area_per_length
        self.in_a_shell = self.tubes.count / (self.in_parallel * self.in_series)
        self.arrange_shell(flow, area or 100.0)

    def secondary(self, phase, viscosity_ratio, heated):
        return self.tubes.single_phase(phase, viscosity_ratio, heated)


class OpenBundle(FluidOutside):
    def __init__(self, pitch_ratio, *tubes):
        super().__init__(*tubes)
        self.pitch = pitch_ratio * OUTER

    def arrange_shell(self, flow, area):
        self.bundle = shell_around(self.in_a_shell, self.pitch, self.passes)
        side = self.bundle * sqrt(pi) / 2
        gaps = side / self.pitch * (self.pitch - OUTER) * self.length
        self.flux = flow / (self.in_parallel * self.in_series * gaps)
        self.area_per_length = area / (
            side / (self.pitch * sqrt(3) / 2)
        )  # so a gradient is for one row

    def _row_drop(self, viscosity, density):
        friction = (0.25 + 0.118 / (self.pitch / OUTER - 1) ** 1.08) * (
            self.flux * OUTER / viscosity
        ) ** -0.16
        return 2 * friction * self.flux**2 / density

    def single_phase(self, phase, viscosity_ratio, heated):
        reynolds = self.flux * OUTER / phase.viscosity
        nusselt = ht.Nu_Zukauskas_Bejan(
            reynolds, phase.prandtl, 30, self.pitch * sqrt(3) / 2, self.pitch
        )
        return nusselt * viscosity_ratio**0.25 * phase.conductivity / OUTER, self._row_drop(
            phase.viscosity, phase.density
        )

    def _mixed_drop(self, saturation, quality):
        liquid, vapour = saturation.liquid, saturation.vapour
        viscosity = 1 / (quality / vapour.viscosity + (1 - quality) / liquid.viscosity)
        return self._row_drop(
            viscosity, 1 / (quality / vapour.density + (1 - quality) / liquid.density)
        )

    def boiling(self, saturation, quality, heat_flux):
        one_tube = ht.Montinsky(saturation.pressure, saturation.critical_pressure, q=heat_flux)
        factor = (
            1
            + 0.1 * (0.785 * self.bundle / (0.866 * (self.pitch / OUTER) ** 2 * OUTER) - 1) ** 0.75
        )
        return min(factor, 3) * one_tube + 250, self._mixed_drop(saturation, quality)

    def condensing(self, saturation, quality, wall_difference):
        liquid = saturation.liquid
        one_tube = ht.Nusselt_laminar(
            300 + wall_difference,
            300,
            saturation.vapour.density,
            liquid.density,
            liquid.conductivity,
            liquid.viscosity,
            saturation.latent_heat,
            2.813 * OUTER,
        )
        return one_tube * (2 / 3 * self.bundle / self.pitch) ** (-1 / 6), self._mixed_drop(
            saturation, quality
        )


class FluidInShell(FluidOutside):
    def __init__(self, pitch_ratio, spacing_ratio, *tubes):
        super().__init__(*tubes)
        self.pitch, self.spacing_ratio = pitch_ratio * OUTER, spacing_ratio

    def arrange_shell(self, flow, area):
        self.shell = shell_around(self.in_a_shell, self.pitch, self.passes)
        spacing = self.spacing_ratio * self.shell
        section = self.shell / self.passes * spacing * (self.pitch - OUTER) / self.pitch
        self.flux = flow / (self.in_parallel * section)
        self.area_per_length = area / (
            self.in_series * self.passes * self.length / spacing
        )  # by crossings

    def single_phase(self, phase, viscosity_ratio, heated):
        return kern(phase, viscosity_ratio, self.flux, self.pitch, self.shell)


class FluidInTubes(Tubes):
    def __init__(self, mass_flux, pitch_ratio, spacing_ratio, in_parallel, in_series):
        super().__init__(mass_flux, OUTER, 2 * in_series)
        self.pitch, self.spacing_ratio = pitch_ratio * OUTER, spacing_ratio
        self.in_parallel, self.in_series = in_parallel, in_series

    def arrange_outside(self, secondary_flow, area):
        self.shell = shell_around(self.count / (self.in_parallel * self.in_series), self.pitch, 2)
        spacing = self.spacing_ratio * self.shell
        self.flux = secondary_flow / (
            self.in_parallel * self.shell / 2 * spacing * (1 - OUTER / self.pitch)
        )
        self.secondary_area_per_length = self.area_per_length * spacing  # by crossings

    def secondary(self, phase, viscosity_ratio, heated):
        return kern(phase, viscosity_ratio, self.flux, self.pitch, self.shell)


class PlatePacks(Plates):
    """With ports. They are 2.3 times as long as wide, and a port is 0.28 of the width."""

    packs = 1

    def arrange(self, flow, secondary_flow, area):
        super().arrange(flow, secondary_flow, area)
        ports = self.packs * pi / 4 * (0.28 * self.length / 2.3) ** 2
        self.port_fluxes = flow / ports, secondary_flow / ports

    def _with_ports(self, found, density, side=0):
        return found[0], found[1] + 1.4 * self.port_fluxes[side] ** 2 / (2 * density * self.length)

    def single_phase(self, phase, *rest):
        return self._with_ports(super().single_phase(phase, *rest), phase.density)

    def secondary(self, phase, *rest):
        return self._with_ports(super().secondary(phase, *rest), phase.density, 1)

    def condensing(self, saturation, quality, wall_difference):
        volume = quality / saturation.vapour.density + (1 - quality) / saturation.liquid.density
        return self._with_ports(
            super().condensing(saturation, quality, wall_difference), 1 / volume
        )


class AirCooler(FinnedTube):
    """Its rows and its tubes' length are given, so the area sets both fluids' speeds."""

    def __init__(self, rows, tube_length, passes):
        super().__init__(100, 3, 1.2, 200)
        self.given_rows, self.tube_length, self.passes = rows, tube_length, passes

    def arrange(self, flow, secondary_flow, area):
        if area:
            tubes = area / (pi * self.outer * self.tube_length)
            self.mass_flux = flow * self.passes / (tubes * pi * self.inner**2 / 4)
            self.width = tubes / self.given_rows * 2.5 * self.outer
            self.face_flux, self.bays = (
                secondary_flow / (self.width * self.tube_length),
                ceil(self.width / 7),
            )
        super().arrange(flow, secondary_flow, area)


class DuctCoil(FinnedTube):
    heads = 1.5

    def crossflow(self, inside, outside):
        return 1.0  # with dozens of passes

    def arrange(self, flow, secondary_flow, area):
        if area:
            tubes = flow / (self.mass_flux * pi * self.inner**2 / 4)
            self.passes = area / (tubes * pi * self.outer) / sqrt(secondary_flow / self.face_flux)
        super().arrange(flow, secondary_flow, area)
