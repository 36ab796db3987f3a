"""Every type of exchanger by the name a study gives it."""

import math
from collections.abc import Callable
from typing import NamedTuple

from moorc.correlations.registry import Passage
from moorc.exchangers import tubular
from moorc.exchangers.plate import arrange_plates
from moorc.exchangers.records import Exchanger
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import chooser, kernel


class Geometry(NamedTuple):
    # Fills both `Side`s and the wall resistance, from the flows and the area found last.
    arrange: Callable[[Exchanger, Table], None]
    passage: Passage
    secondary_passage: Passage
    longest: float = math.inf  # m, of one unit; beyond it a design has a warning


@kernel
def arrange_nothing(exchanger: Exchanger, table: Table) -> None:
    exchanger.side.area_per_length = exchanger.secondary_side.area_per_length = math.inf


GEOMETRIES = {
    "plate": Geometry(arrange_plates, "plate", "plate", 4.0),
    "shell_and_tube": Geometry(tubular.arrange_shell_and_tube, "tube", "shell", 12.0),
    "double_pipe": Geometry(tubular.arrange_double_pipe, "tube", "tube"),
    "finned_tube": Geometry(tubular.arrange_finned_tube, "tube", "fins", 18.0),
    "fixed_u": Geometry(arrange_nothing, "any", "any"),
}

arrange = chooser([geometry.arrange for geometry in GEOMETRIES.values()])
