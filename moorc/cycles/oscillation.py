"""Noticing that the rounds of two pressure levels only repeat themselves.

Such a design ends with the shares of the flow that its last round has (see `flow_split`). Whole
periods of the oscillation can be left out on the way there, without changing those.
"""

from moorc.cycles.records import CONDENSER_INLET, Result
from moorc.cycles.workspace import MOST_ROUNDS, Split
from moorc.kernels.jit import inlined, kernel

_LONGEST_PERIOD = 8
_SAME = 1e-6  # as a share of the whole flow, and of the pressure
_FIRST_ROUND = 8  # by which the marches have stopped changing their methods


@kernel
def rounds_to_skip(split: Split, result: Result, number: int) -> int:
    """After the round of this number: whole periods, but for one in which the pinches are confirmed."""
    latest = split.rounds[split.round_count]
    latest.flow, latest.low_flow = result.flow, result.low_flow
    latest.pressure = result.states[CONDENSER_INLET].pressure
    split.round_count += 1
    for period in range(2, min(split.round_count - _FIRST_ROUND, _LONGEST_PERIOD) + 1):
        if _repeats(split, period):
            return max(MOST_ROUNDS - 1 - number - period, 0) // period * period
    return 0


@inlined
def _repeats(split: Split, period: int) -> bool:
    """Whether the last two periods were the same. A split that stands still does not oscillate."""
    last, has_moved = split.round_count - 1, False
    for index in range(last - period + 1, last + 1):
        own, earlier = split.rounds[index], split.rounds[index - period]
        flows = abs(own.flow - earlier.flow) + abs(own.low_flow - earlier.low_flow)
        if flows > _SAME * own.flow or abs(own.pressure - earlier.pressure) > _SAME * own.pressure:
            return False
        has_moved |= abs(own.low_flow - split.rounds[last].low_flow) > 10.0 * _SAME * own.flow
    return has_moved
