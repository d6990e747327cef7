# A job is one cell of a grid. It draws each trial's noise, solves and scores, all in memory.


rule barycenters:
    """RWB and WB with fixed or with free support, at one level of noise."""
    input:
        **rules.discretize.output,
    output:
        rows="<results>/{dataset}/{protocol}/cells/{experiment}/{cell}.json",
        scene="<results>/{dataset}/{protocol}/cells/{experiment}/{cell}.npz",
    wildcard_constraints:
        experiment="fixed|free",
    log:
        "<logs>/{dataset}/{protocol}/{experiment}-{cell}.log",
    params:
        task=solve_task(),
    threads: 1
    resources:
        **solve_resources(),
    conda:
        "../../envs/rwb.yaml"
    shell:
        JOB_ON_INPUT


rule unbalanced:
    """RWB, WB and the unbalanced barycenters, at one level of noise."""
    input:
        **rules.discretize.output,
    output:
        "<results>/{dataset}/{protocol}/cells/instability/{cell}.json",
    log:
        "<logs>/{dataset}/{protocol}/instability-{cell}.log",
    params:
        task=solve_task("instability"),
    threads: 1
    resources:
        **solve_resources("instability"),
    conda:
        "../../envs/rwb.yaml"
    shell:
        JOB_ON_INPUT
