import gzip
import hashlib
import io
import sys
import zipfile

import nibabel
import numpy as np
import pandas as pd
import pytest

from projects import ROOT, Project, call, packaged_config
from rwb.datasets.samples import samples
from servers import http_server, s3_server

IMAGES, LABELS = packaged_config()["datasets"]["mnist"]["download"]
THROUGH_THE_API = """
import sys
from pathlib import Path
from snakemake.api import SnakemakeApi
from snakemake.settings.types import DAGSettings, ResourceSettings

with SnakemakeApi() as api:
    workflow = api.workflow(ResourceSettings(cores=2), snakefile=Path(sys.argv[1]))
    workflow.dag(DAGSettings(targets={"paper"})).execute_workflow()
"""


def served(server, name, content):
    return {"url": f"{server.url}/{name}", "checksum": f"md5:{hashlib.md5(content).hexdigest()}"}


@pytest.fixture
def mnist(tmp_path):
    """A project whose MNIST is a few digits on a server of ours, and that server."""
    samples.write("mnist-sample", tmp_path / "served", 10, 0)
    made = sorted((tmp_path / "served").iterdir())
    files = {name: gzip.compress(p.read_bytes()) for name, p in zip("il", made, strict=True)}
    with http_server(files) as server:
        download = {
            IMAGES: served(server, "i", files["i"]),
            LABELS: served(server, "l", files["l"]),
        }
        dataset = {"download": download, "count": 10, "noise": {"zeta": [0.1], "std": [20]}}
        config = {
            "run": ["mnist"],
            "trials": 1,
            "protocols": ["published"],
            "experiments": ["free"],
        }
        yield Project(tmp_path, config | {"datasets": {"mnist": dataset}}), server


def test_paper_downloads_once_and_then_builds_on_it(mnist):
    project, server = mnist
    assert "download_1" not in project.planned() and server.hits("i") == 0
    call([sys.executable, "-c", THROUGH_THE_API, ROOT / "Snakefile"], project.folder)
    comparison = pd.read_csv(project.results / "mnist/published/comparison.csv")
    assert len(comparison) == 4 and (project.results / "index.html").exists()
    assert not project.planned("paper") and not project.planned()
    assert not {"download_1", "download_2"} & set(project.planned("paper", "--forceall"))
    assert server.hits("i") == server.hits("l") == 1


def test_another_workflow_asks_for_the_downloads_by_the_inputs_of_paper(mnist):
    project, _ = mnist
    (project.folder / "Snakefile").write_text(
        f"module theirs:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n"
        f"    config: {project.config}\n"
        "use rule * from theirs as rwb_*\n"
        "rule mine:\n    input: rules.rwb_paper.input\n"
    )
    plan = call([sys.executable, "-m", "snakemake", "--dry-run", "mine"], project.folder)
    assert "rule rwb_download_2" in plan and "output: results/mnist/published/free.csv" in plan
    assert "mnist-sample" not in plan


def test_without_paper_a_dataset_with_no_fallback_is_refused_in_one_line(mnist):
    project, server = mnist
    project.config["datasets"]["mnist"]["fallback"] = None
    output = project.run(succeeds=False)
    assert "mnist.path matches no file" in output and "Traceback" not in output
    assert server.hits("i") == 0


def test_a_failure_says_what_to_put_where(mnist):
    project, _ = mnist
    project.config["datasets"]["mnist"]["download"][LABELS]["checksum"] = "md5:" + "0" * 32
    output = project.run("paper", "--keep-going", succeeds=False)
    (message,) = (line for line in output.splitlines() if line.startswith("rwb: error"))
    assert f"data/{LABELS}" in message and "by hand" in message
    assert [path.name for path in (project.folder / "data/MNIST/raw").iterdir()] == [IMAGES[10:]]
    again = project.planned("paper")
    assert again["download_1"] == 1 and "download_2" not in again


def test_raw_data_has_its_own_targets_and_is_then_preferred(tmp_path):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        packed.writestr("ModelNet40/chair/train/chair_0001.off", "OFF")
    run = gzip.compress(nibabel.Nifti1Image(np.ones((2, 2, 2, 3)), np.eye(4)).to_bytes())
    keys = [f"HCP_1200/{n}/MNINonLinear/Results/tfMRI_WM_LR/tfMRI_WM_LR.nii.gz" for n in (1, 2, 3)]
    with (
        http_server({"m.zip": archive.getvalue()}) as web,
        s3_server(dict.fromkeys(keys, run)) as s3,
    ):
        raw = {
            "modelnet40": served(web, "m.zip", archive.getvalue()),
            "hcp": {"aws_profile": s3.profile, "bucket": s3.bucket, "endpoint": s3.url},
        }
        project = Project(tmp_path, {"raw_downloads": raw, "datasets": {"hcp": {"count": 5}}})
        project.run("download_modelnet40", "download_hcp")
    assert [(tmp_path / "data" / key).exists() for key in keys] == [True, True, False]
    assert "modelnet40 runs.\nhcp runs." in project.run("--dry-run")
