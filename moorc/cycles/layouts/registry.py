"""Every layout by the name that a study gives it, and the choice among their kernels."""

from moorc.cycles.layouts import bleed, dual_pressure, reheat, single_pressure
from moorc.kernels.jit import chooser

LAYOUTS = {
    layout.name: layout
    for layout in (
        single_pressure.SUBCRITICAL,
        single_pressure.TRANSCRITICAL,
        single_pressure.PARTIAL_EVAPORATION,
        dual_pressure.IN_SERIES,
        dual_pressure.IN_PARALLEL,
        bleed.BLEED,
        reheat.REHEAT,
    )
}
OWN_KEYS = {name: key for layout in LAYOUTS.values() for name, key in layout.own_keys.items()}
OUTPUTS = {output.name: output for layout in LAYOUTS.values() for output in layout.outputs}

# Each of these takes the layout's place in `LAYOUTS`, and then the arguments of its kernel.

# (cycle, table, result) gives the pressure before a second turbine, and the temperature to which the
# source heats its vapour. Each is zero if there is none. `Result.middle_pressure` is then that pressure,
# and the state `LOW_VAPOUR` that vapour.
second_level = chooser([layout.second_level for layout in LAYOUTS.values()])

# (cycle, table, source, space, result, recovered, exhaust_pressure) does one round of sizing, from
# `PUMP_INLET` to `EXHAUST`: all states, machines and heaters, `Result.flow` and any `Result.low_flow`.
# `recovered` is the recuperator's heat for each kg. It returns False after it has recorded a violation.
size_hot_side = chooser([layout.size for layout in LAYOUTS.values()])

# (plant, pressure, stream, hottest_supply) runs a built plant at a trial pressure before its first turbine.
# It sets the same, and `Result.heat_input`; of a turbine that exhausts, only the inlet and the flow. It
# returns three margins in kelvins: of the evaporator's area, of a low level's area (or 0), and of the limits.
hot_margins = chooser([layout.margins for layout in LAYOUTS.values()])
