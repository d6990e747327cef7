# A job is a batch of settings of a grid: one setting, or all those of a sample. It draws each trial's
# noise, solves and scores, all in memory.


rule compile:
    """Compile the solvers while the data is read. No solver job depends on it: each can compile."""
    output:
        touch("<logs>/compiled"),
    log:
        "<logs>/compile.log",
    params:
        protocols=lambda wildcards: as_json(plan.protocols()),
    priority: 4
    threads: 1
    resources:
        mem_mb=SMALL_JOB["mem_mb"],
        runtime=lambda wildcards, attempt: needs.minutes(attempt, needs.COMPILING_SECONDS),
    conda:
        "../../envs/rwb.yaml"
    shell:
        python_job("rwb.pipeline.jobs.compile --protocols {params.protocols:q}")


rule reference:
    """The barycenter of the noise-free set, which the `exact` jobs of `free` share."""
    input:
        **rules.discretize.output,
    output:
        "<results>/{dataset}/exact/cells/reference.json",
    log:
        "<logs>/{dataset}/exact/reference.log",
    params:
        seed=lambda wildcards: as_json([plan.config["seed"], wildcards.dataset]),
        software=lambda wildcards: software("reference", "rwb.experiments.paper.exact.solvers"),
    priority: 2
    threads: 1
    resources:
        **solve_once_resources("free"),
    conda:
        "../../envs/rwb.yaml"
    shell:
        python_job(
            "rwb.pipeline.jobs.reference --measures {input.measures:q} --seed {params.seed:q}"
            " --out {output:q}"
        )


rule barycenters:
    """RWB and WB with fixed or with free support, at a level of noise."""
    input:
        **rules.discretize.output,
        reference=shared_reference,
    output:
        rows="<results>/{dataset}/{protocol}/cells/{experiment}/{batch}.json",
        scene="<results>/{dataset}/{protocol}/cells/{experiment}/{batch}.npz",
    wildcard_constraints:
        experiment="fixed|free",
    log:
        "<logs>/{dataset}/{protocol}/{experiment}-{batch}.log",
    params:
        **solver_params(),
        pictured=lambda wildcards: dataset_of(wildcards).pictured(wildcards.batch),
    threads: 1
    resources:
        **solver_resources(),
    conda:
        "../../envs/rwb.yaml"
    shell:
        python_job(
            "rwb.pipeline.jobs.solve --measures {input.measures:q}"
            " --protocol {wildcards.protocol} --experiment {wildcards.experiment}"
            " --settings {params.settings:q} --constants {params.constants:q}"
            " --trials {params.trials} --seed {params.seed:q} --reference {input.reference:q}"
            " --rows {output.rows:q} --pictured {params.pictured:q} --scene {output.scene:q}"
        )


rule unbalanced:
    """RWB, WB and the unbalanced barycenters, at each level of noise."""
    input:
        **rules.discretize.output,
    output:
        "<results>/{dataset}/{protocol}/cells/instability/{batch}.json",
    log:
        "<logs>/{dataset}/{protocol}/instability-{batch}.log",
    params:
        **solver_params("instability"),
    threads: 1
    resources:
        **solver_resources("instability"),
    conda:
        "../../envs/rwb.yaml"
    shell:
        python_job(
            "rwb.pipeline.jobs.solve --measures {input.measures:q}"
            " --protocol {wildcards.protocol} --experiment instability"
            " --settings {params.settings:q} --constants {params.constants:q}"
            " --trials {params.trials} --seed {params.seed:q} --rows {output:q}"
        )
