"""Phase equilibrium of a mixture, from any equation of state. All is by mole.

CoolProp's flashes of mixtures can fail, or silently find one phase twice. So one bubble point is
found far from the critical point, and every other state by small steps from one that is known.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from scipy.constants import gas_constant

from moorc.fluids.properties.interface import PropertyError
from moorc.fluids.properties.transport_estimates import Substance
from moorc.kernels.records import Floats

# The unknowns are logarithms. After these come those of each component's y/x.
TEMPERATURE, PRESSURE, LIQUID, VAPOUR, _RATIOS = range(5)
_AS_A_PRESSURE = {PRESSURE: 1.0, TEMPERATURE: 10.0}  # how far a change of each logarithm leads
_TOLERANCE, _DIFFERENCE = 1e-10, 1e-6
_MOST_ITERATIONS, _MOST_SUBSTITUTIONS = 25, 60
_LONGEST_STRIDE, _SHORTEST_STRIDE = 0.7, 1e-3  # of the logarithm that is given, or of the share
# A step that changes these by more has jumped to one of the loops that an equation has inside its dome.
_LARGEST_JUMPS = {TEMPERATURE: 0.15, LIQUID: 0.2}
_LEAST_SEPARATION = 0.05  # the logarithm of the liquid's density over the vapour's
_PROBES = np.array([0.03, 0.06, 0.1, 0.15, 0.2])  # logarithms of densities
_THIN = 3.0  # a separation from which a vapour is too thin to lie in a loop
_LIQUID_DENSITY = 1.5  # times the critical one, from which a phase counts as a liquid


class PhaseModel(Protocol):
    def potentials(
        self, temperature: float, density: float, fractions: Floats
    ) -> tuple[float, Floats]:
        """The pressure, and the logarithm of each component's fugacity."""

    def heat(self, temperature: float, density: float, fractions: Floats) -> tuple[float, float]:
        """Enthalpy and entropy."""


class TwoPhases(NamedTuple):
    unknowns: Floats
    share: float  # of the moles, as vapour
    jacobian: Floats | None = None  # kept, since the next state has nearly the same

    def value(self, which: int) -> float:
        return math.exp(self.unknowns[which])

    @property
    def separation(self) -> float:
        return float(self.unknowns[LIQUID] - self.unknowns[VAPOUR])


class Equilibrium:
    def __init__(
        self, name: str, model: PhaseModel, moles: Floats, parts: Sequence[Substance]
    ) -> None:
        self._name, self._model, self._moles, self._parts = name, model, moles, parts
        self._known: dict[float, list[TwoPhases]] = {}  # by share
        self._latest: list[TwoPhases] = []

    def begin_at(self, temperature: float) -> bool:
        """Find a bubble point by successive substitution, and its dew point. Return whether there are any."""
        partial = self._moles * self._vapour_pressures(temperature)
        pressure, vapour = float(partial.sum()), partial / partial.sum()
        for _ in range(_MOST_SUBSTITUTIONS):
            dense = self._liquid_density(temperature, pressure, self._moles)
            thin = self._density(
                temperature, pressure, vapour, 0.5 * pressure / (gas_constant * temperature)
            )
            if not (dense and thin and dense > 1.5 * thin):
                return False
            amounts = vapour * np.exp(
                self._model.potentials(temperature, dense, self._moles)[1]
                - self._model.potentials(temperature, thin, vapour)[1]
            )
            guess = np.log([temperature, pressure, dense, thin, *(vapour / self._moles)])
            if abs(amounts - vapour).max() < 1e-3:
                break
            pressure, vapour = pressure * float(amounts.sum().clip(0.5, 2)), amounts / amounts.sum()
        found = self._solved(
            TwoPhases(guess, 0.0), self._giving(TEMPERATURE), guess[TEMPERATURE], 0.0
        )
        dew = found and self._continued(
            found, self._giving(PRESSURE), found.unknowns[PRESSURE], 1.0
        )
        self._known = {0.0: [found], 1.0: [dew]} if found and dew else {}
        return bool(self._known)

    def at(self, which: int, value: float, share: float) -> TwoPhases:
        """Return the two phases in equilibrium at a temperature or a pressure, as `which` says."""
        wanted, nearest = math.log(value), min(self._known, key=lambda each: abs(each - share))
        # Along a glide, the last state is nearest; else one of the same share, or on the bubble line.
        known = [*self._known[nearest], *self._known[0.0], *self._latest]
        start = min(known, key=lambda each: _distance(each, which, wanted, share))
        if start.share == share and abs(start.unknowns[which] - wanted) < _TOLERANCE:
            return start
        if not (found := self._continued(start, self._giving(which), wanted, share)):
            where = f"{value / 1e5:.3g} bar" if which == PRESSURE else f"{value - 273.15:.0f} °C"
            raise PropertyError(f"{self._name} has no two phases at {where}")
        self._known.setdefault(share, []).append(found)
        self._latest = [found]
        return found

    def towards_the_critical_point(self, share: float, separations: Floats) -> list[TwoPhases]:
        """Along the bubble line or the dew line, for as many falling separations as it reaches."""
        given, states = self._giving(LIQUID) - self._giving(VAPOUR), list[TwoPhases]()
        state: TwoPhases | None = self._known[share][0]
        for separation in separations:
            if state and (state := self._continued(state, given, separation, share)):
                states.append(state)
        return states

    def phases(self, state: TwoPhases) -> tuple[Floats, Floats]:
        """The mole fractions of the liquid and of the vapour. They add up to 1 once it is solved."""
        ratios = np.exp(state.unknowns[_RATIOS:])
        liquid = self._moles / (1 - state.share + state.share * ratios)
        return liquid, ratios * liquid

    def has_two_liquids(self, temperature: float) -> bool:
        """Michelsen's test: whether a liquid that is rich in one component would grow from the mixed one."""
        critical = [each.critical_pressure for each in self._parts]
        pressure = 1.5 * float(np.minimum(self._vapour_pressures(temperature), critical).sum())
        if not (density := self._liquid_density(temperature, pressure, self._moles)):
            return False
        mixed = self._model.potentials(temperature, density, self._moles)[1]
        for trial in 0.999 * np.eye(len(mixed)) + 0.001 * self._moles:
            for _ in range(_MOST_SUBSTITUTIONS // 4):
                if not (density := self._liquid_density(temperature, pressure, trial)):
                    break
                gaps = mixed - self._model.potentials(temperature, density, trial)[1]
                if trial @ gaps > 1e-4:
                    return True
                trial = (trial * np.exp(gaps.clip(-30, 30))).clip(min=1e-30)
                trial /= trial.sum()
        return False

    def _vapour_pressures(self, temperature: float) -> Floats:
        """Wilson's estimate."""
        return np.array(
            [
                each.critical_pressure
                * math.exp(
                    5.373
                    * (1 + each.acentric_factor)
                    * (1 - each.critical_temperature / temperature)
                )
                for each in self._parts
            ]
        )

    def _liquid_density(
        self, temperature: float, pressure: float, fractions: Floats
    ) -> float | None:
        """Solve for the liquid's density from a little above Rackett's estimate; None if none is found."""
        volume = fractions @ [each.molar_mass / each.critical_density for each in self._parts]
        reduced = temperature / float(
            fractions @ [each.critical_temperature for each in self._parts]
        )
        start = 1.1 / (volume * 0.26 ** ((1 - min(reduced, 0.9)) ** (2 / 7)))
        density = self._density(temperature, pressure, fractions, start)
        return density if density and density * volume > _LIQUID_DENSITY else None

    def _density(
        self, temperature: float, pressure: float, fractions: Floats, density: float
    ) -> float | None:
        """Newton's method, for as long as the isotherm rises."""
        for _ in range(2 * _MOST_ITERATIONS):
            try:
                here, denser = (
                    self._model.potentials(temperature, density * each, fractions)[0]
                    for each in (1, 1 + _DIFFERENCE)
                )
            except ValueError:
                return None
            if not denser > here:
                return None
            step = _DIFFERENCE * (pressure - here) / (denser - here)
            if abs(step) < 1e-7:
                return density
            density *= 1 + min(max(step, -0.1), 0.3)
        return None

    def _giving(self, which: int) -> Floats:
        """The weights of the unknowns in the one equation that says which state is wanted."""
        return np.asarray(np.eye(_RATIOS + len(self._moles))[which])

    def _continued(
        self, state: TwoPhases, given: Floats, wanted: float, share: float
    ) -> TwoPhases | None:
        first, first_share = float(given @ state.unknowns), state.share
        which = TEMPERATURE if given[TEMPERATURE] else PRESSURE
        length = max(_AS_A_PRESSURE[which] * abs(wanted - first), abs(share - first_share), 1e-9)
        done, stride = 0.0, _LONGEST_STRIDE
        while done < 1:
            part = min(done + stride / length, 1.0)
            goal = (first + part * (wanted - first), first_share + part * (share - first_share))
            if found := self._solved(state, given, *((wanted, share) if part == 1 else goal)):
                state, done, stride = found, part, min(2 * stride, _LONGEST_STRIDE)
            elif (stride := min(stride, length) / 3) < _SHORTEST_STRIDE * min(length, 1):
                return None
            else:
                state = state._replace(jacobian=None)
        return state

    def _solved(
        self, start: TwoPhases, given: Floats, wanted: float, share: float
    ) -> TwoPhases | None:
        """Broyden's method. None if it fails, or ends far from where it began."""
        state = start._replace(share=share)
        try:
            misses = self._misses(state)
            jacobian = self._jacobian(state, misses) if start.jacobian is None else start.jacobian
            for _ in range(_MOST_ITERATIONS):
                gaps = np.append(misses, given @ state.unknowns - wanted)
                if abs(gaps).max() < _TOLERANCE:
                    return state._replace(jacobian=jacobian) if self._is_outermost(state) else None
                step = -np.linalg.solve(np.vstack([jacobian, given]), gaps)
                state, before = state._replace(unknowns=state.unknowns + step), misses
                if not _is_near(state, start):
                    return None
                misses = self._misses(state)
                jacobian = jacobian + np.outer(
                    misses - before - jacobian @ step, step / (step @ step)
                )
        except (ValueError, OverflowError):  # the equation of state's, or a singular matrix
            pass
        return None

    def _is_outermost(self, state: TwoPhases) -> bool:
        """Whether the pressure only rises from the liquid on, and only falls from the vapour on.

        An equation's loops inside its dome give false equilibria.
        """
        for which, amounts, sign in zip((LIQUID, VAPOUR), self.phases(state), (1, -1), strict=True):
            if which == VAPOUR and state.separation > _THIN:
                continue
            densities = state.value(which) * np.exp(sign * _PROBES)
            pressures = [
                self._model.potentials(state.value(TEMPERATURE), each, amounts / amounts.sum())[0]
                for each in densities
            ]
            if (sign * np.diff(pressures, prepend=state.value(PRESSURE)) <= 0).any():
                return False
        return True

    def _misses(self, state: TwoPhases) -> Floats:
        temperature, pressure = state.value(TEMPERATURE), state.value(PRESSURE)
        liquid, vapour = self.phases(state)
        misses, fugacities = [vapour.sum() - liquid.sum()], []
        for which, amounts in ((LIQUID, liquid), (VAPOUR, vapour)):
            density, total = state.value(which), amounts.sum()
            own, logarithms = self._model.potentials(temperature, density, amounts / total)
            misses.append((own - pressure) / (density * gas_constant * temperature))
            fugacities.append(logarithms + math.log(total))
        return np.concatenate([misses, fugacities[0] - fugacities[1]])

    def _jacobian(self, state: TwoPhases, misses: Floats) -> Floats:
        moved = state.unknowns + _DIFFERENCE * np.eye(len(state.unknowns))
        columns = [self._misses(state._replace(unknowns=each)) - misses for each in moved]
        return np.column_stack(columns) / _DIFFERENCE


def _distance(state: TwoPhases, which: int, wanted: float, share: float) -> float:
    return float(
        _AS_A_PRESSURE[which] * abs(state.unknowns[which] - wanted) + abs(state.share - share)
    )


def _is_near(state: TwoPhases, start: TwoPhases) -> bool:
    changes = abs(state.unknowns - start.unknowns)
    is_apart = state.separation > max(0.3 * start.separation, _LEAST_SEPARATION)
    return (
        is_apart
        and changes.max() < 10
        and all(changes[which] < most for which, most in _LARGEST_JUMPS.items())
    )
