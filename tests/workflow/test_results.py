import hashlib
import json
import os
import shutil

import pandas as pd
import pytest

import rwb
from browser import browser, problems, visit  # noqa: F401
from projects import EVERYTHING, ROOT, Project, call
from rwb.io import store
from rwb.pipeline.plan import Plan


def test_makes_the_documented_files_and_columns(finished):
    assert len(store.read(finished.results / "rings/measures.npz").measures) == 20
    for protocol, samplers in (("published", 2), ("exact", 4)):
        folder = finished.results / "rings" / protocol
        for name in ("fixed", "free", "instability"):
            header = (folder / f"{name}.csv").read_text().splitlines()[0]
            assert (
                header
                == "zeta,noise_mean,noise_std,method,gamma,trial,seconds,wd,cost,gap,converged"
                + ",inputs"
            )
        coreset = pd.read_csv(folder / "coreset.csv")
        columns = "shift_std,shifted,per_layer,method,trial,size,seconds,wd,cost,excess,converged"
        assert ",".join(coreset) == f"{columns},inputs" and len(coreset) == 2 * 2 * samplers
        assert coreset["excess"].notna().all() == (protocol == "exact")
        assert len(list(folder.glob("tables/*"))) == len(list(folder.glob("figures/*"))) == 6


def test_scores_are_those_of_the_stored_barycenters(finished):
    clean = store.read(finished.results / "rings/measures.npz").measures
    cell = json.loads((finished.results / "rings/exact/cells/fixed/0.2-6r.json").read_text())
    table = pd.read_csv(finished.results / "rings/exact/fixed.csv")
    assert table["converged"].all() and table["gap"].max() <= 1e-4
    for stored, row in zip(cell, table.itertuples(), strict=True):
        result, reference = (rwb.Measure(**stored[key]) for key in ("barycenter", "reference"))
        assert row.wd == pytest.approx(rwb.robust_transport(result, reference).cost)
        assert row.cost == pytest.approx(rwb.costs(clean, result).mean())


def test_a_second_run_does_nothing(finished):
    assert "Nothing to be done" in finished.run()


def test_a_run_gives_a_short_account_that_ends_with_the_page(finished):
    lines = finished.output.splitlines()
    assert len(lines) < 100 and lines[-1].endswith(str(finished.results / "index.html"))
    assert sum("jobs done" in line for line in lines) >= 10
    log = min((finished.folder / ".snakemake/log").iterdir())
    assert "rule barycenters" in log.read_text() and "rule barycenters" not in finished.output


def test_numbers_do_not_depend_on_cores_or_on_the_rest_of_the_grid(finished, tmp_path):
    part = Project(tmp_path, EVERYTHING)
    part.config["trials"] = 1
    part.config["datasets"]["rings"]["coreset"]["per_layer"] = [6]
    names = [f"rings/{p}/{e}.csv" for p in ("exact", "published") for e in ("free", "coreset")]
    part.run(*(f"results/{name}" for name in names), cores=1)
    for name in names:
        few, full = (pd.read_csv(p.results / name, dtype=str) for p in (part, finished))
        assert len(few.drop(columns="seconds").merge(full)) == len(few) < len(full)


def test_records_where_the_results_came_from(finished):
    record = json.loads((finished.results / "provenance.json").read_text())
    checksum = hashlib.sha256((finished.folder / "data/rings/ring 03.csv").read_bytes()).hexdigest()
    assert record["inputs"]["rings"]["sha256"]["rings/ring 03.csv"] == checksum
    assert (record["seed"], record["code"]["version"]) == (0, rwb.__version__)
    assert record["packages"]["pandas"] == pd.__version__
    assert {"tifffile", "h5py", "openpyxl", "mlxtend", "snakemake"} <= set(record["packages"])
    assert record["config"]["datasets"]["rings"]["coreset"]["zeta"] == 0.1
    again = Plan(record["config"] | {"data_dir": str(finished.folder / "data")})
    assert again.resolved()["datasets"] == record["config"]["datasets"]


def test_the_page_works_in_a_browser(finished, browser):  # noqa: F811
    visit(browser, (finished.results / "index.html").as_uri())
    assert problems(browser) == []
    assert browser.execute_script("return document.images.length") >= 6
    title = finished.config["datasets"]["rings"]["title"]
    assert title in browser.execute_script("return document.body.innerText")


def test_snakemakes_report_has_captions(finished, tmp_path):
    finished.run("--report", tmp_path / "report.html")
    assert "One noisy input with the mass dropped" in (tmp_path / "report.html").read_text()


class TestReruns:
    @pytest.fixture
    def twin(self, finished, tmp_path):
        """A copy of the finished project, and of the code."""
        for name in ("config", "envs", "profiles", "workflow"):
            shutil.copytree(ROOT / name, tmp_path / "code" / name)
        shutil.copy2(ROOT / "Snakefile", tmp_path / "code")
        call(["cp", "-a", finished.folder, "project"], tmp_path)
        return Project(tmp_path / "project", finished.config, tmp_path / "code")

    def edit(self, twin, module):
        with (twin.root / "workflow/lib/rwb" / module).open("a") as file:
            file.write("EDITED = True\n")

    def test_a_change_to_a_plot_reruns_no_solver(self, twin):
        self.edit(twin, "plot/canvas.py")
        drawing = {"picture": 4, "average_picture": 1, "figures_rings": 2}
        assert twin.planned() == drawing | {"provenance": 1, "page": 1, "all": 1}

    @pytest.mark.parametrize(
        ("module", "protocol", "other"),
        [
            ("barycenter/bundle.py", "exact", "published"),
            ("experiments/paper/published/entropic.py", "published", "exact"),
        ],
    )
    def test_a_change_to_a_solver_reruns_what_used_it(self, twin, module, protocol, other):
        self.edit(twin, module)
        plan = twin.run("-n")
        assert f"output: results/rings/{protocol}/cells/fixed" in plan
        assert f"output: results/rings/{other}" not in plan and "rule discretize" not in plan

    def test_a_new_version_of_a_package_reruns_the_jobs_that_use_it(self, twin, tmp_path):
        def rerun_with_another(package):
            metadata = tmp_path / package / f"{package}-99.dist-info/METADATA"
            metadata.parent.mkdir(parents=True)
            metadata.write_text(f"Name: {package}\nVersion: 99\n")
            return twin.run("-n", env=os.environ | {"PYTHONPATH": str(tmp_path / package)})

        plan = rerun_with_another("numba")
        assert plan.count("rule barycenters:") == 4 and "rule discretize:" not in plan
        assert "rule discretize:" in rerun_with_another("scikit_learn")

    def test_a_new_noise_level_runs_only_its_own_jobs(self, twin):
        twin.config["datasets"]["rings"]["noise"]["std"].append("2r")
        expected = {"noise": 1, "barycenters": 4, "score": 4, "table": 4}
        assert twin.planned() == expected | {"provenance": 1, "page": 1, "all": 1}

    def test_the_page_drops_other_experiments_when_their_data_is_read_anew(self, twin):
        def shown():
            return (twin.results / "index.html").read_text().partition("What ran</h2>")[2][:1500]

        twin.run("average")
        assert "<td>average</td><td>fixed, free, coreset, instability</td>" in shown()
        (twin.folder / "data/rings/ring 00.csv").unlink()
        twin.run("average")
        assert "<td>average</td><td>–</td>" in shown()

    def test_a_new_dataset_reruns_nothing_for_the_others(self, twin):
        twin.config["datasets"]["more"] = {"reader": "points", "path": "rings/*1.csv"}
        twin.config["run"].append("more")
        plan = twin.run("-n")
        assert "output: results/more/" in plan and "output: results/rings/" not in plan

    @pytest.mark.parametrize("name", ["new.csv", "ring 01.csv"])
    def test_an_added_or_replaced_file_reruns_its_dataset_even_if_it_is_old(self, twin, name):
        shutil.copy2(twin.folder / "data/rings/ring 00.csv", twin.folder / "data/rings" / name)
        assert twin.planned()["discretize"] == 1


def test_the_users_settings_of_matplotlib_change_no_figure(tmp_path, finished):
    target, project = "rings/average/average.png", Project(tmp_path)
    project.config["datasets"]["rings"]["title"] = finished.config["datasets"]["rings"]["title"]
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nsavefig.bbox: tight\n")
    notebook = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    project.run(f"results/{target}", env=notebook)
    assert (project.results / target).read_bytes() == (finished.results / target).read_bytes()
