"""A folder with synthetic data and a configuration, in which the workflow runs."""

import copy
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import trimesh
import yaml
from PIL import Image

from forms import put
from oracles import rings
from rwb.datasets.samples import samples

ROOT = Path(__file__).parents[1]
EXPERIMENTS = ["average", "fixed", "free", "coreset", "instability"]
RINGS = {
    "reader": "points",
    "path": "rings",
    "experiments": ["fixed", "free"],
    "noise": {"zeta": [0.2], "std": ["6r"]},
    "coreset": {"shift_std": ["4r"], "per_layer": [3, 6]},
    "instability": {"noise_std": ["0r"], "gamma": [1]},
}
SMALL = {"run": ["rings"], "trials": 2, "datasets": {"rings": RINGS}}
EVERYTHING = SMALL | {
    "datasets": {"rings": RINGS | {"protocols": ["published", "exact"], "experiments": EXPERIMENTS}}
}


def packaged_config():
    return yaml.safe_load((ROOT / "config/config.yaml").read_text())


def code_blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.S)


def script_command(script, folder, **given):
    """The command that runs a rule's script with these values, as Snakemake would."""
    code = (
        "import runpy, sys, types;"
        f"job = types.SimpleNamespace(rule='a', log=[{str(folder / 'job.log')!r}], "
        f"params={given!r}, wildcards={{}}, input={{}}, output={{}});"
        "runpy.run_path(sys.argv[1], {'snakemake': job}, '__main__')"
    )
    return [sys.executable, "-c", code, ROOT / "workflow/scripts" / script]


def write_rings(folder, count=20):
    folder.mkdir(parents=True)
    for index, ring in enumerate(rings(count)):
        table = np.column_stack([ring.points, ring.weights])
        np.savetxt(folder / f"ring {index:02}.csv", table, delimiter=",", header="x,y,weight")


def write_idx(folder):
    (images,) = samples.write("mnist-sample", folder, 12, 0)
    for prefix in ("train", "t10k"):
        for name in ("images-idx3-ubyte", "labels-idx1-ubyte"):
            put(folder / f"{prefix}-{name}", (folder / f"sample-{name}").read_bytes())
    return np.frombuffer(images.read_bytes()[16:], np.uint8).reshape(-1, 28, 28)


def write_digits(folder):
    folder.mkdir(parents=True)
    for index, digit in enumerate(write_idx(folder.parent / "scratch")):
        Image.fromarray(255 - digit).save(folder / f"{index}.png")


def write_parts(folder):
    folder.mkdir(parents=True)
    for index, height in enumerate(np.linspace(2, 3, 10)):
        trimesh.creation.annulus(0.5, 1, height).export(folder / f"part {index}.stl")


class Project:
    def __init__(self, folder, config=SMALL, root=ROOT):
        self.folder, self.config, self.root = folder, copy.deepcopy(config), root
        self.results = folder / "results"
        (folder / "config").mkdir(parents=True, exist_ok=True)
        if not (folder / "data/rings").exists():
            write_rings(folder / "data/rings")

    def command(self, *arguments, cores=2):
        (self.folder / "config/config.yaml").write_text(yaml.safe_dump(self.config))
        snakemake = [sys.executable, "-m", "snakemake", "-s", self.root / "Snakefile"]
        return [*map(str, [*snakemake, *(["--cores", cores] if cores else []), *arguments])]

    def run(self, *arguments, cores=2, succeeds=True, **options):
        return call(self.command(*arguments, cores=cores), self.folder, succeeds, **options)

    def planned(self, *arguments):
        """How many jobs of each rule a run would start."""
        return Counter(re.findall(r"^(?:local)?rule ([\w.-]+):", self.run("-n", *arguments), re.M))

    def numbers(self):
        """All CSV files, as text and without their times."""
        return {
            str(path.relative_to(self.results)): pd.read_csv(path, dtype=str)
            .drop(columns="seconds", errors="ignore")
            .to_csv()
            for path in self.results.rglob("[!.]*.csv")
        }


def call(command, folder, succeeds=True, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    done = subprocess.run(command, cwd=folder, text=True, timeout=900, **pipes, **options)
    assert (done.returncode == 0) == succeeds, done.stdout
    return done.stdout


def can_unshare():
    try:
        return subprocess.run(["unshare", "--net", "--mount", "true"]).returncode == 0
    except FileNotFoundError:
        return False
