# What all rules share. Every job takes one core, which is Snakemake's default.

import json
import os
import re
from contextlib import contextmanager
from functools import cache

from rwb.errors import InputError
from rwb.experiments.figure_names import (
    AVERAGE_PICTURE,
    barycenter_picture,
    figures_of,
)
from rwb.pipeline import resources as needs
from rwb.pipeline.locations import PRINTED_TABLES
from rwb.pipeline.page_plan import PagePlan
from rwb.pipeline.software import all_modules, code_digest, package_digest, versions
from rwb.plot import FIGURE_SUFFIXES

ENVIRONMENT = "../../envs/rwb.yaml"

# The interpreter's path is passed in a variable. If it were in the jobs' commands, moving it would
# rerun them.
os.environ.update(RWB_PYTHON=sys.executable)
internals.run_scripts_with_the_right_python(USES_CONDA)


wildcard_constraints:
    dataset="|".join(map(re.escape, plan.datasets)),
    protocol="published|exact",
    experiment="fixed|free|coreset|instability",
    grid="fixed-free|coreset|instability",
    batch="[^/]+",
    setting="[^/]+",
    entry="[^/]+",
    part="[^/]+",
    number=r"\d+",


def software(script, *imported_by_name):
    """Return a parameter that changes with the code and the packages that a script uses.

    `imported_by_name` are further modules, whose names may have wildcards.
    """

    def parameter(wildcards):
        modules = f"scripts.{script}", *(name.format(**wildcards) for name in imported_by_name)
        # Snakemake itself notices a change to a conda environment.
        return {"code": code_digest(*modules), **({} if USES_CONDA else versions(*modules))}

    return parameter


def small_job(seconds):
    """Return the resources of a job that takes about `seconds`, whatever the data."""
    return {
        "mem_mb": lambda wildcards, attempt: needs.memory(attempt),
        "runtime": lambda wildcards, attempt: needs.minutes(attempt, seconds),
    }


SMALL_JOB = small_job(0)


def one_of(names):
    """Return a wildcard constraint that matches these names, or nothing if there are none."""
    return "|".join(map(re.escape, names)) or "(?!)"


@cache
def ask_rules_for_data():
    """Tell the plan, once, which files the user's rules make.

    All rules are defined by the time that Snakemake first calls an input function.
    """
    plan.ask_rules([each for each in internals.rule_outputs(workflow) if each.path not in DOWNLOADS])


def dataset_of(wildcards):
    ask_rules_for_data()
    return plan.datasets[wildcards.dataset]


def part_of(wildcards):
    """Return the part of the dataset that a job reads, or None if it reads all of it."""
    return dataset_of(wildcards).files.parts[wildcards.part] if wildcards.get("part") else None


def dataset_info(wildcards):
    """Return the description of how the job's dataset is named and drawn."""
    return dataset_of(wildcards).info


def stored(file):
    """Return a file's permanent location. With a storage plugin, its path is a temporary copy."""
    in_storage = getattr(file, "storage_object", None)
    return in_storage.query if in_storage else os.path.abspath(file)


@contextmanager
def planning():
    """Provide a context for queries to the plan, which exits with the message of any InputError.

    A missing dataset can be reported only here, once it is known that no target downloads it and
    that no rule makes it.
    """
    ask_rules_for_data()
    try:
        yield
    except InputError as error:
        sys.exit(str(error))


def in_results(paths):
    with planning():
        return [f"<results>/{path}" for path in paths]


def outputs_of_everything(wildcards):
    plan.add_target("all")
    with planning():
        return in_results([*plan.outputs(plan.config["experiments"]), *plan.comparisons()])


def outputs_of_target(experiment):
    def outputs(wildcards):
        plan.add_target(experiment)
        if not (found := in_results(plan.outputs([experiment]))):
            logger.warning(f"No dataset of this run has {experiment} among its `experiments`.")
        return found

    return outputs


def results_folder():
    return Path(stored(rules.page.output.out)).parent


@cache
def page_plan():
    with planning():
        return PagePlan(plan, results_folder())


def downloads(wildcards):
    """Return the missing files to download, and let their datasets run in place of the samples.

    This works because Snakemake reads the inputs of all targets before it looks at any other job.
    """
    plan.allow_downloads(True)
    return [local(path) for path in DOWNLOADS]


def data_files(wildcards):
    """Return the data files that a job reads, as local paths whatever storage the results use."""
    with planning():
        dataset = dataset_of(wildcards)
        if not dataset.is_available:
            raise dataset.no_files()
    return [local(path) for path in dataset.files.inputs(part_of(wildcards))]


def dataset_records(wildcards):
    records = in_results(plan.records())
    announce()
    return records


@cache
def announce():
    """Log once which datasets will run, which is known only after the targets are."""
    if internals.is_main_process(workflow):
        logger.info("\n".join(plan.announcement()))


def reported(path, kind):
    """Mark `path` as an entry of `snakemake --report`, with the caption for its kind."""
    subcategory = {"comparison": "published", "robustness": "robustness"}.get(kind, "average")
    return report(
        path,
        caption=f"../report/{kind}.rst",
        category=lambda wildcards: wildcards.dataset,
        subcategory=lambda wildcards: wildcards.get("protocol", subcategory),
    )


def table_files(stem, kind="table"):
    """Return a table's Markdown and LaTeX paths. The first goes into Snakemake's report."""
    return [reported(f"{stem}.md", kind), f"{stem}.tex"]


def figure_files(folder, names, kind):
    """Return each figure's path in every format. The first format goes into Snakemake's report."""
    shown, *others = FIGURE_SUFFIXES
    return [reported(f"{folder}/{name}.{shown}", kind) for name in names] + [
        f"{folder}/{name}.{suffix}" for name in names for suffix in others
    ]
