rule score:
    """An experiment's cells, with POT as the judge of wd, in one CSV file."""
    input:
        lambda wildcards: expand(
            FOLDER + "/cells/{experiment}/{cell}.json",
            cell=list(dataset_of(wildcards).cells(wildcards.experiment)),
            **wildcards,
        ),
    output:
        reported(FOLDER + "/{experiment}.csv", "rows"),
    log:
        LOGS + "/{dataset}/{protocol}/score-{experiment}.log",
    params:
        task=lambda wildcards: tasks.task("score", experiment=wildcards.experiment),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        COMMAND


rule table:
    """A table laid out as in the paper."""
    input:
        rules.score.output,
    output:
        reported(FOLDER + "/tables/{experiment}.md", "table"),
        FOLDER + "/tables/{experiment}.tex",
    log:
        LOGS + "/{dataset}/{protocol}/table-{experiment}.log",
    params:
        task=drawing_task("table"),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        COMMAND


rule picture:
    """A noisy input, the mass dropped from it, and the three barycenters."""
    input:
        lambda wildcards: expand(
            rules.barycenters.output.scene,
            cell=dataset_of(wildcards).pictured_cell,
            **wildcards,
        ),
    output:
        reported(FOLDER + "/figures/{experiment}-barycenters.png", "picture"),
        FOLDER + "/figures/{experiment}-barycenters.pdf",
    log:
        LOGS + "/{dataset}/{protocol}/picture-{experiment}.log",
    params:
        task=drawing_task("picture"),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        COMMAND


rule figure:
    """Each metric against Γ, for one cell of shifts."""
    input:
        FOLDER + "/coreset.csv",
        rules.coresets.output,
    output:
        reported(FOLDER + "/figures/coreset-{cell}.png", "figure"),
        FOLDER + "/figures/coreset-{cell}.pdf",
    log:
        LOGS + "/{dataset}/{protocol}/figure-{cell}.log",
    params:
        task=drawing_task("figure"),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        COMMAND


rule compare:
    """Our numbers beside the printed ones, with verdicts."""
    input:
        PRINTED_TABLES,
        lambda wildcards: expand(
            rules.score.output,
            protocol="published",
            experiment=dataset_of(wildcards).experiments,
            **wildcards,
        ),
    output:
        reported(RESULTS + "/{dataset}/published/comparison.csv", "comparison"),
    log:
        LOGS + "/{dataset}/published/compare.log",
    params:
        task=lambda wildcards: tasks.task(
            "compare", paper=dataset_of(wildcards).subject["paper"]
        ),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        COMMAND


rule provenance:
    """The configuration, seed, versions and checksums behind the results."""
    localrule: True
    input:
        expand(
            rules.discretize.output.record,
            dataset=[dataset.name for dataset in plan.running],
        ),
    output:
        RESULTS + "/provenance.json",
    log:
        LOGS + "/provenance.log",
    params:
        task=lambda wildcards: tasks.provenance(plan),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        COMMAND


rule page:
    """One offline page with everything."""
    input:
        provenance=rules.provenance.output,
        shown=[*plan.outputs(plan.config["experiments"]), *plan.comparisons()],
    output:
        report(
            RESULTS + "/index.html", caption="../report/page.rst", category="Overview"
        ),
    log:
        LOGS + "/page.log",
    params:
        task=lambda wildcards: tasks.page(plan),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        "{JOB} {params.task:q} {log:q} --input {input.provenance:q} --output {output:q}"
