"""Every type of exchanger by the name a study gives it."""

from collections.abc import Callable
from typing import NamedTuple

from moorc.correlations.registry import Passage
from moorc.exchangers.plate import arrange_plates
from moorc.exchangers.records import Exchanger
from moorc.fluids.table import Table
from moorc.jit import chooser


class Geometry(NamedTuple):
    # Fills both `Side`s and the wall resistance, from the flows and the area found last.
    arrange: Callable[[Exchanger, Table], None]
    passage: Passage
    secondary_passage: Passage


GEOMETRIES = {"plate": Geometry(arrange_plates, "plate", "plate")}

arrange = chooser([geometry.arrange for geometry in GEOMETRIES.values()])
