"""Only an edit of kernel code may recompile, and every such edit must."""

import grimp
import pytest

from moorc.kernels.sources import imported_by

ENTRY_POINTS = ("moorc.cycles.evaluate", "moorc.costs.pricing", "moorc.fluids.properties.saft")


@pytest.mark.parametrize("module", ENTRY_POINTS)
def test_every_import_of_an_entry_point_counts(module):
    graph = grimp.build_graph("moorc", cache_dir=None)
    graph.remove_module("moorc.kernels.cache")
    upstream = {
        each for each in graph.find_upstream_modules(module) if not graph.find_children(each)
    }
    assert imported_by(module) == upstream | {module}


@pytest.mark.parametrize(
    "module",
    [
        "moorc.correlations.validity",
        "moorc.costs.curves",
        "moorc.files.hints",
        "moorc.fluids.catalogue",
        "moorc.fluids.properties.mixture",
        "moorc.fluids.tables.building",
        "moorc.kernels.cache",
        "moorc.plant.results",
        "moorc.study.schema.settings",
    ],
)
def test_other_code_does_not_recompile_the_cycle(module):
    assert imported_by(module) or module == "moorc.kernels.cache"
    assert module not in imported_by("moorc.cycles.evaluate")
