"""A binary mixture's properties: states from CoolProp, transport mixed from the pure fluids."""

import contextlib
import math

import CoolProp
import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import root

from moorc.fluids.catalogue import catalogue
from moorc.fluids.properties import transport_estimates
from moorc.fluids.properties.interface import PropertyError, Samples
from moorc.fluids.properties.pure import CoolPropFluid, PureFluid
from moorc.fluids.properties.transport_estimates import Data, Substance
from moorc.fluids.working_fluids import Mixture, fitted_pairs
from moorc.kernels.records import Floats


class MixedFluid(CoolPropFluid):
    """A `PropertySource`. Its "critical point" is the highest pressure of its phase envelope."""

    has_glide = True

    def __init__(self, mixture: Mixture) -> None:
        entries = [catalogue()[name] for name in mixture[:2]]
        if frozenset(mixture[:2]) not in fitted_pairs():
            with contextlib.suppress(ValueError):  # it was already added
                CoolProp.CoolProp.apply_simple_mixing_rule(
                    *(entry.cas for entry in entries), "Lorentz-Berthelot"
                )
        names = "&".join(entry.coolprop_name for entry in entries)
        plain, single, self._guided, self._phase = (
            CoolProp.AbstractState("HEOS", names) for _ in range(4)
        )
        for state in (plain, single, self._guided):
            state.set_mass_fractions([mixture.mass_fraction, 1 - mixture.mass_fraction])
        super().__init__(f"{mixture.name} at {mixture.mass_fraction:g}", plain, single)
        self._pure, self._moles = (
            list(map(PureFluid, entries)),
            np.array(plain.get_mole_fractions()),
        )
        self._phase.specify_phase(CoolProp.iphase_gas)
        self._guided.build_phase_envelope("")
        envelope = self._guided.get_phase_envelope_data()
        top = int(np.argmax(envelope.p))
        if (
            not 0.7 < envelope.p[top] / self._mean("critical_pressure") < 3
            or top == len(envelope.p) - 1
        ):
            raise PropertyError(f"{self.name} has no closed phase envelope")
        self.critical_temperature, self.critical_pressure = envelope.T[top], envelope.p[top]
        self.critical_density = envelope.rhomolar_vap[top] * self.molar_mass
        self.lowest_temperature = max(pure.lowest_temperature for pure in self._pure)

    def _equilibrium(self, pressure: float, share: float, depth: int = 0) -> Floats:
        """ln T, then for the liquid and the vapour: the first fluid's mole fraction, ln molar density.

        CoolProp's flashes can fail, or silently find one phase twice, with its envelope or without.
        What is left is solved for from a lower pressure.
        """
        for state in (self._guided, self._saturated):
            with contextlib.suppress(ValueError):
                state.update(CoolProp.PQ_INPUTS, pressure, share)
                liquid, vapour = (
                    state.saturated_liquid_keyed_output(CoolProp.iDmolar),
                    state.saturated_vapor_keyed_output(CoolProp.iDmolar),
                )
                found = np.array(
                    [
                        math.log(state.T()),
                        state.mole_fractions_liquid()[0],
                        math.log(liquid),
                        state.mole_fractions_vapor()[0],
                        math.log(vapour),
                    ]
                )
                if self._holds(found, pressure, share):
                    return found
        if depth < 20:
            start = self._equilibrium(0.97 * pressure, share, depth + 1)
            found = start
            for step in np.geomspace(0.97, 1, 5)[1:]:
                found = root(
                    self._misses, found, (step * pressure, share), method="lm", tol=1e-13
                ).x
            if self._holds(found, pressure, share):
                return found
        raise PropertyError(f"{self.name} has no two phases at {pressure / 1e5:.3g} bar")

    def _one_phase(
        self, log_temperature: float, fraction: float, log_density: float
    ) -> CoolProp.AbstractState:
        self._phase.set_mole_fractions([fraction, 1 - fraction])
        self._phase.update(
            CoolProp.DmolarT_INPUTS, math.exp(log_density), math.exp(log_temperature)
        )
        return self._phase

    def _misses(self, unknowns: Floats, pressure: float, share: float) -> list[float]:
        misses, fugacities = [(1 - share) * unknowns[1] + share * unknowns[3] - self._moles[0]], []
        for fraction, log_density in (unknowns[1:3], unknowns[3:]):
            state = self._one_phase(unknowns[0], fraction, log_density)
            misses.append(
                (state.p() - pressure) / (state.rhomolar() * state.gas_constant() * state.T())
            )
            fugacities.append(np.array([state.fugacity(0), state.fugacity(1)]))
        return [*misses, *(fugacities[0] / fugacities[1] - 1)]

    def _holds(self, unknowns: Floats, pressure: float, share: float) -> bool:
        if (
            not unknowns[2] - unknowns[4] > 0.2
            or np.abs(self._misses(unknowns, pressure, share)).max() > 1e-5
        ):
            return False
        temperature, liquid_share, liquid, vapour_share, vapour = unknowns
        return self._is_outermost(temperature, liquid_share, liquid, 2.4) and self._is_outermost(
            temperature, vapour_share, vapour, 0.0
        )

    def _is_outermost(
        self, log_temperature: float, fraction: float, log_density: float, towards: float
    ) -> bool:
        """Whether the isotherm has no loop between a phase and a reduced density far from the dome.

        The loops that an equation has inside the dome give false equilibria.
        """
        state, density = (
            self._one_phase(log_temperature, fraction, log_density),
            math.exp(log_density),
        )
        end = towards * state.rhomolar_reducing()
        if density > end > 0:
            return True
        return all(
            self._one_phase(log_temperature, fraction, math.log(each)).first_partial_deriv(
                CoolProp.iP, CoolProp.iDmolar, CoolProp.iT
            )
            > 0
            for each in np.linspace(density, end, 12, endpoint=False)
        )

    def two_phase(self, pressure: float, share: float) -> tuple[float, float, float, float, float]:
        found, totals = self._equilibrium(pressure, share), np.zeros(3)
        for moles, phase in ((1 - share, found[1:3]), (share, found[3:])):
            state = self._one_phase(found[0], *phase)
            totals += (
                moles
                / self.molar_mass
                * np.array([state.hmolar(), state.smolar(), 1 / state.rhomolar()])
            )
        return (
            totals[0],
            state.T(),
            totals[1],
            1 / totals[2],
            share * state.molar_mass() / self.molar_mass,
        )

    def _mean(self, name: str) -> float:
        return float(self._moles @ [getattr(pure.substance, name) for pure in self._pure])

    @property
    def substance(self) -> Substance:
        """Kay's pseudo-critical fluid, for the estimates."""
        volume = self._moles @ [pure.molar_mass / pure.critical_density for pure in self._pure]
        return Substance(
            self._mean("critical_temperature"),
            self._mean("critical_pressure"),
            self.molar_mass / volume,
            self.molar_mass,
            self._mean("acentric_factor"),
            self.lowest_temperature,
            self._liquid_density,
            lambda temperature: self._at(1e-6, temperature).cp0mass(),
        )

    def transport(self, states: Samples) -> tuple[Floats, Floats]:
        """Logarithmic means by mole, of the liquids and of the dilute gases at one reduced temperature."""
        substance = self.substance
        coldest = max(
            states.temperature.min() / substance.critical_temperature,
            *(p.lowest_temperature / p.critical_temperature for p in self._pure),
        )
        liquid, gas = np.linspace(coldest, 0.9, 16), np.linspace(coldest, 1.3, 16)
        logarithms = np.zeros((2, 2, 16))  # [property, phase, temperature]
        for moles, pure in zip(self._moles, self._pure, strict=True):
            temperatures = pure.critical_temperature * np.array([liquid, gas])
            densities = np.array(
                [list(map(pure.substance.liquid_density, temperatures[0])), np.full(16, 1e-2)]
            )
            logarithms += moles * np.log(
                pure.transport(Samples(temperatures, densities, densities, densities))
            )

        def data(reduced: Floats, values: Floats) -> Data:
            line = PchipInterpolator(reduced * substance.critical_temperature, values)
            return Data(lambda temperature: math.exp(line(temperature)), line.x[0], line.x[-1])

        def values(name: transport_estimates.Transport, mixed: Floats) -> Floats:
            return transport_estimates.dense_values(
                name,
                substance,
                states.temperature,
                states.density,
                data(liquid, mixed[0]),
                data(gas, mixed[1]),
            )

        return values("viscosity", logarithms[0]), values("conductivity", logarithms[1])

    def surface_tension(self, temperatures: Floats) -> Floats:
        reduced = (
            temperatures / max(self.critical_temperature, self._mean("critical_temperature"))
        ).clip(max=0.995)
        tensions = [
            pure.surface_tension(
                np.maximum(reduced * pure.critical_temperature, pure.lowest_temperature)
            )
            for pure in self._pure
        ]
        return np.asarray(self._moles[0] * tensions[0] + self._moles[1] * tensions[1])
