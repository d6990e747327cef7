# The paths, inputs, parameters and resources that the jobs of `robustness` share.

from rwb.experiments.paper.report.figure_names import ROBUSTNESS_SECTION
from rwb.pipeline.locations import RUNNER

os.environ.update(RWB_RUNNER=str(RUNNER))
ROBUSTNESS = "<results>/{dataset}/robustness"
ROBUSTNESS_LOGS = "<logs>/{dataset}/robustness"
CLEAN_AND_REFERENCE = {
    "clean": f"{ROBUSTNESS}/work/clean.npz",
    "reference": f"{ROBUSTNESS}/work/reference.npz",
}
KIND_OF_STAGE = {"spoil": "contaminations", "tune": "methods", "solve": "methods", "score": "scores"}


def robustness_of(wildcards):
    return plan.robustness[wildcards.dataset]


def outcomes_of(stage):
    """The files of all jobs of a stage on one dataset."""
    return lambda w: in_results(
        f"{w.dataset}/robustness/work/{stage}/{entry.file_name}.npz"
        for entry in robustness_of(w).entries[KIND_OF_STAGE[stage]]
    )


def entry_of(stage, wildcards):
    return plan.catalogue.by_file_name(KIND_OF_STAGE[stage], wildcards.entry)


def chosen_parameters(w):
    is_tuned = entry_of("solve", w).grid
    return in_results([f"{w.dataset}/robustness/work/tune/{w.entry}.json"] if is_tuned else [])


def reference_and_results(w):
    return in_results([f"{w.dataset}/robustness/work/reference.npz"]) + outcomes_of("solve")(w)


def inputs_of_calls(stage):
    given = {"spoil": CLEAN_AND_REFERENCE["clean"], "score": reference_and_results}
    given = given.get(stage, outcomes_of("spoil"))
    return {"given": given, "chosen": chosen_parameters if stage == "solve" else []}


def params_of_calls(stage):
    return {
        "stage": stage,
        "task": lambda w: json.dumps(robustness_of(w).task(entry_of(stage, w))),
        "software": lambda w: as_json(plan.catalogue.software(entry_of(stage, w), not USES_CONDA)),
    }


def resources_of_calls(stage):
    def runtime(wildcards, attempt):
        experiment, entry = robustness_of(wildcards), entry_of(stage, wildcards)
        return needs.robustness_minutes(experiment, entry, stage, attempt)

    return {"mem_mb": robustness_memory, "runtime": runtime}


def robustness_memory(wildcards, attempt):
    return needs.robustness_memory(robustness_of(wildcards), attempt)


JUDGING_RESOURCES = {
    "mem_mb": robustness_memory,
    "runtime": lambda w, attempt: needs.judging_minutes(robustness_of(w), attempt),
}
