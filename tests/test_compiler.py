"""The process that compiles. If it failed, nothing else would show it: moorc would only be slower."""

import numba
import numpy as np

from moorc.costs.pricing import Item, price_items
from moorc.kernels.compiler import compile_apart


def test_it_leaves_a_kernel_that_loads_and_runs(tmp_path):
    items = Item.zeros()
    items["terms"][0, :2] = np.log(3.0), 0.5
    items["plain_factor"], items["smallest"], items["largest"] = 2.0, 1.0, 100.0
    sizes, costs = np.array([[4.0, 25.0]]), np.zeros((1, 2))
    arguments = items, np.ones(2), sizes, np.zeros((1, 2)), costs
    compile_apart(price_items._function, tuple(map(numba.typeof, arguments)), str(tmp_path))

    dispatcher = price_items.dispatcher(str(tmp_path))
    dispatcher(*arguments)
    assert dispatcher.stats.cache_hits
    assert not dispatcher.stats.cache_misses
    np.testing.assert_allclose(costs, 2.0 * 3.0 * np.sqrt(sizes))
