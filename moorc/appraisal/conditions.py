"""Parts of a table of designs: those of each swept condition, and those that a user selects."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moorc.errors import InputError
from moorc.files.hints import did_you_mean
from moorc.units import of_heading

CONDITION = "condition"
_ROWS_IN_A_PIECE = 100_000


def conditions_of(designs: pd.DataFrame) -> pd.Series:
    """Return each design's condition. Only a run's fronts have one: in offers the word may mean anything."""
    if CONDITION not in designs or "case" not in designs:
        return pd.Series("", designs.index, name=CONDITION)
    return designs[CONDITION].fillna("")


def has_conditions(designs: pd.DataFrame) -> bool:
    return bool(conditions_of(designs).nunique() > 1)


def in_each_condition(designs: pd.DataFrame) -> list[pd.DataFrame]:
    """Split designs into those that are rivals. Across conditions, the kindest would always win."""
    if not has_conditions(designs):
        return [designs]
    return [part for _, part in designs.groupby(conditions_of(designs), sort=False)]


def in_pieces(designs: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Yield some whole conditions at a time, so that what is worked out for a large run stays small."""
    conditions = pd.factorize(conditions_of(designs))[0]
    pieces = np.bincount(conditions).cumsum()[conditions] // _ROWS_IN_A_PIECE
    for piece in np.unique(pieces):
        yield designs[pieces == piece]


def first_of_each_condition(designs: pd.DataFrame, count: int = 1) -> pd.DataFrame:
    return designs.groupby(conditions_of(designs), sort=False).head(count)


def as_heading(name: str) -> str:
    """A swept key, as `cost.model`, stands for its column."""
    return name.removeprefix("cycle.").replace(".", "_")


def column_of(key: str, headings: Iterable[str]) -> str:
    """Return the column that a key stands for, which may end in a unit."""
    name = as_heading(key)
    return next((each for each in headings if each == name + of_heading(each).suffix), name)


def as_list(wanted: Any) -> list[Any]:
    return list(wanted) if pd.api.types.is_list_like(wanted) else [wanted]


def choices(wanted: Any) -> list[Any]:
    """Return the values that meet what is wanted. A site's name may look like a number."""
    return [*as_list(wanted), *map(str, as_list(wanted))]


def is_selected(designs: pd.DataFrame, values: Mapping[str, Any]) -> NDArray[np.bool_]:
    """Tell which designs have these values, or one of a list, in these columns. Some must."""
    kept = np.ones(len(designs), bool)
    for name, wanted in values.items():
        name = name if name in designs else column_of(name, designs)
        if name not in designs:
            raise InputError(f'The designs have no column "{name}". {did_you_mean(name, designs)}')
        known = designs[name][kept]
        kept = kept & designs[name].isin(choices(wanted)).to_numpy()
        if not kept.any():
            some = ", ".join(map(str, known.drop_duplicates().head(12)))
            raise InputError(f"No design has {name} = {wanted}. Some have: {some}.")
    return kept
