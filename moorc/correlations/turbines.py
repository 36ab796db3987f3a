"""The efficiency that a well-designed expander can reach."""

import math

import numpy as np

from moorc.correlations.part_load import fixed_volume_ratio
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip

SIZE_PARAMETERS = (0.02, 1.0)  # m
VOLUME_RATIOS = (1.2, 200.0)
FITTED_STAGES = 3  # more are taken to gain nothing
# Powers of ln SP and of ln Vr, then the coefficient for one, two and three stages.
_TERMS = np.array(
    [
        [0, 0, 0.908315, 0.923406, 0.932274],
        [1, 0, -0.0524869, -0.0221021, -0.01243],
        [2, 0, -0.0479908, -0.0233814, -0.018],
        [3, 0, -0.0171038, -0.00844961, -0.00716],
        [4, 0, -0.00244002, -0.0012978, -0.00118],
        [0, 1, 0.0496178, 0.0146911, 0],
        [0, 2, -0.0489486, -0.0102795, 0],
        [0, 3, 0.0117165, 0, -0.0016],
        [0, 4, -0.00100473, 0.000317241, 0.000298],
        [1, 1, 0.0564597, 0.0163959, 0.005959],
        [1, 2, -0.0185944, -0.00515265, -0.00163],
        [2, 1, 0.0128886, 0.00358361, 0.001946],
        [1, 3, 0.00178187, 0.000554726, 0.000163],
        [2, 3, -0.00021196, 0, 0],
        [3, 2, 0.00078667, 0.000293607, 0.000211],
    ]
)
_BY_VOLUME_RATIO = np.array([0, -0.00069293, -0.00044])


@kernel
def macchi_astolfi(size_parameter: float, volume_ratio: float, stages: int) -> float:
    """Total-to-static efficiency of an axial turbine at its best speed.

    Source: Macchi and Astolfi 2017, chapter 9.
    Units: the size parameter in m; the rest has none.
    Range: `SIZE_PARAMETERS` and `VOLUME_RATIOS`. Outside them it keeps the value at the edge.
    """
    volume_ratio = clip(volume_ratio, VOLUME_RATIOS[0], VOLUME_RATIOS[1])
    size = math.log(clip(size_parameter, SIZE_PARAMETERS[0], SIZE_PARAMETERS[1]))
    ratio = math.log(volume_ratio)
    sizes, ratios = (
        (1.0, size, size**2, size**3, size**4),
        (1.0, ratio, ratio**2, ratio**3, ratio**4),
    )
    efficiency = _BY_VOLUME_RATIO[stages - 1] * volume_ratio
    for row in range(len(_TERMS)):
        of_size, of_ratio = sizes[int(_TERMS[row, 0])], ratios[int(_TERMS[row, 1])]
        efficiency += _TERMS[row, 1 + stages] * of_size * of_ratio
    return clip(efficiency, 0.05, 1.0)


@kernel
def under_expansion(volume_ratio: float, built_in: float) -> float:
    """The share of the ideal work that is left if a chamber opens before the expansion has ended.

    Source: the indicator diagram, for a heavy vapour, whose pressure times volume hardly changes.
    Units: none.
    Range: volume ratios up to about twice the built-in one.
    """
    if volume_ratio <= built_in:
        return 1.0
    return fixed_volume_ratio(volume_ratio, built_in)
