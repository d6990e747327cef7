"""The pictures of users' own data. All data here is synthetic."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.image import AxesImage
from matplotlib.text import Text

import rwb
from rwb.datasets.samples.chairs import random_chair
from rwb.experiments.average.picture import write_average_picture
from rwb.measures import described
from rwb.plot import canvas, solid
from rwb.plot.camera import Camera
from rwb.plot.clouds import Cloud
from rwb.plot.scene import AverageScene
from rwb.plot.summary_picture import draw_scene
from rwb.report.dataset_info import DatasetInfo
from rwb.space import Grid, Space

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


def averaged(points, axes=(), grid=None, rejected=(), names=None, lost=1, **fields):
    """A made-up result that drops each input's first points and copies the rest."""
    measures = rwb.Measures(points)
    outliers = [
        measure.weights * (np.arange(len(measure)) < (np.inf if at in rejected else lost))
        for at, measure in enumerate(measures)
    ]
    everyone = np.arange(len(measures))
    names = names or [f"file{at}" for at in everyone]
    scene = AverageScene(
        described(measures, names, Space(tuple(axes), grid)),
        [rwb.Measure(measures[0].points[lost:])],
        labels=0 * everyone,
        shares=np.array([dropped.sum() for dropped in outliers]).round(9),
        distances=np.ones(len(measures)),
        dropped=np.concatenate(outliers),
        suspect=np.isin(everyone, rejected),
    )
    return replace(scene, **fields)


def write_summary_picture(scene, view, path):
    canvas.save(draw_scene(scene, view), path)


def table(dim, inputs=4):
    return np.random.default_rng(0).normal(size=(inputs, 20, dim))


def texts(figure):
    return [text.get_text().replace("\n", " ") for text in figure.findobj(Text)]


def pairs(figure):
    """The names of each row's axes: the one across, and the one upwards."""
    in_rows = [axes for axes in figure.axes if axes.get_subplotspec()]
    first = [axes for axes in in_rows if axes.get_subplotspec().is_first_col()]
    return [(axes.get_xlabel(), axes.get_ylabel()) for axes in first]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("a", [("a", "% of the mass")]),
        ("ab", [("a", "b")]),
        ("abc", [("a", "b"), ("a", "c"), ("b", "c")]),
        ("abcde", [("a", "b"), ("c", "d"), ("d", "e")]),
        ("abcdef", [("a", "b"), ("c", "d"), ("e", "f")]),
    ],
)
def test_every_column_of_a_table_is_on_a_named_axis(drawn, names, expected):
    write_summary_picture(averaged(table(len(names)), names), "plain", None)
    assert pairs(drawn[0]) == expected
    assert {"All 4 inputs", "file0", "file3", "5 % dropped, in red"} <= set(texts(drawn[0]))


@pytest.mark.slow
def test_of_many_columns_those_that_vary_most_are_drawn(drawn):
    write_summary_picture(averaged(table(40) * np.repeat([1, 9], [28, 12])), "plain", None)
    assert pairs(drawn[0]) == [(f"x{at}", f"x{at + 1}") for at in range(29, 41, 2)]
    assert "12 of 40 columns" in drawn[0].texts[1].get_text()


def test_dropped_mass_is_red_and_lies_where_the_ticks_say(drawn):
    points = table(2, inputs=1) + np.array([0, 1.7e9])
    points[0, 0] = [5, 1.7e9 - 4]
    write_summary_picture(averaged(points, ["size", "time"]), "plain", None)
    (figure,) = drawn
    pixels = render(figure)
    rows, columns = np.nonzero(np.abs(pixels - to_rgb(canvas.RED)).max(axis=2) < 0.1)
    axes = figure.axes[0]
    spot = axes.transData.inverted().transform([columns.mean(), len(pixels) - rows.mean()])
    assert spot == pytest.approx(points[0, 0], abs=0.05)
    assert axes.yaxis.get_offset_text().get_text() == "+1.7e9"
    assert pairs(figure) == [("size", "time")]


def render(figure):
    pixels, (width, height) = FigureCanvasAgg(figure).print_to_buffer()
    return np.frombuffer(pixels, np.uint8).reshape(height, width, 4)[..., :3] / 255


def test_far_noise_gets_a_row_of_its_own(drawn):
    points = table(4)
    points[:, 0, 3] = 1e4
    write_summary_picture(averaged(points, "abcd"), "plain", None)
    assert pairs(drawn[0]) == [("c", "d"), ("a", "b"), ("c", "d")]
    assert texts(drawn[0]).count("5 % off the axes") == 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_hostile_names_are_written_in_every_format(tmp_path, suffix, start):
    names = ["$\\x{$\n\0\udce9椅", "W" * 999]
    path = tmp_path / f"plot.{suffix}"
    write_summary_picture(averaged(table(2, 2), names, names=names), "plain", path)
    assert path.read_bytes().startswith(start)


def test_names_stay_text_and_fit_their_panel(drawn):
    scene = averaged(table(1, 3), ["$a_b$"], names=["W" * 99 + "7.csv"] * 3)
    write_summary_picture(scene, "plain", None)
    render(figure := drawn[0])
    assert figure.axes[0].get_xlabel() == "$a_b$"
    assert not figure.axes[0].xaxis.label.get_parse_math()
    first, second, _ = (axes.title for axes in figure.axes if axes.get_title().endswith("WW7.csv"))
    assert first.get_window_extent().x1 < second.get_window_extent().x0


@pytest.mark.slow
@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    dim=st.integers(1, 4),
    size=st.sampled_from([1, 2, 25]),
    spread=st.sampled_from([0, 1e-9, 1, 1e12]),
    centre=st.sampled_from([0, -3e7]),
    view=st.sampled_from(["plain", "image", "y-up"]),
)
def test_any_data_is_drawn_at_finite_places(dim, size, spread, centre, view):
    points = centre + spread * np.random.default_rng(0).normal(size=(1, size, dim))
    with pytest.MonkeyPatch.context() as patch:
        figures = []
        patch.setattr(canvas, "save", lambda figure, _: figures.append(figure))
        write_summary_picture(averaged(points, lost=0), view, None)
    blue = np.diff(render(figures[0])[..., [0, 2]]) > 0.3
    assert blue.any()


def test_the_average_names_its_suspects_and_says_who_was_rejected(drawn):
    digits = DatasetInfo("mnist", "MNIST", "Handwritten zeros.", False, "mnist", "image")
    points = table(2, inputs=6)
    points[4] += 100
    scene = averaged(points, rejected=[4], distances=np.array([1, 5, 2, 9, 0, 3.0]))
    write_average_picture(scene, [scene.inputs[1]], digits, None)
    words = texts(drawn[0])
    titles = [axes.get_title() for axes in drawn[0].axes[:5]]
    assert titles == ["Robust average", "Ordinary average", "file4", "file3", "file1"]
    assert drawn[0].axes[2].texts[-1].get_text() == "rejected as a whole"
    assert "moved 140 units into view" in words


def test_each_cluster_gets_a_row_with_its_suspect_in_the_columns_that_differ(drawn):
    points, labels = table(5, inputs=10), np.arange(10) // 5
    points[5:, :, [1, 3]] += 9
    averages = [rwb.Measure(points[at]) for at in (0, 5)]
    suspect = np.arange(10) == 7
    found = {
        "labels": labels,
        "averages": averages,
        "suspect": suspect,
        "distances": 1 + 3 * suspect,
    }
    write_summary_picture(averaged(points, "abcde", **found), "plain", None)
    assert pairs(drawn[0]) == [("b", "d")] * 2
    assert [axes.get_title() for axes in drawn[0].axes[6:8]] == ["file7", "Cluster 1"]
    assert "suspect: 4 times as far" in texts(drawn[0])


@pytest.mark.slow
def test_a_narrow_peak_on_a_line_stays_narrow():
    places = np.arange(30_000.0)
    spectrum = rwb.Measure(places, 1 + 50 * (np.abs(places - 9000) < 20))
    scene = averaged([spectrum] * 2, lost=0, averages=[spectrum])
    heights, edges, _ = draw_scene(scene, "plain").axes[-2].patches[-1].get_data()
    assert np.diff(edges)[heights > heights.max() / 2].sum() < 70


def test_a_mask_has_no_intensity_to_draw():
    voxels = np.c_[np.argwhere(np.ones((3, 3, 3))), np.full(27, 0.1)]
    masks = described(rwb.Measures([voxels]), (), Space(grid=Grid((3, 3, 3), np.eye(4))))
    assert len(pairs(rwb.average(masks, k=4).plot())) == 3


def test_a_picture_is_drawn_as_its_pixels_the_right_way_up(drawn):
    letter = np.zeros((60, 60))
    letter[5:55, 10:20] = letter[45:55, 10:50] = 1  # an L
    scene = averaged([np.argwhere(letter)], grid=Grid(letter.shape), lost=0)
    write_summary_picture(scene, "plain", None)
    ink = drawn[0].findobj(AxesImage)[0].get_array()[::-1, :, 0] < 1
    np.testing.assert_array_equal(ink[ink.any(axis=1)][:, ink.any(axis=0)], letter[5:55, 10:50])


def test_a_volume_is_seen_along_its_three_axes(drawn):
    voxels = np.argwhere(np.ones((12, 12, 12)))
    write_summary_picture(averaged([voxels], grid=Grid((12, 12, 12))), "plain", None)
    assert pairs(drawn[0]) == [(f"voxel {x}", f"voxel {y}") for x, y in ("ij", "ik", "jk")]
    assert len(drawn[0].findobj(AxesImage)) == 6


@pytest.mark.parametrize("quarters", range(4))
@pytest.mark.parametrize("up", "yz")
def test_a_chair_stands_upright_and_shows_its_front(up, quarters):
    rng = np.random.default_rng(0)
    chairs = [random_chair(rng) for _ in range(4)]
    points = np.concatenate([chair.triangles_center for chair in chairs])
    masses = np.concatenate([chair.area_faces for chair in chairs])
    turn = np.linalg.matrix_power([[0, 0, 1], [0, 1, 0], [-1, 0, 0]], quarters)
    if up == "z":
        turn = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]]) @ turn
    camera = Camera.facing(Cloud(points @ turn.T, masses), "plain")
    top, front = camera.project(np.array([[0, 1, 0], [0, 0, 1]]) @ turn.T)
    assert top[1] > 0.9
    assert 0.3 < front[2] < 0.9
    assert np.linalg.det(camera.rotation) == pytest.approx(1)


def test_a_long_flat_shape_is_not_stood_on_end():
    points = np.random.default_rng(0).random((500, 3)) * [1, 1.6, 0.7]
    assert Camera.facing(Cloud(points, np.ones(500)), "plain").up == "z"


@pytest.mark.parametrize(("depth", "channel"), [(0.1, 2), (0.9, 0)])
def test_the_nearer_ball_hides_the_other(depth, channel):
    groups = [
        solid.balls(Cloud(np.array([[0.5, 0.5, z]]), np.ones(1)), colour, 1)
        for z, colour in ((depth, "red"), (0.5, "blue"))
    ]
    image = solid.render(groups, np.array([0, 1, 0]), 0)
    assert image[len(image) // 2, len(image) // 2].argmax() == channel
