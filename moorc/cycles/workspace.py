"""The solver's working memory for one design. SI units."""

from collections.abc import Sequence

from moorc.cycles.records import EXCHANGER_COUNT, Circuit, Result
from moorc.exchangers.records import Exchanger
from moorc.fluids.tables.stream import Stream
from moorc.kernels.records import Record, array

MOST_BOUNDS = 128


class Bound(Record):
    """high × (high flow ratio) + low × (low flow ratio) ≤ heat."""

    high: float
    low: float
    heat: float


class Offer(Record):
    """What the sources, or the loop, have for the exchangers that they heat. Heat is for each kg."""

    flow: float
    most_heat: float
    least_heat: float
    worthwhile_heat: float  # of the sources, short of any that is not worth an exchanger


class Split(Record):
    """How two pressure levels have shared the flow."""

    low_share: float  # in the round before
    is_held: bool


class Workspace(Record):
    offer: Offer
    split: Split
    coolant_circuit: Circuit
    bound_count: int
    bounds: Sequence[Bound] = array(MOST_BOUNDS, of=Bound)
    exchangers: Sequence[Exchanger] = array(EXCHANGER_COUNT, of=Exchanger)
    exhaust: Stream
    loop: Stream
    coolant: Stream
    blank: Result  # never written
