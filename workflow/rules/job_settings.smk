# The inputs, parameters and resources of the jobs that read data, draw noise, solve and lay out tables.

from rwb.experiments.figure_names import coreset_figure
from rwb.experiments.paper.columns import NOISE_OF
from rwb.io.formats import READERS
from rwb.pipeline.dataset import ALL_SETTINGS
from rwb.pipeline.locations import RECORDED_RESULTS
from rwb.pipeline.recorded.settings import changed_settings

EXACT_SOLVERS = "rwb.experiments.paper.exact.solvers"
FIGURES = "<results>/{dataset}/{protocol}/figures"


def parts_of(suffix):
    return lambda w: in_results(
        f"{w.dataset}/parts/{part}.{suffix}" for part in dataset_of(w).parts
    )


def reading_params(script):
    """Return the settings of a job that reads a dataset's files."""
    return {
        "origin": lambda w: dataset_of(w).origin,
        "source": lambda w: dataset_of(w).source,
        "seed": plan.config["seed"],
        "stamp": lambda w: dataset_of(w).files.stamp(part_of(w)),
        "software": lambda w: software(script, reader_of(w.dataset).module)(w),
    }


READING_RESOURCES = {
    "mem_mb": lambda w, attempt: needs.discretize_memory(dataset_of(w), part_of(w), attempt),
    "runtime": lambda w, attempt: needs.discretize_minutes(dataset_of(w), part_of(w), attempt),
}


def reader_of(dataset):
    return READERS[plan.datasets[dataset].source["reader"]]


def datasets_by_environment():
    """Return the datasets of each pair of reading rules, by the suffix of the rules' names."""
    groups = {"": []}
    for name in plan.datasets:
        package = reader_of(name).package
        groups.setdefault(f"_{package}" if package else "", []).append(name)
    return groups


def reading_environment(datasets):
    package = next(filter(None, (reader_of(name).package for name in datasets)), None)
    return f"../../envs/{package}.yaml" if package else ENVIRONMENT


def dataset_seed(wildcards):
    return [plan.config["seed"], wildcards.dataset]


def experiment_of(wildcards):
    """Return an experiment that runs on the noisy sets of the wildcard `grid`."""
    return next(name for name, grid in NOISE_OF.items() if grid == wildcards.grid)


def noise_of_batch(w):
    return in_results([f"{w.dataset}/noise/{NOISE_OF[w.experiment]}/{w.batch}.npz"])


def noise_of_setting(w):
    dataset, experiment = dataset_of(w), experiment_of(w)
    for batch, settings in dataset.batches(experiment).items():
        if w.setting in settings:
            return in_results([f"{w.dataset}/noise/{w.grid}/{batch}.npz"])
    known = ", ".join(dataset.grid(experiment))
    sys.exit(f"{w.dataset} has no setting {w.setting} in {w.grid}; there are {known}")


def trial_of(w):
    if w.draw == "clean":
        return None
    trial, trials = int(w.draw.removeprefix("trial-")), dataset_of(w).trials_of(experiment_of(w))
    if trial >= trials:
        sys.exit(f"{w.dataset} has no trial {trial} in {w.grid}; the last is {trials - 1}")
    return trial


def noise_memory(w, input, attempt):
    dataset, experiment = dataset_of(w), experiment_of(w)
    trials = dataset.trials_of(experiment) * len(dataset.batches(experiment)[w.batch])
    return needs.noise_memory(stored(input.record), trials, attempt)


def shared_reference(w):
    """Return the shared `exact` reference for `free`, if any. A sample's one job solves its own."""
    shared = (w.protocol, w.experiment) == ("exact", "free") and not dataset_of(w).is_sample
    return in_results([f"{w.dataset}/exact/cells/reference.json"] if shared else [])


def solved_files(w, experiment, batches):
    """Return the files with the rows of these solver jobs: ours, and then those of `compare`."""
    ours = (dataset_of(w).cells(w.protocol, experiment, name) for name in batches)
    return in_results(ours) + compared_files(w, experiment, batches)


def batch_of(wildcards):
    return wildcards.get("batch", ALL_SETTINGS)


def shifts_of(w):
    settings = dataset_of(w).noise_settings("coreset", batch_of(w))
    return {name: setting["shift_std"] for name, setting in settings.items()}


def shared_distances(w):
    """Return a sample's file of distances, unless making it would run unrequested experiments."""
    dataset, path, results = dataset_of(w), f"{w.dataset}/distances.json", results_folder()
    if not dataset.is_sample:
        return []
    # Other targets keep it while it is up to date, or the change of inputs would rerun their jobs.
    are_current = (plan.is_as_configured(dataset, name, results) for name in dataset.experiments)
    is_due = "all" in plan.targets or ((results / path).exists() and all(are_current))
    return in_results([path] if is_due else [])


def compared_files(w, experiment, batches):
    if w.protocol != "exact":
        return []
    return in_results(
        path for name in batches for path in plan.compared.rows_files(w.dataset, experiment, name)
    )


def solver_params(experiment=None):
    """Return the settings of a solver job. Without `experiment`, the wildcard names it."""

    def name(wildcards):
        return experiment or wildcards.experiment

    return {
        "experiment": name,
        "options": lambda w: dataset_of(w).solver_options(w.protocol, name(w)),
        "constants": lambda w: dataset_of(w).constants(w.protocol, name(w)),
        "seed": dataset_seed,
        "software": software("solve", "rwb.experiments.paper.{protocol}.solvers"),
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


NOISE_RESOURCES = solve_once_resources("fixed") | {"mem_mb": noise_memory}
STORED_INPUTS = {"seed": plan.config["seed"], "software": software("average")}


def average_input(key):
    return lambda wildcards: list(map(local, dataset_of(wildcards).average.inputs[key]))


def average_resources(average):
    """Return the resources of an average, and of reading the files again if it does that."""
    solving = solve_once_resources("average")
    if not average.reads_files:
        return solving
    return {
        "mem_mb": lambda w, input, attempt: solving["mem_mb"](w, input, attempt)
        + needs.discretize_memory(dataset_of(w), None, attempt),
        "runtime": lambda w, input, attempt: solving["runtime"](w, input, attempt)
        + needs.rereading_minutes(dataset_of(w), attempt),
    }


def guarantees_grid(wildcards):
    settings = dataset_of(wildcards).settings
    return settings["coreset"] | {"origin": settings["noise"]["origin"]}


def changed_from_recorded(wildcards):
    datasets = {name: dataset.settings for name, dataset in plan.datasets.items()}
    return changed_settings(plan.config | {"datasets": datasets}, RECORDED_RESULTS)


def numbered(kind, wildcards):
    """Return the table or figure with the job's number, and the dataset that it is made of."""
    with planning():
        return plan.numbered(kind, int(wildcards.number))


def rows_of_table(w):
    item, dataset = numbered("table", w)
    rows = f"{dataset.name}/{w.protocol}/{item.experiment}.csv"
    record = dataset.record(w.protocol, item.experiment)
    return {"rows": in_results([rows]), "record": in_results([record])}


def content_of_table(w):
    item, dataset = numbered("table", w)
    return plan.table_content(dataset, w.protocol, item.experiment)


def files_of_figure(w):
    item, dataset = numbered("figure", w)
    stem = f"{dataset.name}/{w.protocol}/figures/{coreset_figure(item.setting)}"
    return in_results(f"{stem}.{suffix}" for suffix in FIGURE_SUFFIXES)
