import re

import pytest
import yaml
from snakemake.utils import update_config

from forms import put
from projects import ROOT, Project, call, packaged_config, write_rings
from rwb.errors import InputError
from rwb.experiments.paper.data_scale import Scale
from rwb.measures import Measures
from rwb.pipeline.config import whole_schema
from rwb.pipeline.plan import Plan

MINE = "datasets: {mine: {reader: points, path: rings, %s}}"


@pytest.fixture
def plan(tmp_path, monkeypatch):
    write_rings(tmp_path / "data/rings", 2)
    monkeypatch.chdir(tmp_path)

    def plan(text="{}"):
        config = {}
        for layer in (packaged_config(), yaml.safe_load(text)):
            update_config(config, layer)
        made = Plan(config)
        made.running()
        return made

    return plan


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("trails: 3", "trails is not a key; did you mean trials"),
        ("trials: 2.0", "trials must be a whole number"),
        ("trials: true", "trials must be"),
        ("run: mnist", "run must be a list"),
        ("run: [minst]", "run names 'minst'; did you mean mnist"),
        ("protocols: [exakt]", r"protocols\[0\] must be published or exact"),
        ('results_dir: "a\\0"', "results_dir must be"),
        ('datasets: {mine: {reader: points, path: "a\\0"}}', "mine.path must be"),
        ("data_dir: ~nobody-here", "data_dir is '~nobody-here'"),
        ("data_dir: nowhere", "data_dir is 'nowhere'"),
        ("datasets: {a/b: {reader: points, path: rings}}", "datasets must be named"),
        ("datasets: {mine: {reder: points, path: rings}}", "datasets.mine.reder is not a key"),
        ("datasets: {mine: {reader: point, path: rings}}", "mine.reader .*did you mean points"),
        ("datasets: {mine: {reader: points}}", "datasets.mine.path is missing"),
        ("datasets: {mine: {reader: images, path: rings}}", "datasets.mine.path matches no file"),
        (MINE % "noise: {zeta: [0.1, 1.2]}", r"datasets.mine.noise.zeta\[1\] must be .*not 1.2"),
        (MINE % "noise: {zeta: [.nan]}", "noise.zeta"),
        (MINE % "noise: {std: [2x]}", "noise.std"),
        (MINE % "coreset: {shifted: [1.5]}", "coreset.shifted.*a whole number"),
        (MINE % "replace: true", "datasets.mine: replace needs a count"),
        (MINE % "fallback: nothing", "mine.fallback"),
        (MINE % "average: {transform: sqrt}", "mine.average: transform must be log"),
        (MINE % "average: {aligned: true}", "mine.average: `aligned` .* needs `align`"),
        (MINE % "average: {zeta: 1}", "mine.average.zeta must be auto, or a number"),
        (MINE % "noise: {auto: 1}", "mine.noise.auto must be true or false"),
        (MINE % "columns: [0]", r"mine.columns\[0\] must be a column's name"),
        ("run: [mine]\nprotocols: [published]\n" + MINE % "experiments: [free]", "mine.protocols"),
        (MINE % "robustness: {methods: [rbw]}", "mine.robustness.methods names 'rbw'; did you"),
        (MINE % "robustness: {scores: [w1]}", "names 'w1'; the run has no `scores`"),
        ("datasets: {hcp-authors: {fallback: hcp}}\nrun: [hcp]", "circle"),
    ],
)
def test_a_mistake_names_its_key(plan, text, message):
    with pytest.raises(InputError, match=message):
        plan(text)


def test_a_mistake_stops_the_run_in_one_line_before_any_job(tmp_path):
    project = Project(tmp_path)
    output = project.run("--config", "trails=3", succeeds=False)
    assert "Bad configuration: trails is not a key" in output and "Traceback" not in output
    assert not project.results.exists()


def test_a_configuration_in_another_encoding_is_named(tmp_path):
    command = Project(tmp_path).command()
    (tmp_path / "config/config.yaml").write_text("trials: 3", encoding="utf-16")
    assert call(command, tmp_path, succeeds=False).endswith("save it in that encoding\n")


def test_numbers_that_arrive_as_text_are_numbers(plan):
    mine = plan(MINE % "k: '5', scale: 1e3, normalize: 'true', title: '7'").datasets["mine"]
    assert mine.source == {"reader": "points", "k": 5, "scale": 1000, "normalize": True}
    assert mine.info["title"] == "7"


def test_a_dataset_that_names_no_experiments_is_averaged_too(plan):
    made = plan("run: [mine]\n" + MINE % "")
    tables = [path for path in made.outputs(made.config["experiments"]) if path.endswith(".csv")]
    assert {path.rpartition("/")[0] for path in tables} == {"mine/average", "mine/exact"}
    assert made.datasets["mine"].settings["average"] == {"zeta": "auto"}


def test_auto_joins_only_the_exact_settings_of_fixed_and_free(plan):
    mine = plan(MINE % "noise: {auto: true, zeta: [0.1], std: [2]}").datasets["mine"]
    assert mine.solver_options("exact", "free")["auto"]
    assert not mine.solver_options("published", "free")["auto"]
    assert "auto" not in mine.solver_options("exact", "coreset")


def test_of_modelnets_hdf5_edition_the_chairs_are_taken(plan, tmp_path):
    assert "labels" not in plan().datasets["modelnet40"].source
    (tmp_path / "data/modelnet40_ply_hdf5_2048").mkdir()
    (tmp_path / "data/modelnet40_ply_hdf5_2048/ply_data_train0.h5").touch()
    chairs = plan().running()[1]
    assert (chairs.name, chairs.source["labels"]) == ("modelnet40", ["chair"])


def test_fallbacks_run_under_their_own_names_and_say_so(plan, tmp_path):
    def running():
        return [dataset.name for dataset in plan().running()]

    assert running() == ["mnist-sample", "chairs-synthetic", "brain-sample"]
    assert plan().comparisons() == []
    assert re.search(r"sample\), in place of mnist.*`paper`", " ".join(plan().announcement()))
    for name, expected in [
        ("authors/8Kmeans.matrix_2023_0922", "modelnet40-authors"),
        ("ModelNet40/chair/train/chair_0001.off", "modelnet40"),
    ]:
        (tmp_path / "data" / name).parent.mkdir(parents=True)
        (tmp_path / "data" / name).touch()
        assert running()[1] == expected


@pytest.mark.parametrize(("reader", "file"), [("images", "a.png"), ("idx", "a-images-idx3-ubyte")])
def test_own_files_named_mnist_that_lack_its_labels_are_refused(plan, tmp_path, reader, file):
    put(tmp_path / "data/mine" / file, b"x")
    with pytest.raises(
        InputError, match=r"mnist.labels .* labels: \[0\], count: 3000.*another name"
    ):
        plan(f"datasets: {{mnist: {{reader: {reader}, path: mine}}}}")


def test_own_files_under_a_name_of_the_paper_are_told_what_they_inherit(plan, tmp_path):
    def warnings(datasets):
        lines = plan(f"datasets: {{{datasets}}}").announcement()
        return re.findall(r"inherits its (.*)\. If", "\n".join(lines))

    put(tmp_path / "data/digits/0/a.png", b"x")
    put(tmp_path / "data/ModelNet40/chair/a.off", b"x")
    assert warnings("mnist: {reader: images, path: digits, count: 5}") == [
        'labels: [0], replace: true, paper: "mnist"'
    ]
    assert warnings("modelnet40: {reader: points, path: rings}") == [
        'scale: 50, sampling: "farthest", train_first: true, paper: "modelnet40"'
    ]
    assert warnings("modelnet40: {count: 5}, mine: {reader: points, path: rings}") == []


def test_a_dataset_that_run_leaves_out_is_named(plan):
    def left_out(text):
        return [line for line in plan(text).announcement() if line.startswith("Left out")]

    assert left_out(MINE % "") == []
    assert left_out("run: [mnist-sample, modelnet40]\n" + MINE % "") == [
        "Left out, as `run` does not name them: hcp, mine."
    ]


def test_the_papers_grids_give_seven_tables_and_27_figures(plan):
    datasets = [plan().datasets[name] for name in ("mnist", "modelnet40", "hcp")]
    assert sum(len(dataset.grid("coreset")) for dataset in datasets) == 27
    assert sum(len(set(dataset.experiments) - {"coreset"}) for dataset in datasets) == 7


def test_grids_follow_the_datasets_centre_radius_and_size():
    scale = Scale(Measures([[[1000, 3e-3], [1000, -3e-3]]] * 30))
    noise = scale.noise(0.1, "2r", "2r", None)
    assert noise.columns == {"zeta": 0.1, "noise_mean": "1000.006 0.006", "noise_std": 0.006}
    assert scale.noise(0.1, 20, 5, 0).columns["noise_mean"] == "20"
    assert [scale.count(value) for value in (0.1, 0.01, 7, 300)] == [3, 1, 7, 30]


def test_the_readme_lists_every_key():
    def keys(node):
        if isinstance(node, dict):
            yield from node.get("properties", ())
            for child in node.values():
                yield from keys(child)

    schema = whole_schema()
    readme = (ROOT / "config/README.md").read_text()
    assert [key for key in keys(schema) if not re.search(rf"[`.]{key}[`.]", readme)] == []
