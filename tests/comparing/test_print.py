import re

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

import moorc
from moorc import plots

OF_A_RUN = (
    "fronts",
    "parallel",
    "breakdown",
    "hypervolume",
    "attainment",
    "best_fluid",
    "sweep",
    "npv",
)
OF_A_DESIGN = ("temperature_entropy", "temperature_heat", "costs", "cash_flow", "tornado", "prices")


@pytest.mark.parametrize("name", [*OF_A_RUN, *OF_A_DESIGN])
def test_a_figure_fits_a_column_and_can_be_read(paper, name):
    with plots.journal("90 mm"):
        figure = np.ravel(getattr(plots, name)(paper))[0].figure
    figure.draw_without_rendering()
    width, height = 25.4 * figure.get_size_inches()
    assert (width, height < 230) == (pytest.approx(90), True)
    whole, box = figure.bbox.padded(1), figure.get_tightbbox().transformed(figure.dpi_scale_trans)
    assert all(whole.contains(*corner) for corner in box.get_points())
    texts = [each for each in figure.findobj(Text) if each.get_text() and each.get_visible()]
    assert min(each.get_fontsize() for each in texts) >= 7
    assert not figure.get_suptitle()
    assert not [each for each in texts if re.search(r"_|-p\d", each.get_text())]
    for legend in figure.legends:
        assert not any(legend.get_window_extent().overlaps(each.bbox) for each in figure.axes)


def test_fronts_differ_in_more_than_their_colour(paper):
    with plots.journal():
        (legend,) = plots.fronts(paper).figure.legends
    looks = [
        (each.get_marker(), each.get_fillstyle(), each.get_linestyle(), each.get_markersize())
        for each in legend.legend_handles
    ]
    assert len(set(looks)) == len(looks) == 4 + 2 + 3


def test_the_block_leaves_what_others_set_within_it():
    """A notebook turns `interactive` on at its first plot, and shows no later one without it."""
    with matplotlib.rc_context():
        size = matplotlib.rcParams["font.size"]
        with plots.journal():
            matplotlib.rcParams["interactive"] = True
        assert (matplotlib.rcParams["interactive"], matplotlib.rcParams["font.size"]) == (
            True,
            size,
        )


def test_panels_take_the_place_of_the_axes_that_are_given(paper):
    figure = Figure((9, 8), layout="constrained")
    upper, lower = figure.subplots(2)
    assert plots.fronts(paper, ax=upper) is upper
    figure.draw_without_rendering()
    assert len(figure.axes) == 4
    assert all(each.bbox.y0 > lower.bbox.y1 for each in figure.axes if each is not lower)
    assert tuple(figure.get_size_inches()) == (9, 8)


def test_the_command(command, paper, tmp_path):
    ended = command(
        "plot", paper.folder, "sweep", "--width", "90mm", "--no-title", "--out", "a.png"
    )
    with Image.open(tmp_path / "a.png") as picture:
        assert (ended.status, 25.4 * picture.width / picture.info["dpi"][0]) == (
            0,
            pytest.approx(90, abs=0.1),
        )
    for width, words in (("90", "mm"), ("9 mm", "from 50 to 400 mm"), ("90 kg", "a length")):
        ended = command("plot", paper.folder, "sweep", "--width", width, "--out", "b.png")
        assert (ended.status, words in ended.err) == (2, True), ended.err
    with pytest.raises(moorc.InputError, match="must end in"):
        plots.save(plots.sweep(paper), tmp_path / "a.jpg")
