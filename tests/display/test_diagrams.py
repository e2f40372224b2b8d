import io
from itertools import combinations

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.transforms import Bbox

from delaypop import DelayNetwork
from delaypop.display.diagrams import Block, Link, block_diagram
from delaypop.plotting import WIDTH

NODE = st.sampled_from(["egg", "a long stage name", 3, "adult", "x"])
EDGE = st.tuples(NODE, NODE, st.sampled_from([0.25, -2, "g*(1 - b)"]), st.sampled_from([2, "T"]))


def labels(figure):
    return [text.get_text() for text in figure.axes[0].texts]


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(EDGE, max_size=9))
def test_blocks_never_overlap_and_each_lies_on_one_wire(edges):
    network = DelayNetwork([("egg", "egg", 2, 1), *edges])
    axes = network.diagram().axes[0]
    boxes = [
        Bbox.from_bounds(p.get_x(), p.get_y(), p.get_width(), p.get_height())
        for p in axes.patches
        if isinstance(p, FancyBboxPatch)
    ]
    assert len(boxes) == len(network.nodes) + 2 * len(network.edges)
    assert sum(isinstance(p, FancyArrowPatch) for p in axes.patches) == len(network.edges)
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(axes.viewLim.contains(*b.min) and axes.viewLim.contains(*b.max) for b in boxes)
    for box in boxes[len(network.nodes) :]:
        assert sum(line.get_path().intersects_bbox(box, filled=False) for line in axes.lines) == 1


def test_labels_are_short_and_trivial_blocks_are_left_out():
    figure = DelayNetwork([("a", "b", 1, 1 / 12), ("b", "a", 0.123456, 0)]).diagram()
    assert sorted(labels(figure)) == ["$0.123$", "$1 / 12$", "a", "b"]
    assert "b to a through gain 0.123" in figure.alt


def test_a_long_life_cycle_stands_upright_within_the_page():
    ring = DelayNetwork([(age, (age + 1) % 12, 0.9, 1) for age in range(12)])
    width, height = ring.diagram().get_size_inches()
    assert width == WIDTH < height


def test_labels_that_matplotlib_cannot_typeset_are_shown_as_text():
    x = sp.Symbol("x")
    piecewise = sp.Piecewise((x, x > 0), (0, True))
    figure = block_diagram([Link(r"$\nonsense$", "b", [Block("gain", piecewise)])])
    figure.savefig(io.BytesIO())
    assert str(piecewise) in labels(figure)


def test_an_empty_diagram_is_refused():
    with pytest.raises(ValueError, match="at least one link"):
        block_diagram([])
