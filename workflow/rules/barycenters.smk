# The solvers. A job is a batch of settings of a grid: one setting, or all those of a sample.


rule compile:
    """Compile the solvers while the data is read. Solver jobs do not wait for this rule."""
    output: touch("<logs>/compiled")
    log: "<logs>/compile.log"
    params: protocols=lambda wildcards: plan.protocols(),
    priority: 4
    resources: **small_job(needs.COMPILING_SECONDS),
    conda: ENVIRONMENT
    script: "../scripts/compile.py"


rule reference:
    """Solve the barycenter of the noise-free set, which the `exact` jobs of `free` share."""
    input: **rules.discretize.output,
    output: out="<results>/{dataset}/exact/cells/reference.json",
    log: "<logs>/{dataset}/exact/reference.log"
    params: seed=dataset_seed, software=software("reference", EXACT_SOLVERS),
    priority: 2
    resources: **solve_once_resources("free"),
    conda: ENVIRONMENT
    script: "../scripts/reference.py"


rule barycenters:
    """Solve RWB and WB with fixed or with free support, at a level of noise."""
    input:
        **rules.discretize.output,
        noise="<results>/{dataset}/noise/fixed-free/{batch}.npz",
        reference=shared_reference,
    output:
        rows="<results>/{dataset}/{protocol}/cells/{experiment}/{batch}.json",
        scene="<results>/{dataset}/{protocol}/cells/{experiment}/{batch}.npz",
    wildcard_constraints: experiment="fixed|free",
    log: "<logs>/{dataset}/{protocol}/{experiment}-{batch}.log"
    params: **solver_params(), pictured=lambda w: dataset_of(w).pictured(w.batch),
    resources: **solver_resources(),
    conda: ENVIRONMENT
    script: "../scripts/solve.py"


rule coresets:
    """Solve on coresets and on uniform samples at every Γ, for a setting of shifts."""
    input:
        **rules.discretize.output,
        noise="<results>/{dataset}/noise/coreset/{batch}.npz",
    output: rows="<results>/{dataset}/{protocol}/cells/coreset/{batch}.json",
    log: "<logs>/{dataset}/{protocol}/coreset-{batch}.log"
    params: **solver_params("coreset"),
    priority: 1  # the longest jobs, which should not come last
    resources: **solver_resources("coreset"),
    conda: ENVIRONMENT
    script: "../scripts/solve.py"


rule unbalanced:
    """Solve RWB, WB and the unbalanced barycenters, at each level of noise."""
    input:
        **rules.discretize.output,
        noise="<results>/{dataset}/noise/instability/{batch}.npz",
    output: rows="<results>/{dataset}/{protocol}/cells/instability/{batch}.json",
    log: "<logs>/{dataset}/{protocol}/instability-{batch}.log"
    params: **solver_params("instability"),
    resources: **solver_resources("instability"),
    conda: ENVIRONMENT
    script: "../scripts/solve.py"
