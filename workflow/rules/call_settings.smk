# Helpers for the rules that call a method, a sampler, a contamination or a score.
#
# Only these rules use `shell`. A `script` would import Snakemake, which needs Python 3.11, in the
# entry's own conda environment. That may have Python 3.8, or R and a Python without NumPy.

from collections import Counter

from rwb.experiments.isolated.outcomes import OK, describe_failures, read_about
from rwb.pipeline.catalogue import rules_for
from rwb.pipeline.locations import RUNNER
from rwb.pipeline.robustness_plan import KIND_OF_STAGE

os.environ.update(RWB_RUNNER=str(RUNNER))
CALL = (
    '"{params.python}" "$RWB_RUNNER" {params.stage} --task {params.task:q}'
    " --given {input.given:q} --chosen {input.chosen:q} --out {output:q} --log {log:q}"
)
CALLING_RULES = r"(robustness_(spoil|tune|solve|score)|method_(tune|solve)|sampler_draw).*"


def call_params(stage, entry_of, task_of):
    """Return the parameters of `CALL`. The two functions take a job's wildcards."""

    def python(wildcards):
        entry = entry_of(wildcards)
        if entry.conda and not USES_CONDA:
            warn_of_unused_environment(entry)
        # A function runs in its environment's Python. A command is started from Snakemake's.
        return "$CONDA_PREFIX/bin/python" if USES_CONDA and not entry.command else "$RWB_PYTHON"

    return {
        "python": python,
        "stage": stage,
        "task": lambda wildcards: json.dumps(task_of(wildcards)),
        "software": lambda wildcards: plan.catalogue.software(entry_of(wildcards)),
    }


@cache
def warn_of_unused_environment(entry):
    if internals.is_main_process(workflow):
        logger.warning(
            f"Warning: {entry.kind}.{entry.name} has `conda: {entry.conda}`, but the run lacks "
            "`--sdm conda`. So it will run without that environment."
        )


def failures():
    """Yield a line for each entry that has failed in a job of this run, now or earlier."""
    statuses, logs = {}, {}
    for path in filter(os.path.exists, internals.planned_outputs(workflow, CALLING_RULES)):
        if not (about := read_about(Path(path))):  # an earlier version made the file
            continue
        entry = f"{about['kind'].removesuffix('s')} {about['name']}"
        statuses.setdefault(entry, Counter()).update(about["statuses"])
        if set(about["statuses"]) - {OK}:
            logs.setdefault(entry, []).append(about["log"])
    for entry, paths in sorted(logs.items()):
        more = f" and {len(paths) - 1} more" if len(paths) > 1 else ""
        yield f"The {entry} failed: {describe_failures(statuses[entry])}. See {min(paths)}{more}"


# The paper's experiments.


def compared_entry(w):
    return plan.compared.by_file_name(w.experiment, w.entry)


def compared_task(w):
    return plan.compared.task(w.dataset, w.experiment, compared_entry(w))


def measures_and_noise(w):
    return in_results([f"{w.dataset}/measures.npz"]) + noise_of_batch(w)


def tuned_choice(w):
    path = f"{w.dataset}/exact/compared/{w.experiment}/{w.entry}/tune/{w.batch}.json"
    return in_results([path] if compared_entry(w).grid else [])


def compared_resources(stage):
    def runtime(w, input, attempt):
        dataset, entry = dataset_of(w), compared_entry(w)
        per_setting = len(entry.grid) if stage == "tune" else dataset.trials_of(w.experiment)
        if stage == "sample":
            per_setting *= len(dataset.settings["coreset"]["per_layer"])
        calls = per_setting * len(entry.variants) * len(dataset.batches(w.experiment)[w.batch])
        return needs.compared_minutes(stored(input.record), entry, calls, attempt)

    return solver_resources() | {"runtime": runtime}


# The experiment `robustness`.


def robustness_of(wildcards):
    return plan.robustness[wildcards.dataset]


def outcomes_of(*stages):
    """Return a function that gives the files of all jobs of these stages on one dataset."""
    return lambda w: in_results(path for _, path in robustness_of(w).call_files(*stages))


def robustness_entry(stage):
    return lambda wildcards: plan.catalogue.by_file_name(KIND_OF_STAGE[stage], wildcards.entry)


def chosen_parameters(w):
    is_tuned = robustness_entry("solve")(w).grid
    return in_results([f"{w.dataset}/robustness/work/tune/{w.entry}.json"] if is_tuned else [])


def robustness_call_inputs(stage):
    def given(w):
        work = f"{w.dataset}/robustness/work"
        if stage == "spoil":
            return in_results([f"{work}/clean.npz"])
        if stage == "score":
            return in_results([f"{work}/reference.npz"]) + outcomes_of("solve")(w)
        return outcomes_of("spoil")(w)

    return {"given": given, "chosen": chosen_parameters if stage == "solve" else []}


def robustness_call_params(stage):
    entry_of = robustness_entry(stage)
    return call_params(stage, entry_of, lambda w: robustness_of(w).task(entry_of(w)))


def robustness_call_resources(stage):
    def runtime(wildcards, attempt):
        experiment, entry = robustness_of(wildcards), robustness_entry(stage)(wildcards)
        return needs.robustness_minutes(experiment, entry, stage, attempt)

    return JUDGING_RESOURCES | {"runtime": runtime}


JUDGING_RESOURCES = {
    "mem_mb": lambda w, attempt: needs.robustness_memory(robustness_of(w), attempt),
    "runtime": lambda w, attempt: needs.judging_minutes(robustness_of(w), attempt),
}
