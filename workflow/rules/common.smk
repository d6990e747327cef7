import os
import re
import sys

from snakemake.cli import get_argument_parser

sys.path.insert(0, str(Path(workflow.basedir) / "workflow" / "lib"))

from rwb.pipeline import resources as needs, tasks
from rwb.pipeline.config import ConfigError
from rwb.pipeline.locations import PACKAGE, PRINTED_TABLES
from rwb.pipeline.plan import Plan

# Which datasets run depends on this, and Snakemake tells a Snakefile nothing of its targets.
WANTS_PAPER = "paper" in sys.argv and "paper" in get_argument_parser().parse_args().targets
try:
    plan = Plan(config, may_download=WANTS_PAPER)
except ConfigError as error:
    sys.exit(str(error))
if workflow.is_main_process:
    logger.info("\n".join(plan.announcement()))


pathvars:
    results=plan.results,
    logs="<results>/logs",


EVERYTHING = ["<results>/index.html", *plan.outputs(plan.config["experiments"])]

# Outside conda the environment may not be activated, so jobs name its interpreter.
USES_CONDA = any(
    method.name == "CONDA" for method in workflow.deployment_settings.deployment_method
)
# In variables, since every job would rerun if these paths were in its command and then moved.
os.environ.update(
    RWB_PYTHON="python" if USES_CONDA else sys.executable,
    RWB_JOB=str(PACKAGE / "cli" / "job.py"),
)
JOB = '"$RWB_PYTHON" -P "$RWB_JOB" {params.task:q} {log:q} --output {output:q}'
JOB_ON_INPUT = f"{JOB} --input {{input:q}}"
JOB_ON_PROVENANCE = f"{JOB} --input {{input.provenance:q}}"

SMALL_JOB = {
    "mem_mb": lambda wildcards, attempt: needs.memory(attempt),
    "runtime": lambda wildcards, attempt: needs.minutes(attempt),
}


wildcard_constraints:
    dataset="|".join(map(re.escape, plan.datasets)),
    protocol="published|exact",
    experiment="fixed|free|coreset|instability",
    cell="[^/]+",


def dataset_of(wildcards):
    return plan.datasets[wildcards.dataset]


def solve_task(experiment=None):
    return lambda wildcards: tasks.solve(
        plan,
        dataset_of(wildcards),
        wildcards.protocol,
        experiment or wildcards.experiment,
        wildcards.cell,
    )


def solve_resources(experiment=None):
    return {
        "mem_mb": lambda wildcards, input, attempt: needs.solve_memory(
            input.record, attempt
        ),
        "runtime": lambda wildcards, input, attempt: needs.solve_minutes(
            input.record,
            experiment or wildcards.experiment,
            dataset_of(wildcards).trials_of(experiment or wildcards.experiment),
            attempt,
        ),
    }


def drawing_task(job):
    return lambda wildcards: tasks.task(
        job,
        subject=dataset_of(wildcards).subject,
        **{key: value for key, value in wildcards.items() if key in ("protocol", "experiment")},
    )


def reported(path, kind):
    """`path` as an entry of `snakemake --report`, with the caption of its kind."""
    return report(
        path,
        caption=f"../report/{kind}.rst",
        category=lambda wildcards: wildcards.dataset,
        subcategory=lambda wildcards: wildcards.get("protocol", "published"),
    )
