"""Adding a rated plant up, with its pumps and fans at the flows of the moment."""

from moorc.cycles import records
from moorc.cycles.balance import balance
from moorc.cycles.built.machines import pump_efficiency
from moorc.cycles.built.records import Plant
from moorc.cycles.records import Circuit, CircuitResult
from moorc.cycles.tower import FILL_DROP, run_tower
from moorc.kernels.jit import kernel


@kernel
def add_up(plant: Plant) -> None:
    design, nominal, result, condition = plant.design, plant.nominal, plant.result, plant.condition
    result.source.flow, result.heat_input, result.sale.area = condition.source_flow, 0.0, 0.0
    for branch in range(plant.source.branch_count):
        flow = condition.source_flow * plant.source.branches[branch].flow_share
        own = nominal.sources[branch]
        _set_circuit(plant, design.sources[branch], own, flow / own.flow, 1.0)
    design.loop.pump_efficiency = nominal.loop.efficiency
    design.cooling.pump_efficiency = nominal.coolant.efficiency

    cooling, density = design.cooling.type, condition.sink_density_ratio
    last = records.CONDENSER if cooling == records.NO_COOLING_PLANT else records.COOLER
    flow = result.sink.flow
    if cooling != records.COOLING_TOWER:
        flow = plant.space.exchangers[last].results.secondary_flow
    _set_circuit(plant, design.sink, nominal.sink, flow / nominal.sink.flow, density)
    design.sink.temperature, design.sink.wet_bulb = (
        condition.sink_temperature,
        condition.wet_bulb,
    )
    design.cooling.approach = plant.coolant.value - condition.wet_bulb
    if cooling == records.COOLING_TOWER:
        _run_tower(plant, flow)
    balance(design, plant.table, plant.source, plant.sink, plant.space, result)


@kernel
def _set_circuit(
    plant: Plant, circuit: Circuit, nominal: CircuitResult, load: float, density_ratio: float
) -> None:
    """`load` is its mass flow over the design's. A fan keeps its efficiency, by the fan laws."""
    circuit.pressure_loss *= load**2 / density_ratio
    circuit.pump_efficiency = nominal.efficiency
    if not circuit.has_fan:
        circuit.pump_efficiency = pump_efficiency(plant, nominal.efficiency, load)
    if circuit.has_specific_power:
        circuit.has_specific_power, circuit.has_pump_power = False, True
        circuit.pump_power = nominal.power * load**3 / density_ratio**2


@kernel
def _run_tower(plant: Plant, air_flow: float) -> None:
    design, nominal, result = plant.design, plant.nominal, plant.result
    design.cooling.water_air_ratio = nominal.coolant.flow / air_flow
    run_tower(design, plant.air, plant.space.coolant, nominal.coolant.flow, result)
    load = air_flow / nominal.sink.flow
    result.sink.pressure_rise = FILL_DROP * nominal.tower.fill_height * load**2
    result.sink.pressure_rise /= plant.condition.sink_density_ratio
