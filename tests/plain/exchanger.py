"""A counterflow exchanger in log-mean segments, numbered from the working fluid's outlet."""

from itertools import pairwise
from math import log

import numpy as np

from tests.plain.media import phase_of


class Exchanger:
    def __init__(self, fluid, geometry, heated, segments):
        self.fluid, self.geometry, self.heated = fluid, geometry, heated
        self.sign = 1 if heated else -1
        self.counts = [segments // 5, segments // 2, segments - segments // 5 - segments // 2]
        if not heated:
            self.counts = [segments // 10, segments * 7 // 10, segments // 5]
        self.drops = np.zeros(sum(self.counts) + 1)  # above the outlet pressure, at each node
        self.films = [(1000.0, 2000.0, 4000.0)] * sum(self.counts)
        self.area, self.secondary_drop = 0.0, 0.0
        self.shares, self.flow_share = np.ones(sum(self.counts)), 1.0  # of one of several sources

    def set_ends(self, outlet_pressure, inlet_enthalpy, outlet_enthalpy):
        self.pressures = outlet_pressure + self.drops
        low, high = sorted([inlet_enthalpy, outlet_enthalpy])
        edges = [outlet_enthalpy]
        for node, quality in zip(
            np.cumsum(self.counts), (self.heated, not self.heated), strict=False
        ):
            if outlet_pressure > self.fluid.critical_pressure:
                saturated = outlet_enthalpy + (inlet_enthalpy - outlet_enthalpy) * node / sum(
                    self.counts
                )
            else:
                saturated = self.fluid.pq(self.pressures[node], quality).hmass()
            edges.append(min(max(saturated, low), high))
        edges.append(inlet_enthalpy)
        zones = [
            # Shorter segments at a zone's ends, where the pinch and the steep parts are.
            start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, count + 1)[1:])) / 2
            for (start, end), count in zip(pairwise(edges), self.counts, strict=True)
        ]
        self.enthalpies = np.concatenate([[outlet_enthalpy], *zones])
        self.heats = abs(self.enthalpies - outlet_enthalpy)
        nodes = zip(self.pressures, self.enthalpies, strict=True)
        self.temperatures = np.array([self.fluid.ph(*node).T() for node in nodes])

    def flow_ratio(self, stream, pinch):
        """The most working fluid for each kg of the stream that keeps the pinch at every node."""
        return min(
            stream.heat_until(temperature + self.sign * pinch) / heat
            for temperature, heat in zip(self.temperatures, self.heats, strict=True)
            if heat > 1e-3
        )

    def face(self, stream, flow, secondary_flow):
        self.secondary_temperatures = [stream.temperature]
        for heat in self.heats[1:] * flow / secondary_flow:
            guess = self.secondary_temperatures[-1]
            self.secondary_temperatures.append(stream.temperature_after(heat, guess))
        self.differences = self.sign * (np.array(self.secondary_temperatures) - self.temperatures)

    def size(self, stream, flow, secondary_flow):
        """Return how much the area or the pressure drop has changed, as a fraction."""
        self.face(stream, flow, secondary_flow)
        self.geometry.arrange(self.flow_share * flow, secondary_flow, self.area)
        zones = np.repeat([0, 1, 2], self.counts)
        edges = np.cumsum([0, *self.counts])
        factors = [
            self.geometry.crossflow(
                self.temperatures[[inlet, outlet]],
                np.array(self.secondary_temperatures)[[outlet, inlet]],
            )
            if hasattr(self.geometry, "crossflow") and zone != 1
            else 1
            for zone, (outlet, inlet) in enumerate(pairwise(edges))
        ]
        areas, drops, self.secondary_drop = [], [], 0.0
        for index, zone in enumerate(zones):
            duty = self.shares[index] * flow * (self.heats[index + 1] - self.heats[index])
            if duty < 1e-3:
                drops.append(0.0)
                continue
            first, second = self.differences[index : index + 2]
            mean = first if abs(first - second) < 1e-9 else (first - second) / log(first / second)
            mean *= factors[zone]
            overall, gradient, secondary_gradient = self._segment(index, zone, stream, mean)
            areas.append(duty / (overall * mean))
            drops.append(gradient * areas[-1] / self.geometry.area_per_length)
            length = areas[-1] / self.geometry.secondary_area_per_length
            self.secondary_drop += secondary_gradient * length
        self.new_drops = np.concatenate([[0.0], np.cumsum(drops)])
        change = max(
            abs(self.area / sum(areas) - 1), abs(self.drops[-1] - sum(drops)) / (sum(drops) or 1)
        )
        self.area = sum(areas)
        return change

    def _segment(self, index, zone, stream, difference):
        geometry, here = self.geometry, slice(index, index + 2)
        pressure, enthalpy = self.pressures[here].mean(), self.enthalpies[here].mean()
        secondary = stream.phase(sum(self.secondary_temperatures[here]) / 2)
        is_liquid = zone == (2 if self.heated else 0)
        if is_supercritical := pressure > self.fluid.critical_pressure:
            phase = phase_of(self.fluid.ph(pressure, enthalpy))
        elif zone == 1:
            saturation = self.fluid.saturation(pressure)
            quality = 1 - (self.fluid.state.hmass() - enthalpy) / saturation.latent_heat
            quality = min(max(quality, 1e-6), 1 - 1e-6)
        else:
            find = self.fluid.liquid if is_liquid else self.fluid.vapour
            phase = phase_of(find(pressure, self.temperatures[here].mean()))
        overall, inside, outside = self.films[index]
        for _ in range(30):
            flux = overall * difference * geometry.area_ratio
            if is_supercritical:
                wall = phase_of(self.fluid.vapour(pressure, phase.temperature + flux / inside))
                mean_heat_capacity = (self.fluid.state.hmass() - enthalpy) * inside / flux
                inside, gradient = geometry.supercritical(phase, wall, mean_heat_capacity)
            elif zone == 1 and self.heated:
                inside, gradient = geometry.boiling(saturation, quality, flux)
            elif zone == 1:
                inside, gradient = geometry.condensing(saturation, quality, flux / inside)
            else:
                wall = phase.temperature + self.sign * flux / inside
                ratio = (
                    phase.viscosity / self.fluid.liquid(pressure, wall).viscosity()
                    if is_liquid
                    else 1
                )
                inside, gradient = geometry.single_phase(phase, ratio, self.heated)
            flux = overall * difference * geometry.secondary_area_ratio
            wall = secondary.temperature - self.sign * flux / outside
            ratio = secondary.viscosity / stream.viscosity(wall) if stream.is_liquid else 1
            outside, secondary_gradient = geometry.secondary(secondary, ratio, not self.heated)
            if hasattr(stream, "film"):
                outside = stream.film(geometry, secondary.temperature)
            resistances = geometry.area_ratio / inside + geometry.secondary_area_ratio / outside
            earlier, overall = overall, 1 / (resistances + geometry.wall_resistance)
            if abs(overall / earlier - 1) < 0.01:
                break
        self.films[index] = overall, inside, outside
        return overall, gradient, secondary_gradient

    def feed_back(self, relaxation=1.0):
        self.drops = self.drops + relaxation * (self.new_drops - self.drops)
