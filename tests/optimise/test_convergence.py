"""When a search stops."""

import numpy as np
import pytest

from moorc.optimise.convergence import History

FRONT = np.array([[1.0, 3.0], [2.0, 2.0], [3.0, 1.0]])


def last_generation(improves_in):
    """Of a search whose middle design gets better by a hundredth in some generations."""
    history, front, generation = History(), FRONT.copy(), 0
    while not history.is_settled:
        generation += 1
        front[1] -= 0.01 * (generation in improves_in)
        if history.wants(generation):
            history.note(generation, front, np.zeros(3))
            history = History.model_validate_json(history.model_dump_json())
    return generation


@pytest.mark.parametrize(
    ("improves_in", "last"), [((), 40), ((3,), 45), ((10, 32), 75), (range(2, 101), 140)]
)
def test_it_stops_forty_generations_after_the_last_gain(improves_in, last):
    assert last_generation(improves_in) == last
