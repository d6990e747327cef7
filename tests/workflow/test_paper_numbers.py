"""The paper's tables and figures as targets under their numbers."""

import pytest

from projects import Project, write_idx
from rwb.experiments.paper.numbering import ITEMS

CONFIG = {
    "run": ["mnist"],
    "trials": 1,
    "datasets": {"mnist": {"count": 12, "k": 8, "coreset": {"per_layer": [3]}}},
}


@pytest.fixture
def project(tmp_path):
    """Twelve real digits stand where the training set of MNIST belongs."""
    write_idx(tmp_path / "data/MNIST/raw")
    return Project(tmp_path, CONFIG)


def test_the_numbers_are_those_of_the_papers_captions():
    items = {item.title: item[2:] for item in ITEMS}
    tables, figures = (f"Table {n}" for n in range(1, 9)), (f"Figure {n}" for n in range(1, 29))
    assert len(ITEMS) == 36 and set(items) == {*tables, *figures}
    assert items["Table 1"] == items["Table 3"] == ("mnist", "free", "")
    assert items["Table 6"] == ("modelnet40", "fixed", "")
    assert items["Figure 1"] == items["Figure 10"] == ("mnist", "coreset", "80-300")
    assert items["Figure 12"] == ("hcp", "coreset", "50-200")
    assert items["Figure 26"] == ("modelnet40", "coreset", "150-30")


def test_a_figure_starts_only_its_own_jobs_and_is_that_of_its_setting(project):
    project.run("results/paper/published/figure-5.pdf", "results/paper/published/table-8.tex")
    folder = project.results / "mnist/published"
    made = {str(path.relative_to(folder)) for path in folder.glob("cells/*/*")}
    assert made == {"cells/coreset/60-100.json", "cells/instability/all.json"}
    numbered = project.results / "paper/published"
    assert (numbered / "figure-5.pdf").read_bytes() == (
        folder / "figures/coreset-60-100.pdf"
    ).read_bytes()
    assert "instability, published protocol (Table 8 of" in (numbered / "table-8.md").read_text()
    assert not (project.results / "mnist/exact").exists()


def test_a_run_makes_those_whose_data_it_has_and_a_target_updates_the_page(project):
    del project.config["run"]
    everything, free = project.planned(), project.planned("free")
    assert (everything["paper_table"], everything["paper_figure"]) == (2 * 4, 2 * 10)
    assert (free["paper_table"], free["page"], free["coresets"]) == (2 * 2, 1, 0)


@pytest.mark.parametrize(
    ("name", "messages"),
    [
        ("table-4.md", ["Table 4 needs the data of HCP", "`download_hcp` f", "`paper` fetches"]),
        ("figure-29.png", ["The paper has no figure 29"]),
    ],
)
def test_what_cannot_be_made_says_why(project, name, messages):
    output = project.run("-n", f"results/paper/exact/{name}", succeeds=False)
    assert [words for words in messages if words not in output] == [] and "Traceback" not in output
