rule score:
    """An experiment's cells, with POT as the judge of wd, in one CSV file."""
    input:
        lambda wildcards: expand(
            "<results>/{dataset}/{protocol}/cells/{experiment}/{cell}.json",
            cell=list(dataset_of(wildcards).cells(wildcards.experiment)),
            **wildcards,
        ),
    output:
        reported("<results>/{dataset}/{protocol}/{experiment}.csv", "rows"),
    log:
        "<logs>/{dataset}/{protocol}/score-{experiment}.log",
    params:
        task=lambda wildcards: tasks.task("score", experiment=wildcards.experiment),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        JOB_ON_INPUT


rule table:
    """A table laid out as in the paper."""
    input:
        rules.score.output,
    output:
        reported("<results>/{dataset}/{protocol}/tables/{experiment}.md", "table"),
        "<results>/{dataset}/{protocol}/tables/{experiment}.tex",
    log:
        "<logs>/{dataset}/{protocol}/table-{experiment}.log",
    params:
        task=drawing_task("table"),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        JOB_ON_INPUT


rule picture:
    """A noisy input, the mass dropped from it, and the three barycenters."""
    input:
        lambda wildcards: expand(
            rules.barycenters.output.scene,
            cell=dataset_of(wildcards).pictured_cell,
            **wildcards,
        ),
    output:
        reported("<results>/{dataset}/{protocol}/figures/{experiment}-barycenters.png", "picture"),
        "<results>/{dataset}/{protocol}/figures/{experiment}-barycenters.pdf",
    log:
        "<logs>/{dataset}/{protocol}/picture-{experiment}.log",
    params:
        task=drawing_task("picture"),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        JOB_ON_INPUT


rule figure:
    """Each metric against Γ, for one cell of shifts."""
    input:
        "<results>/{dataset}/{protocol}/coreset.csv",
        rules.coresets.output,
    output:
        reported("<results>/{dataset}/{protocol}/figures/coreset-{cell}.png", "figure"),
        "<results>/{dataset}/{protocol}/figures/coreset-{cell}.pdf",
    log:
        "<logs>/{dataset}/{protocol}/figure-{cell}.log",
    params:
        task=drawing_task("figure"),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        JOB_ON_INPUT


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
        reported("<results>/{dataset}/published/comparison.csv", "comparison"),
    log:
        "<logs>/{dataset}/published/compare.log",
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
        JOB_ON_INPUT


rule provenance:
    """The configuration, seed, versions and checksums behind the results."""
    localrule: True
    input:
        expand(
            rules.discretize.output.record,
            dataset=[dataset.name for dataset in plan.running],
        ),
    output:
        "<results>/provenance.json",
    log:
        "<logs>/provenance.log",
    params:
        task=lambda wildcards: tasks.provenance(plan),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        JOB_ON_INPUT


rule page:
    """One offline page with everything."""
    input:
        provenance=rules.provenance.output,
        shown=[*plan.outputs(plan.config["experiments"]), *plan.comparisons()],
    output:
        report(
            "<results>/index.html", caption="../report/page.rst", category="Overview"
        ),
    log:
        "<logs>/page.log",
    params:
        task=lambda wildcards: tasks.page(plan),
    threads: 1
    resources:
        mem_mb=SMALL_JOB["mem_mb"],
        runtime=lambda wildcards, attempt: needs.minutes(attempt, needs.PAGE_SECONDS),
    conda:
        "../../envs/rwb.yaml"
    shell:
        JOB_ON_PROVENANCE
