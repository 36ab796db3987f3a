import pytest

from moorc.correlations.registry import CORRELATIONS, Correlation
from moorc.correlations.validity import describe


@pytest.mark.parametrize("correlation", CORRELATIONS, ids=lambda each: each.function.__name__)
def test_a_docstring_gives_the_source_the_units_and_the_range_that_is_checked(correlation):
    words = " ".join(correlation.function.__doc__.split())
    checked = "; ".join(describe(name, *span) for name, span in correlation.ranges.items())
    assert f"Source: {correlation.source.split()[0]}" in words
    assert "Units: " in words
    assert f"Range: {checked}." in words


def test_a_range_that_no_warning_could_check_is_refused():
    with pytest.raises(ValueError, match=r'"reynolds"\. Choose from: equivalent_reynolds'):
        Correlation("mine", "boiling", "tube", None, "Author 2027", {"reynolds": (1, 2)})
