rule coresets:
    """Coresets against uniform samples at every Γ, for one cell of shifts."""
    input:
        **rules.discretize.output,
    output:
        "<results>/{dataset}/{protocol}/cells/coreset/{cell}.json",
    log:
        "<logs>/{dataset}/{protocol}/coreset-{cell}.log",
    params:
        task=solve_task("coreset"),
    threads: 1
    resources:
        **solve_resources("coreset"),
    conda:
        "../../envs/rwb.yaml"
    shell:
        JOB_ON_INPUT
