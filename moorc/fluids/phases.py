"""The phases of a working fluid, and of a source or a sink, as kernels number them."""

PHASE_NAMES = ("liquid", "two_phase", "vapour")
LIQUID, TWO_PHASE, VAPOUR = range(len(PHASE_NAMES))
LIQUID_STREAM, GAS_STREAM, CONDENSING_STEAM = range(3)
