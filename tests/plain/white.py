"""The highest power of White's cycle, on CoolProp and SciPy alone."""

import functools

import numpy as np
from scipy.optimize import brentq, minimize

from tests.plain.media import fluid_named

_CAPACITY_RATE, _SINK_RATE, _SINK = 4200, 5 * 4184, 288.15


def _power(fluid, source, reduced_pressure, superheat, samples):
    high = reduced_pressure * fluid.critical_pressure
    bubble, boiling = fluid.pq(high, 0).hmass(), fluid.state.T()
    if boiling + superheat > source - 10:
        return 0.0
    state = fluid.vapour(high, boiling + superheat)
    live, live_entropy = state.hmass(), state.smass()

    def cycle(condensation):
        """Net power, and by how much the condenser's pinch is kept."""
        dew = fluid.tq(condensation, 1).hmass()
        state = fluid.tq(condensation, 0)
        low, condensate, entropy = state.p(), state.hmass(), state.smass()
        feed = condensate + (fluid.ps(high, entropy).hmass() - condensate) / 0.7
        exhaust = live - 0.8 * (live - fluid.ps(low, live_entropy).hmass())
        flow = min(
            _CAPACITY_RATE * (source - 10 - fluid.ph(high, each).T()) / (live - each)
            for each in np.linspace(feed, bubble, samples)
        )
        warming = flow * (min(dew, exhaust) - condensate) / _SINK_RATE
        return flow * (live - exhaust - feed + condensate), condensation - 5 - _SINK - warming

    coldest = brentq(lambda each: cycle(each)[1], 290, 360, xtol=1e-3)
    return cycle(max(coldest, fluid.pq(25e3, 0).T()))[0] / 1e3


@functools.cache
def highest_power(name, source, samples=25):
    """In kW, with the pinch checked at so many points from the feed to the bubble point."""
    fluid = fluid_named(name)
    found = minimize(
        lambda x: -_power(fluid, source, x[0], 100 * x[1], samples),
        [0.8, 0.1],
        bounds=[(0.1, 0.85), (0, 1.5)],
        method="Nelder-Mead",
        options={"xatol": 2e-3, "fatol": 0.02},
    )
    return -found.fun
