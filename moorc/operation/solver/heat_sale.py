"""The built exchanger of a heat sale: how much the cycle may take before it."""

import math

from moorc.cycles.built.areas import LEAST_PINCH
from moorc.cycles.built.records import HEAT_SALE, KELVINS_IN_A_SHARE, Plant
from moorc.cycles.built.roots import AT_LOWEST, begin_search, reset, try_again
from moorc.cycles.heat_sale import heat_before_sale, size_sale
from moorc.kernels.jit import kernel

_LEAST_SHARE = 1e-4  # of the source's heat, or of the sale's duty


@kernel
def _margin(plant: Plant, start: float) -> float:
    """Return the margin of the sale's exchanger, for a source of which a kg has already given `start`."""
    sale, sized, flow = plant.design.heat_sale, plant.result.sale, plant.condition.source_flow
    room = (heat_before_sale(sale, plant.source, flow) - start) * flow / sale.duty
    if room < 0.0:
        return KELVINS_IN_A_SHARE * (room - 1.0)
    sized.area = 0.0
    size_sale(sale, plant.source, flow, start, sized)
    return KELVINS_IN_A_SHARE * min(math.log(plant.nominal.sale.area / sized.area), 10.0 * room)


@kernel
def serve_heat_sale(plant: Plant) -> bool:
    """Set what is sold, and what that leaves for the cycle. Return whether it leaves anything."""
    root, sale, whole = plant.sale, plant.design.heat_sale, plant.most_heat
    sale.pinch, plant.point.sale_duty = LEAST_PINCH, sale.duty
    reset(root, plant.nominal.heat_input / (plant.nominal.source.flow * whole), -KELVINS_IN_A_SHARE)
    most = heat_before_sale(sale, plant.source, plant.condition.source_flow)
    begin_search(root, _LEAST_SHARE, max(most / whole, _LEAST_SHARE))
    while try_again(root, _margin(plant, root.value * whole)):
        pass
    plant.most_heat, plant.heat_limit = root.value * whole, HEAT_SALE
    if root.end != AT_LOWEST:
        return True

    wanted = sale.duty
    reset(root, 1.0, -KELVINS_IN_A_SHARE)
    begin_search(root, _LEAST_SHARE, 1.0)
    while True:
        sale.duty = root.value * wanted
        if not try_again(root, _margin(plant, 0.0)):
            break
    plant.point.sale_duty = 0.0 if root.end == AT_LOWEST else sale.duty
    return False
