# The inputs, parameters and resources that the reading jobs share, and those of the solver jobs.

from rwb.pipeline.locations import RECORDED_RESULTS
from rwb.pipeline.recorded.settings import changed_settings


def parts_of(suffix):
    return lambda w: in_results(
        f"{w.dataset}/parts/{part}.{suffix}" for part in dataset_of(w).parts
    )


def reading_params(job):
    """The settings of a job that reads a dataset's files."""
    return {
        "origin": lambda w: as_json(dataset_of(w).origin),
        "source": lambda w: as_json(dataset_of(w).source),
        "seed": plan.config["seed"],
        "stamp": lambda w: dataset_of(w).files.stamp(part_of(w)),
        "software": lambda w: software(job, f"rwb.io.readers.{dataset_of(w).source['reader']}"),
    }


READING_RESOURCES = {
    "mem_mb": lambda w, attempt: needs.discretize_memory(dataset_of(w), part_of(w), attempt),
    "runtime": lambda w, attempt: needs.discretize_minutes(dataset_of(w), part_of(w), attempt),
}


def needs_torchvision(dataset):
    return plan.datasets[dataset].source["reader"] == "torchvision"


def datasets_by_environment():
    """The datasets of each pair of reading rules, by the suffix of the rules' names."""
    groups = {"": []}
    for name in plan.datasets:
        groups.setdefault("_torchvision" if needs_torchvision(name) else "", []).append(name)
    return groups


def reading_environment(datasets):
    needs_torch = any(map(needs_torchvision, datasets))
    return "../../envs/torchvision.yaml" if needs_torch else "../../envs/rwb.yaml"


def one_of(names):
    """A wildcard constraint that matches these names, or nothing if there are none."""
    return "|".join(map(re.escape, names)) or "(?!)"


def shared_reference(w):
    """A sample has a single job, which solves it for itself."""
    shared = (w.protocol, w.experiment) == ("exact", "free") and not dataset_of(w).is_sample
    return in_results([f"{w.dataset}/exact/cells/reference.json"] if shared else [])


def solved_files(dataset, protocol, experiment):
    """The files that the solver jobs of an experiment write."""
    batches = plan.datasets[dataset].batches(experiment)
    return in_results(f"{dataset}/{protocol}/cells/{experiment}/{name}.json" for name in batches)


def solver_params(experiment=None):
    """The settings of a solver job. Without `experiment`, the wildcard names it."""

    def of(wildcards):
        return experiment or wildcards.experiment

    return {
        "settings": lambda w: json.dumps(dataset_of(w).batch(w.protocol, of(w), w.batch)),
        "constants": lambda w: as_json(dataset_of(w).constants(w.protocol, of(w))),
        "trials": lambda w: dataset_of(w).trials_of(of(w)),
        "seed": lambda w: as_json([plan.config["seed"], w.dataset]),
        "software": lambda w: software("solve", f"rwb.experiments.paper.{w.protocol}.solvers"),
    }


def solver_resources(experiment=None):
    def runtime(wildcards, input, attempt):
        dataset, name = dataset_of(wildcards), experiment or wildcards.experiment
        trials = dataset.trials_of(name) * len(dataset.batches(name)[wildcards.batch])
        return needs.solve_minutes(stored(input.record), name, trials, attempt)

    return {
        "mem_mb": lambda w, input, attempt: needs.solve_memory(stored(input.record), attempt),
        "runtime": runtime,
    }


def solve_once_resources(experiment):
    return solver_resources() | {
        "runtime": lambda wildcards, input, attempt: needs.solve_minutes(
            stored(input.record), experiment, 1, attempt
        )
    }


STORED_INPUTS = {
    "origin": as_json(None),
    "source": as_json(None),
    "seed": plan.config["seed"],
    "software": lambda wildcards: software("average"),
}


def average_resources(average):
    """A job that reads the files again needs time and memory for that too."""
    solving = solve_once_resources("average")
    if not average.reads_files:
        return solving
    return {
        "mem_mb": lambda w, input, attempt: solving["mem_mb"](w, input, attempt)
        + needs.discretize_memory(dataset_of(w), None, attempt),
        "runtime": lambda w, input, attempt: solving["runtime"](w, input, attempt)
        + needs.rereading_minutes(dataset_of(w), attempt),
    }


def changed_from_recorded(wildcards):
    datasets = {name: dataset.settings for name, dataset in plan.datasets.items()}
    return as_json(changed_settings(plan.config | {"datasets": datasets}, RECORDED_RESULTS))
