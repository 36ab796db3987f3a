"""Heat that is sold from the source after the cycle, to water of constant heat capacity."""

import math

from moorc.cycles.records import HeatSale, SaleResult
from moorc.fluids.phases import GAS_STREAM
from moorc.fluids.tables.stream import Stream, heat_until, piece_value, stream_value
from moorc.fluids.tables.table import ENTROPY, TEMPERATURE
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip

_STEPS = 16  # along the exchanger, or along each smooth piece of the source in it
_COOLS = 1.0


@kernel
def heat_before_sale(sale: HeatSale, source: Stream, flow: float) -> float:
    """The most that a kg of the source may give first. Negative if even none is too much."""
    sold, span = sale.duty / flow, sale.supply_temperature - sale.return_temperature
    most = math.inf
    for step in range(_STEPS + 1):
        share = step / _STEPS  # of the sold heat, from the hot end
        coldest = sale.supply_temperature - share * span + sale.pinch
        most = min(most, heat_until(source, coldest, _COOLS) - share * sold)
    for index in range(1, source.count):  # its kinks
        piece = source.pieces[index]
        share = (sale.supply_temperature + sale.pinch - piece.start_temperature) / span
        if 0.0 < share < 1.0:
            most = min(most, piece.start - share * sold)
    return most


@kernel
def size_sale(
    sale: HeatSale, source: Stream, flow: float, start: float, result: SaleResult
) -> None:
    """Size a heat sale's exchanger by log-mean steps, for a source of which a kg has already given `start`."""
    sold, span = sale.duty / flow, sale.supply_temperature - sale.return_temperature
    result.duty, result.pinch = sale.duty, math.inf
    warming = math.log(sale.supply_temperature / sale.return_temperature)
    result.entropy_change = sale.duty * warming / span
    given = stream_value(source, start + sold, ENTROPY) - stream_value(source, start, ENTROPY)
    result.source_entropy_change = flow * given
    for index in range(source.count):
        piece = source.pieces[index]
        first, last = max(piece.start, start), min(piece.end, start + sold)
        if last - first < 1e-6 * sold:  # only rounding reaches into it
            continue
        if result.area == 0.0:
            result.inlet_temperature = piece_value(piece, first, TEMPERATURE)
        gas = 0.0
        for branch in range(source.branch_count):
            if piece.phases[branch] == GAS_STREAM or source.branches[branch].induced:
                gas += piece.shares[branch]
        resistance, step = gas / sale.gas_u + (1.0 - gas) / sale.liquid_u, (last - first) / _STEPS
        before = 0.0
        for number in range(_STEPS + 1):
            heat = first + number * step
            water = sale.supply_temperature - span * (heat - start) / sold
            difference = clip(
                piece_value(piece, heat, TEMPERATURE) - water, 0.5 * sale.pinch, math.inf
            )
            result.pinch = min(result.pinch, difference)
            if number > 0:
                result.area += flow * step * resistance / _log_mean(before, difference)
            before = difference


@kernel
def _log_mean(first: float, second: float) -> float:
    if abs(first - second) < 1e-6 * first:
        return first
    return (first - second) / math.log(first / second)
