"""The model that suits a case."""

from moorc.plant.model import Model
from moorc.study.expansion import Case


def model_of(case: Case) -> Model:
    """Return the model that gives all of a case's results. `Model` itself knows only the design point's."""
    if not case.settings.changes_over_time:
        return Model(case)
    from moorc.operation.yearly_model import YearlyModel  # its kernels are slow to import

    return YearlyModel(case)
