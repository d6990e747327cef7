# Outliers and shifts. Both protocols and all methods read the same draws.


rule noise:
    """Draw the noise and the shifts for all trials of a setting, and store what they change."""
    input: **rules.discretize.output,
    output: noise="<results>/{dataset}/noise/{grid}/{batch}.npz",
    log: "<logs>/{dataset}/noise/{grid}-{batch}.log"
    params:
        settings=lambda w: dataset_of(w).noise_settings(experiment_of(w), w.batch),
        trials=lambda w: dataset_of(w).trials_of(experiment_of(w)),
        seed=dataset_seed,
        software=software("noise"),
    priority: 2
    resources: **NOISE_RESOURCES,
    conda: ENVIRONMENT
    script: "../scripts/noise.py"


rule noisy_set:
    """Write one trial's noisy set in full, or the set without noise. Only a target asks for it."""
    input:
        **rules.discretize.output,
        noise=noise_of_setting,
    output: out="<results>/{dataset}/inputs/{grid}/{setting}/{draw}.{suffix}",
    wildcard_constraints: draw=r"clean|trial-\d+", suffix="npz|csv",
    log: "<logs>/{dataset}/noise/{grid}-{setting}-{draw}-{suffix}.log"
    params: trial=trial_of, software=software("noisy_set"),
    resources: **solve_once_resources("fixed"),
    conda: ENVIRONMENT
    script: "../scripts/noisy_set.py"
