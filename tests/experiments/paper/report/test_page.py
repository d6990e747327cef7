import html
import re
from dataclasses import replace
from math import nan
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from browser import browser, problems, visit  # noqa: F401
from rwb.experiments.paper.picture_data import Scene
from rwb.experiments.paper.report.average_findings import read_average
from rwb.experiments.paper.report.comparison import compare
from rwb.experiments.paper.report.headlines import Subject
from rwb.experiments.paper.report.headlines import headlines as opening_sentences
from rwb.experiments.paper.report.page import Run, write_page
from rwb.experiments.paper.report.summary import summarise
from rwb.measures import Measure
from rwb.pipeline.average_plan import USUAL_AVERAGE

PRINTED = pd.read_csv(Path(__file__).parents[4] / "workflow/resources/published_tables.csv")
EXPERIMENTS = ["fixed", "free", "coreset", "instability"]
EVERYTHING = {"published": EXPERIMENTS, "exact": EXPERIMENTS}
INPUTS = """input,zeta,distance,rejected,suspect
007,0.0,1.0,False,False
NA,0.3,2.0,False,False
'=<b>far</b>,1.0,50.0,True,True
odd,0.0,6.0,False,True
"""
WARNING = "<script>odd</script> fits far worse than the other inputs"


@pytest.fixture
def build(tmp_path, trials, coreset_frame):
    """Write made-up results and their page, given (subject, outputs) pairs."""
    loud = {"noise_mean": 40, "noise_std": 40}
    unstable = {"zeta": 0.2, "noise_mean": 40, "noise_std": 10}

    def frames(protocol):
        parts = {
            "fixed": [trials("rwb", [13.7], **loud), trials("wb", [5], **loud)],
            "free": [
                trials("rwb", [0.56], cost=58 if protocol == "published" else 3),
                trials("wb", [2.24], cost=58),
                *[trials("rwb-auto", [0.6], cost=3.3)] * (protocol == "exact"),
            ],
            "coreset": [coreset_frame(protocol)],
            "instability": [
                trials("rwb", [132], **unstable),
                trials("wb", [157], **unstable),
                trials("uot", [nan], gamma=1, **unstable),
                trials("uot", [9], gamma=4, **unstable),
            ],
        }
        return {experiment: pd.concat(rows) for experiment, rows in parts.items()}

    def write(*listed, inputs=None, scenes=False):
        for subject, outputs in listed:
            if inputs:
                (folder := tmp_path / subject.name / "average").mkdir(parents=True)
                (folder / "inputs.csv").write_text(inputs)
                (folder / "warnings.txt").write_text(WARNING + "\n")
                Image.new("RGB", (1400, 40)).save(folder / "average.png")
            for protocol, experiments in outputs.items():
                folder = tmp_path / subject.name / protocol
                (folder / "figures").mkdir(parents=True)
                ran = {name: frames(protocol)[name] for name in experiments}
                for name, frame in ran.items():
                    frame.to_csv(folder / f"{name}.csv", index=False)
                    figure = "coreset-40-100" if name == "coreset" else f"{name}-barycenters"
                    Image.new("RGB", (1400, 40)).save(folder / "figures" / f"{figure}.png")
                if subject.paper and protocol == "published":
                    compared = compare(ran, PRINTED, subject.paper)
                    compared.to_csv(folder / "comparison.csv", index=False)
        shape = Measure([[0, 0], [1, 0], [0, 1]])
        scene = Scene(shape, np.array([0.2, 0, 0]), shape, shape, shape, 0.2, "1", 1)
        scene.save(tmp_path / "scene.npz")
        pictured = {"exact": {"free": tmp_path / "scene.npz"}} if scenes else {}
        runs = [
            Run(
                subject, outputs, 30, 2, 2, ["40-100"], USUAL_AVERAGE.files * bool(inputs), pictured
            )
            for subject, outputs in listed
        ]
        provenance = {"seed": 0, "config": {"path": Path("</pre>" + "x" * 300)}}
        write_page(tmp_path, runs, provenance, tmp_path / "index.html")
        return tmp_path / "index.html"

    return write


def words(page):
    body = page.read_text(encoding="utf-8").partition("<body>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def headlines(page):
    listed = re.search(r'class="headlines".*?</ol>', page.read_text(encoding="utf-8"), re.DOTALL)
    return [html.unescape(item) for item in re.findall("<li>(.*)</li>", listed[0])]


@pytest.mark.slow
def test_the_page_opens_with_the_story_and_three_findings(build, digits):
    page = build((digits, EVERYTHING), scenes=True)
    opening = page.read_text(encoding="utf-8").partition('class="headlines"')[0]
    assert re.findall('alt="(.*?)"', opening) == [
        "A noisy input",
        "Ordinary average",
        "Robust average",
    ]
    assert "<table" not in opening
    robust, printed, auto = headlines(page)
    assert robust.startswith("On MNIST (free support, exact protocol), the robust")
    assert "in 1 of 1 noise setting; its squared distance is typically 4 times smaller" in robust
    assert "3 of 4 printed values" in printed
    assert "1.1 times what it is when the share is known" in auto


def test_a_finding_counts_all_datasets_and_admits_a_loss(build, digits, hostile):
    first, *_ = headlines(build((digits, {"exact": ["fixed"]}), (hostile, {"exact": ["fixed"]})))
    assert first.startswith("On 2 datasets")
    assert "in 0 of 2 noise settings; its squared distance is typically 2.7 times larger" in first


def test_the_headline_says_that_samples_are_small_and_that_one_is_synthetic(digits, trials):
    summary = summarise(pd.concat([trials("rwb", [1]), trials("wb", [2])]))
    real = Subject(digits, False, 10, {"exact": {"free": summary}}, None)
    sample = real._replace(info=replace(digits, sample=True), trials=1)
    synthetic = sample._replace(is_synthetic=True)
    for datasets, named in [
        (
            [sample, synthetic, sample],
            "3 datasets, which are small samples of one trial, one of them synthetic (",
        ),
        ([real, synthetic], "2 datasets, of which one is a small synthetic sample of one trial ("),
        ([real, real], "2 datasets ("),
    ]:
        assert opening_sentences(datasets, [], [])[0].startswith(f"On {named}")


@pytest.mark.parametrize(("name", "doubts"), [("hcp", True), ("hcp-authors", False)])
def test_the_page_doubts_that_downloaded_brains_are_the_authors(build, digits, name, doubts):
    page = build((replace(digits, name=name, paper="hcp"), {"published": ["coreset"]}))
    assert ("probably not of the subjects that download_hcp takes" in words(page)) == doubts


def test_an_average_alone_makes_a_page(build, digits):
    page = build((digits, {}), inputs=INPUTS)
    assert f"Warning: {WARNING}." in words(page)
    shares, rejected, farthest = headlines(page)
    assert "rejects 1 of its 4 inputs, and drops on average 10 %, and at most 30 %," in shares
    assert rejected == "The rejected input is =<b>far</b>."
    assert (
        "odd lies farthest from the average, at a distance of 6, where the median is 2" in farthest
    )
    assert "=<b>far</b> rejected 50 odd 0.0 % 6 NA 30.0 % 2 007 0.0 % 1" in words(page)
    assert "protocol" not in words(page)
    assert re.findall(r'href="\./(.*?)"', page.read_text(encoding="utf-8")) == [
        f"mnist/average/{name}.csv" for name in ("barycenter", "outliers", "inputs")
    ]


@pytest.mark.parametrize(
    ("zeta", "dropped"), [(0, "nothing from any"), (0.05, "5 % of the mass of each")]
)
def test_a_given_share_rejects_nothing(build, digits, zeta, dropped):
    inputs = (
        f"input,zeta,distance,rejected,suspect\n1,{zeta},0,False,False\n2,{zeta},0,False,False\n"
    )
    assert headlines(build((digits, {"exact": []}), inputs=inputs)) == [
        f"The robust average of MNIST drops {dropped} of its 2 inputs.",
        "No input is left out as a whole.",
        "What is kept of each input is the same as the average.",
    ]


@pytest.mark.slow
def test_statements_are_computed_from_the_results(build, digits):
    text = words(build((digits, EVERYTHING)))
    for statement in (
        "3 of 4 printed values agree",
        "MNIST, fixed support: 1 of 4 values agree",
        "the same as in print in 0 of the 2 comparisons",
        "UOT fails at σ = 10 here, and at σ = 10 in print. Whether it fails matches in 1 of 2",
        "published coreset uniform sampling 2 of 3 (10×)",
        "free support published 1 of 1 (4×) 0 of 1 (1 level, 1×)",
        "fixed support exact 0 of 1 (0.365×)",
        "slower than the whole set at 2 grid points",
    ):
        assert statement in text


@pytest.mark.slow
@pytest.mark.parametrize("protocol", ["published", "exact"])
@pytest.mark.parametrize("experiment", EXPERIMENTS)
def test_any_one_experiment_makes_a_page(build, digits, protocol, experiment):
    page = build((digits, {protocol: [experiment]}))
    text = words(page)
    assert len(headlines(page)) == 3
    assert ("Nothing here is compared" in text) == (protocol == "exact")
    assert "What changes when solved exactly" not in text
    assert not re.search(r"\b(nan|None)\b", text)


def test_a_sample_is_labelled_and_never_compared(build, hostile):
    text = words(build((hostile, {"published": ["free", "coreset"]})))
    assert text.count(hostile.title) == text.count(f"{hostile.title} (sample)") > 0
    assert "Nothing here is compared" in text


@pytest.mark.slow
def test_the_page_in_a_browser(browser, build, digits, hostile):  # noqa: F811
    page = build((digits, EVERYTHING), (hostile, {"exact": ["free"]}), inputs=INPUTS, scenes=True)
    for width in (1280, 360):
        visit(browser, page.as_uri(), width)
        assert problems(browser) == []
    assert browser.execute_script("return [document.images.length, document.scripts.length]") == [
        15,
        0,
    ]
    text = browser.execute_script("return document.body.innerText")
    assert hostile.title in text
    assert hostile.description in text
    dangling = "return [...document.links].filter(a => a.hash && !document.querySelector(a.hash))"
    assert browser.execute_script(dangling) == []


def test_the_browser_checks_notice_a_bad_page(browser, tmp_path):  # noqa: F811
    page = tmp_path / "bad.html"
    page.write_text('<!doctype html><img src="missing.png"><p style="width: 900px">wide')
    visit(browser, page.as_uri(), 360)
    kinds = {problem.partition(":")[0] for problem in problems(browser)}
    assert kinds == {"console", "request", "broken image", "overflow"}


def test_the_page_gives_both_general_checks_also_when_they_pass(build, digits, tmp_path):
    build((digits, {}), inputs=INPUTS)
    folder = tmp_path / "mnist/average"
    np.savez(folder / "scene.npz", spread_kept=[0.97], invented_shares=[0.004])
    (sentence,) = read_average(folder, [], "MNIST").likeness
    assert "at least 97 % of the inputs' spread" in sentence and ", and 0 % of it" in sentence
