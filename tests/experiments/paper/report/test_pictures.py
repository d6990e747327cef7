import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from PIL import Image

from rwb.experiments.paper.columns import METRICS, Metric
from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.report.figures import write_coreset_figure
from rwb.experiments.paper.report.pictures import write_barycenter_picture
from rwb.measures import Measure
from rwb.plot.clouds import Cloud

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
NOISE = {"zeta": 0.2, "noise_std": "2r", "origin": None}


def make_scene(dim, scale=1.0):
    """Ten points, of which noise has moved two; WB follows with three, and RWB has collapsed."""
    clean = np.linspace(0, 1, 10)[:, None] * np.ones(dim)
    noisy, wb = clean.copy(), clean.copy()
    noisy[:2] += 50
    wb[:3] += 30
    noisy, reference, wb, rwb = (
        Measure(scale * points) for points in (noisy, clean, wb, 0.5 + clean / 1000)
    )
    return Scene(noisy, np.repeat([0.1, 0], [2, 8]), reference, wb, rwb)


def test_a_scene_survives_saving(tmp_path):
    scene = make_scene(3)
    scene.save(tmp_path / "scene.npz")
    again = Scene.read(tmp_path / "scene.npz")
    np.testing.assert_array_equal(again.dropped, scene.dropped)
    np.testing.assert_array_equal(again.wb.points, scene.wb.points)


def test_a_pile_of_points_is_drawn_with_its_whole_mass():
    merged = Cloud(np.array([[-0.01], [0.01], [5]]), np.array([0.4, 0.4, 0.2])).merged(1)
    np.testing.assert_allclose(merged.points, [[0], [5]])
    np.testing.assert_allclose(merged.masses, [0.8, 0.2])


@pytest.mark.slow
@pytest.mark.parametrize(("dim", "scale"), [(2, 1e-6), (3, 1e9)])
def test_the_close_up_tells_what_it_leaves_out(tmp_path, drawn, digits, dim, scale):
    write_barycenter_picture(make_scene(dim, scale), "free", "exact", digits, NOISE, tmp_path / "p")
    (figure,) = drawn
    assert [axes.texts[0].get_text() for axes in figure.axes[4:]] == [
        "20 % of the mass outside",
        "all the mass inside",
        "30 % of the mass outside",
        "all the mass inside\ncollapsed to nearly a point",
    ]


@pytest.mark.slow
def test_a_picture_with_a_hostile_title_is_written(tmp_path, hostile):
    subject = replace(hostile, view="y-up")
    write_barycenter_picture(make_scene(3), "fixed", "exact", subject, NOISE, tmp_path / "p-0.5")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["p-0.5.pdf", "p-0.5.png"]


@pytest.mark.parametrize(("protocol", "panels"), [("published", 3), ("exact", 4)])
def test_coreset_panels_show_the_means(tmp_path, drawn, digits, coreset_frame, protocol, panels):
    write_coreset_figure(coreset_frame(protocol), protocol, digits, "4r", tmp_path / "c")
    (figure,) = drawn
    assert len(figure.axes) == panels
    (wd,) = (line for line in figure.axes[1].lines if line.get_label() == "coreset")
    assert wd.get_ydata() == pytest.approx([1, 1, 4])
    assert figure.axes[1].get_yscale() == "log"
    for axes in figure.axes:
        for line in (line for line in axes.lines if not line.get_label().startswith("_")):
            assert axes.viewLim.count_contains(line.get_xydata()) == 3  # a negative excess too


def test_a_coreset_figure_of_one_trial_and_one_size(tmp_path, hostile, coreset_frame):
    frame = coreset_frame("exact").query("trial == 0 and per_layer == 10")
    write_coreset_figure(frame, "exact", hostile, "4r", tmp_path / "coreset-0.5-3")
    with Image.open(tmp_path / "coreset-0.5-3.png") as image:
        assert image.width > 1000
    assert (tmp_path / "coreset-0.5-3.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdffonts"), reason="needs poppler-utils")
def test_a_pdf_has_truetype_fonts_and_leaves_its_title_to_the_caption(
    tmp_path, digits, coreset_frame
):
    write_coreset_figure(coreset_frame("exact"), "exact", digits, "4r", tmp_path / "curves")
    write_barycenter_picture(make_scene(3), "free", "exact", digits, NOISE, tmp_path / "picture")
    for name, word in (("curves.pdf", "uniform sampling"), ("picture.pdf", "One noisy input")):
        fonts, text, properties = (
            subprocess.check_output(command, cwd=tmp_path, text=True)
            for command in (["pdffonts", name], ["pdftotext", name, "-"], ["pdfinfo", name])
        )
        assert "TrueType" in fonts and "Type 3" not in fonts
        assert float(re.search(r"Page size: +([\d.]+)", properties)[1]) <= 7 * 72
        assert word in text and "MNIST" not in text and "MNIST" in properties


@pytest.mark.parametrize("protocol", ["published", "exact"])
def test_no_error_bar_leaves_its_axes(drawn, digits, coreset_frame, protocol):
    """With one trial in three far above the others, the deviation exceeds the mean."""
    frame = coreset_frame(protocol)
    third = frame.query("trial == 0").assign(trial=2)
    third[["wd", "excess"]] *= 100
    write_coreset_figure(pd.concat([frame, third]), protocol, digits, 40, None)
    assert drawn[0].axes[1].get_yscale() == "log"
    for axes in drawn[0].axes:
        for bars in axes.collections:
            ends = np.concatenate(bars.get_segments())
            assert axes.viewLim.count_contains(ends) == len(ends)


def test_a_new_metric_gets_a_panel_only_where_it_has_values(
    drawn, digits, coreset_frame, monkeypatch
):
    monkeypatch.setitem(METRICS, "atoms", Metric("atoms", "The number of atoms."))
    for frame in (coreset_frame("published"), coreset_frame("published").assign(atoms=60)):
        write_coreset_figure(frame, "published", digits, 40, None)
    assert [figure.axes[-1].get_title() for figure in drawn] == ["cost", "atoms"]


def test_compared_methods_are_drawn_under_their_names_in_readable_letters(
    drawn, digits, coreset_frame
):
    name, frame, scene = "_$my sampler$", coreset_frame("exact"), make_scene(2)
    frame = pd.concat([frame, frame.query("method == 'uniform'").assign(method=name)])
    write_coreset_figure(frame, "exact", digits, "4r", None)
    write_barycenter_picture(
        scene, "free", "exact", digits, NOISE, None, {name: scene.wb, "a": scene.wb, "b": None}
    )
    for figure, words in zip(drawn, ("σ = 4r", "N(c + 2r, (2r)²)"), strict=True):
        texts = [text for text in figure.findobj(Text) if text.get_text()]
        assert name in map(Text.get_text, texts) and words in figure.texts[1].get_text()
        assert min(map(Text.get_fontsize, texts)) >= 7
    assert "b failed." in " ".join(map(Text.get_text, drawn[1].texts))
