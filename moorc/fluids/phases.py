"""The phases of a working fluid, and of a source or a sink, as kernels number them."""

PHASE_NAMES = ("liquid", "two_phase", "vapour")
LIQUID, TWO_PHASE, VAPOUR = range(len(PHASE_NAMES))
# Water condenses from a wet gas, and so over a range of temperature.
LIQUID_STREAM, GAS_STREAM, CONDENSING_STEAM, WET_GAS = range(4)
