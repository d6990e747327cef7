# The experiment `robustness`: every method against every contamination.
#
#   inputs → spoil → (tune → choice →) solve → (score →) rows → tables, figure

from rwb.experiments.figure_names import ROBUSTNESS_SECTION

ROBUSTNESS = "<results>/{dataset}/robustness"
ROBUSTNESS_LOGS = "<logs>/{dataset}/robustness"
CLEAN_AND_REFERENCE = {
    "clean": f"{ROBUSTNESS}/work/clean.npz",
    "reference": f"{ROBUSTNESS}/work/reference.npz",
}


rule robustness_inputs:
    """Draw the clean inputs, reduced to a size that the slow methods can handle."""
    input: **rules.discretize.output,
    output: out=f"{ROBUSTNESS}/work/clean.npz",
    log: f"{ROBUSTNESS_LOGS}/inputs.log"
    params:
        limits=lambda w: robustness_of(w).limits,
        seed=dataset_seed,
        software=software("robustness_inputs"),
    resources: **solve_once_resources("fixed"),
    conda: ENVIRONMENT
    script: "../scripts/robustness_inputs.py"


rule robustness_reference:
    """Solve the ordinary barycenter of the clean inputs."""
    input: clean=f"{ROBUSTNESS}/work/clean.npz",
    output: out=f"{ROBUSTNESS}/work/reference.npz",
    log: f"{ROBUSTNESS_LOGS}/reference.log"
    params: seed=dataset_seed, software=software("robustness_reference"),
    priority: 2  # it compiles what the methods will load
    resources: **JUDGING_RESOURCES,
    conda: ENVIRONMENT
    script: "../scripts/robustness_reference.py"


for stage, kind in KIND_OF_STAGE.items():
    for suffix, file_names, environment in rules_for(plan.catalogue.entries[kind].values()):

        rule:
            """Make all calls of one contamination, method or score on one dataset."""
            name: f"robustness_{stage}{suffix}"
            input: **robustness_call_inputs(stage),
            output: f"{ROBUSTNESS}/work/{stage}/{{entry}}.npz"
            wildcard_constraints: entry=one_of(file_names),
            log: f"{ROBUSTNESS_LOGS}/{stage}-{{entry}}.log"
            params: **robustness_call_params(stage),
            priority: 1 if stage == "tune" else 0  # two more jobs wait for it
            resources: **robustness_call_resources(stage),
            conda: environment or ENVIRONMENT
            shell: CALL


rule robustness_choice:
    """Pick a method's parameters for each contamination, on a draw that is not reported."""
    input: **CLEAN_AND_REFERENCE, tried=f"{ROBUSTNESS}/work/tune/{{entry}}.npz",
    output: out=f"{ROBUSTNESS}/work/tune/{{entry}}.json",
    log: f"{ROBUSTNESS_LOGS}/choice-{{entry}}.log"
    params: software=software("robustness_choice"),
    priority: 1
    resources: **JUDGING_RESOURCES,
    conda: ENVIRONMENT
    script: "../scripts/robustness_choice.py"


rule robustness_rows:
    """Score every result, and gather them in one CSV file."""
    input: **CLEAN_AND_REFERENCE, solved=outcomes_of("solve"), scored=outcomes_of("score"),
    output:
        out=reported(f"{ROBUSTNESS}/robustness.csv", "robustness"),
        tuned=f"{ROBUSTNESS}/tuned.csv",
    log: f"{ROBUSTNESS_LOGS}/rows.log"
    params:
        scores=lambda w: robustness_of(w).labels("scores"),
        software=software("robustness_rows"),
    resources: **JUDGING_RESOURCES,
    conda: ENVIRONMENT
    script: "../scripts/robustness_rows.py"


rule robustness_tables:
    """Tabulate the methods against the contaminations, rank them, and prepare the page's section."""
    localrule: True
    input: **CLEAN_AND_REFERENCE, rows=f"{ROBUSTNESS}/robustness.csv", tuned=f"{ROBUSTNESS}/tuned.csv",
    output:
        summary=reported(f"{ROBUSTNESS}/summary.csv", "robustness"),
        table=table_files(f"{ROBUSTNESS}/table", "robustness"),
        ranking=table_files(f"{ROBUSTNESS}/ranking", "robustness"),
        section=f"{ROBUSTNESS}/{ROBUSTNESS_SECTION}",
    log: f"{ROBUSTNESS_LOGS}/tables.log"
    params:
        entries=lambda w: robustness_of(w).described(),
        figures=lambda w: robustness_of(w).figures,
        about=dataset_info,
        software=software("robustness_tables"),
    resources: **SMALL_JOB,
    conda: ENVIRONMENT
    script: "../scripts/robustness_tables.py"


rule robustness_figure:
    """Draw the curves, the sweeps, loss against time, or the sheet of pictures."""
    localrule: True
    input:
        **CLEAN_AND_REFERENCE,
        rows=f"{ROBUSTNESS}/robustness.csv",
        record=rules.discretize.output.record,
        outcomes=outcomes_of("spoil", "solve"),
    output: out=figure_files(ROBUSTNESS, ["{figure}"], "robustness"),
    wildcard_constraints: figure="curves|sweeps|time|pictures",
    log: f"{ROBUSTNESS_LOGS}/{{figure}}.log"
    params:
        entries=lambda w: robustness_of(w).described(),
        about=dataset_info,
        software=software("robustness_figure"),
    resources: **small_job(needs.PAGE_SECONDS) | {"mem_mb": JUDGING_RESOURCES["mem_mb"]},
    conda: ENVIRONMENT
    script: "../scripts/robustness_figure.py"
