import html
import re
from dataclasses import replace
from math import nan

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from browser import browser, problems, visit  # noqa: F401
from rwb.experiments.page import sections_of
from rwb.experiments.paper.picture_data import Scene
from rwb.measures import Measure
from rwb.pipeline.average_plan import USUAL_AVERAGE
from rwb.pipeline.locations import PRINTED_TABLES
from rwb.report.page import write_page
from rwb.report.sections import Run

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
def build(tmp_path, trials, coreset_frame, settings_of):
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

    def write_run(subject, outputs, inputs):
        shown, shape = {}, Measure([[0, 0], [1, 0], [0, 1]])
        shifts = "50-100" if subject.paper == "hcp" else "40-100"  # one that has a printed figure
        Scene(shape, np.array([0.2, 0, 0]), shape, shape, shape).save(tmp_path / "scene.npz")
        (tmp_path / "record.json").write_text('{"edges": []}')
        if inputs:
            (folder := tmp_path / subject.name / "average").mkdir(parents=True)
            (folder / "inputs.csv").write_text(inputs)
            (folder / "warnings.txt").write_text(WARNING + "\n")
            Image.new("RGB", (1400, 40)).save(folder / "average.png")
            np.savez(folder / "scene.npz", spread_kept=[0.97], invented_shares=[0.004])
            shown["average"] = {"files": USUAL_AVERAGE.files}
        for protocol, experiments in outputs.items():
            (folder := tmp_path / subject.name / protocol / "figures").mkdir(parents=True)
            for name in experiments:
                frame = frames(protocol)[name]
                frame.to_csv(folder.parent / f"{name}.csv", index=False)
                figure = f"coreset-{shifts}" if name == "coreset" else f"{name}-barycenters"
                Image.new("RGB", (1400, 40)).save(folder / f"{figure}.png")
                settings = settings_of(frame)
                if name == "coreset":
                    settings["shifted"]["name"] = shifts
                shown[name] = {"protocols": list(outputs), "settings": settings, "compared": []}
                shown[name]["records"] = dict.fromkeys(outputs, "record.json")
                shown[name]["scenes"] = dict.fromkeys(outputs, "scene.npz")
                shown[name]["pictured"] = next(iter(settings.values()))
        return Run(subject, tmp_path / subject.name, 30, 2, 2, shown, stands_for=subject.paper)

    def write(*listed, inputs=None):
        runs = [write_run(subject, outputs, inputs) for subject, outputs in listed]
        provenance = {"seed": 0, "config": {"path": "</pre>" + "x" * 300}}
        write_page(runs, sections_of(runs, PRINTED_TABLES), provenance, tmp_path / "index.html")
        return tmp_path / "index.html"

    return write


def words(page):
    body = page.read_text(encoding="utf-8").partition("<body>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def headings(page, level):
    return re.findall(rf"<h{level}.*?>(.*?)</h", html.unescape(page.read_text(encoding="utf-8")))


@pytest.mark.slow
def test_with_real_data_the_paper_comes_first_in_its_own_order(build, digits):
    page = build((digits, EVERYTHING), inputs=INPUTS)
    assert headings(page, 2)[:2] == [
        "The paper's tables and figures",
        "What changes when solved exactly",
    ]
    assert headings(page, 3)[:5] == [
        "Table 1. MNIST: free support",
        "Table 2. MNIST: fixed support",
        "Table 3. MNIST: free support",
        "Figure 2. MNIST: coresets, 100 measures shifted by σ = 40",
        "Table 8. MNIST: numerical instability",
    ]
    assert "quick run" not in words(page) and "Tables 4, 5; Figures 11–19 (HCP)" in words(page)


@pytest.mark.slow
def test_a_table_stands_beside_the_printed_one_below_their_agreement(build, digits):
    table = words(build((digits, {"published": ["fixed"]}))).partition("Table 2. MNIST")[2]
    agreement, ours, printed = re.split("Ours: MNIST|As printed", table)
    assert "1 of 4 values agree" in agreement
    assert "N(40, 40²) 13.70 137.00 ≠ 5.00 ≠ 50.00 ≠" in ours
    assert "N(40, 40²) 13.73 ± 0.10 23.06 ± 0.11" in printed


@pytest.mark.parametrize(("name", "doubts"), [("hcp", True), ("hcp-authors", False)])
def test_the_page_doubts_that_downloaded_brains_are_the_authors(build, digits, name, doubts):
    page = build((replace(digits, name=name, paper="hcp"), {"published": ["coreset"]}))
    assert ("probably not of the subjects that download_hcp takes" in words(page)) == doubts


def test_an_average_alone_makes_a_page(build, digits):
    page = build((digits, {}), inputs=INPUTS)
    text = words(page)
    assert f"Warning: {WARNING}." in text and "protocol" not in text
    assert "median distance largest distance 4 1 10 % 30 % 2 6 " in text
    assert "=<b>far</b> rejected 50 odd 0.0 % 6 NA 30.0 % 2 007 0.0 % 1" in text
    assert "at least 97 % of the inputs' spread" in text and ", and 0 % of it" in text
    assert re.findall(r'href="\./(.*?)"', page.read_text(encoding="utf-8")) == [
        f"mnist/average/{name}.csv" for name in ("barycenter", "outliers", "inputs")
    ]


@pytest.mark.slow
def test_statements_are_computed_from_the_results(build, digits):
    text = words(build((digits, EVERYTHING)))
    for statement in (
        "Table 3. MNIST: free support 3 of 4 values agree",
        "The coreset has the lower WD at 2 of 3 points",
        "the same as in print in 0 of the 2 comparisons",
        "UOT fails at σ = 10 here, and at σ = 10 in print. Whether it fails matches in 1 of 2",
        "MNIST free support published 58.00 58.00 free support exact 3.00 58.00",
        "published coreset uniform sampling 2 of 3 (10×)",
        "free support published 1 of 1 (4×) 0 of 1 (1 level, 1×)",
        "fixed support exact 0 of 1 (0.365×)",
        "or the whole set at 2 grid points",
    ):
        assert statement in text


@pytest.mark.slow
@pytest.mark.parametrize("protocol", ["published", "exact"])
@pytest.mark.parametrize("experiment", EXPERIMENTS)
def test_any_one_experiment_makes_a_page(build, digits, protocol, experiment):
    text = words(build((digits, {protocol: [experiment]})))
    assert ("A mean WD or cost agrees" in text) == (protocol == "published")
    assert "What changes when solved exactly" not in text
    assert not re.search(r"\b(nan|None)\b", text)


def test_a_page_of_samples_says_so_first_and_has_none_of_the_papers_numbers(build, hostile):
    text = words(build((hostile, {"published": ["free", "coreset"]})))
    assert text.startswith("This is a quick run on small samples; ./run snakemake --cores 2 paper")
    assert text.count(hostile.title) == text.count(f"{hostile.title} (sample)") > 0
    assert not re.search(r"(Table|Figure) \d|agree", text)


@pytest.mark.slow
def test_the_page_in_a_browser(browser, build, digits, hostile):  # noqa: F811
    page = build((digits, EVERYTHING), (hostile, {"exact": ["free"]}), inputs=INPUTS)
    for width in (1280, 360):
        visit(browser, page.as_uri(), width)
        assert problems(browser) == []
    assert browser.execute_script("return [document.images.length, document.scripts.length]") == [
        17,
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
