"""Writing the study of one design."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from moorc.files.documents import Document, with_changes
from moorc.plant.kernel_inputs import study_key
from moorc.plant.model import Model
from moorc.study.expansion import Case
from moorc.study.migration import without_unchecked_pressures
from moorc.study.reading import read_settings
from moorc.study.schema.fluid_entries import entry_of


def study_of_a_design(case: Case, row: Mapping[str, Any]) -> Document:
    model = Model(case)
    values = dict(zip(model.variables, model.points_of(row)[0].tolist(), strict=True))
    changes = {
        study_key(case.settings, each.table, each.name): dataclasses.replace(
            each.value, low=value, high=value
        ).written()
        for each, value in values.items()
        if each.table
    }
    number = next((value for variable, value in values.items() if not variable.table), 0)
    changes["fluids"] = [entry_of(model.fluids[int(number)])]
    document = with_changes(case.settings.written(), changes)
    return document if read_settings(document).settings else without_unchecked_pressures(document)
