rule coresets:
    """Coresets against uniform samples at every Γ, for one cell of shifts."""
    input:
        **rules.discretize.output,
    output:
        FOLDER + "/cells/coreset/{cell}.json",
    log:
        LOGS + "/{dataset}/{protocol}/coreset-{cell}.log",
    params:
        task=solve_task("coreset"),
    threads: 1
    resources:
        **solve_resources("coreset"),
    conda:
        "../../envs/rwb.yaml"
    shell:
        COMMAND
