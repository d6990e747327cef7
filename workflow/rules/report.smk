# Scores, tables, figures and the page. The local rules take a few seconds whatever the data, which
# is less than a cluster takes to start a job.


rule sample_distances:
    """Compute wd for all experiments on a sample in one job, since POT is slow to import."""
    input: solved=lambda w: in_results(dataset_of(w).all_cells()),
    output: distances="<results>/{dataset}/distances.json",
    log: "<logs>/{dataset}/distances.log"
    params: software=software("sample_distances"),
    resources: **small_job(needs.SCORING_SECONDS),
    conda: ENVIRONMENT
    script: "../scripts/sample_distances.py"


rule score:
    """Gather an experiment's rows and barycenters, and compute wd with POT."""
    input:
        solved=lambda w: solved_files(w, w.experiment, dataset_of(w).batches(w.experiment)),
        distances=shared_distances,
        measures=rules.discretize.output.measures,
    output:
        rows=reported("<results>/{dataset}/{protocol}/{experiment}.csv", "rows"),
        barycenters="<results>/{dataset}/{protocol}/{experiment}-barycenters.npz",
        record="<results>/{dataset}/{protocol}/cells/{experiment}.json",
    log: "<logs>/{dataset}/{protocol}/score-{experiment}.log"
    params:
        configured=lambda w: plan.configured(dataset_of(w), w.protocol, w.experiment),
        software=software("score"),
    resources: **small_job(needs.SCORING_SECONDS),
    conda: ENVIRONMENT
    script: "../scripts/score.py"


rule table:
    """Lay out a table as in the paper."""
    localrule: True
    input: rows=rules.score.output.rows, record=rules.score.output.record,
    output: out=table_files("<results>/{dataset}/{protocol}/tables/{experiment}"),
    log: "<logs>/{dataset}/{protocol}/table-{experiment}.log"
    params:
        content=lambda w: plan.table_content(dataset_of(w), w.protocol, w.experiment),
        software=software("table"),
    resources: **SMALL_JOB,
    conda: ENVIRONMENT
    script: "../scripts/table.py"


rule picture:
    """Draw a noisy input, the mass dropped from it, and each method's barycenter."""
    localrule: True
    input:
        scene=lambda w: in_results([dataset_of(w).scene(w.protocol, w.experiment)]),
        compared=lambda w: compared_files(w, w.experiment, [dataset_of(w).pictured_batch]),
        record=rules.discretize.output.record,
    output: out=figure_files(FIGURES, [barycenter_picture("{experiment}")], "picture"),
    log: "<logs>/{dataset}/{protocol}/picture-{experiment}.log"
    params:
        about=dataset_info,
        pictured=lambda w: dataset_of(w).pictured(),
        noise=lambda w: dataset_of(w).pictured_setting,
        software=software("picture"),
    resources: **SMALL_JOB,
    conda: ENVIRONMENT
    script: "../scripts/picture.py"


# A figure needs only its own solver job. A sample has one job for all, and so draws all at once.
for dataset in plan.datasets.values():
    settings = dataset.grid("coreset") if dataset.is_sample else ["{batch}"]

    rule:
        """Draw each metric against Γ, for a setting of shifts."""
        name: f"figures_{dataset.name}"
        localrule: True
        input: solved=lambda w: solved_files(w, "coreset", [batch_of(w)]), distances=shared_distances,
        output: out=figure_files(FIGURES, figures_of("coreset", settings), "figure"),
        wildcard_constraints:
            dataset=re.escape(dataset.name),
            batch=one_of(dataset.batches("coreset")),
        log: "<logs>/{dataset}/{protocol}/figures" + (".log" if dataset.is_sample else "-{batch}.log")
        params: shifts=shifts_of, about=dataset_info, software=software("figures"),
        resources: **SMALL_JOB,
        conda: ENVIRONMENT
        script: "../scripts/figures.py"


rule compare:
    """Put our numbers beside the printed ones, with verdicts."""
    localrule: True
    input:
        printed=local(PRINTED_TABLES),
        ours=lambda w: in_results(
            f"{w.dataset}/published/{name}.csv" for name in dataset_of(w).experiments
        ),
    output: out=reported("<results>/{dataset}/published/comparison.csv", "comparison"),
    log: "<logs>/{dataset}/published/compare.log"
    params: about=dataset_info, software=software("compare"),
    resources: **SMALL_JOB,
    conda: ENVIRONMENT
    script: "../scripts/compare.py"


rule provenance:
    """Record the configuration, seed, versions and checksums behind the results."""
    localrule: True
    input:
        records=dataset_records,
        calls=lambda wildcards: in_results(plan.awaited_calls()),
    output: out="<results>/provenance.json",
    log: "<logs>/provenance.log"
    params:
        config=lambda wildcards: plan.resolved(),
        call_files=lambda wildcards: list(plan.users_calls()),
        digest=package_digest(),
        software=software("provenance", *all_modules()),
    resources: **SMALL_JOB,
    conda: ENVIRONMENT
    script: "../scripts/provenance.py"


rule page:
    """Make one offline page with everything."""
    localrule: True
    input:
        provenance=rules.provenance.output.out,
        printed=local(PRINTED_TABLES),
        shown=lambda wildcards: in_results(page_plan().inputs),
        compiled=lambda wildcards: rules.compile.output if page_plan().needs_solvers else [],
    output: out=report("<results>/index.html", caption="../report/page.rst", category="Overview"),
    log: "<logs>/page.log"
    params: runs=lambda wildcards: page_plan().runs, software=software("page"),
    resources: **small_job(needs.PAGE_SECONDS),
    conda: ENVIRONMENT
    script: "../scripts/page.py"
