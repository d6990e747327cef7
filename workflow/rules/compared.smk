# The methods and samplers under `compare`, on the noisy sets that our solvers get.
#
#   noise → (method_tune → method_choice →) method_solve → compared_rows → score
#   noise, coresets → sampler_draw → compared_rows → score

COMPARED = "<results>/{dataset}/exact/compared/{experiment}/{entry}"
COMPARED_LOGS = "<logs>/{dataset}/exact/compared/{experiment}-{entry}"

for stage in ("tune", "solve"):
    for suffix, file_names, environment in rules_for(plan.compared.of_kind("methods")):

        rule:
            """Call a method on a setting's noisy sets, or try its tuning grid on an extra one."""
            name: f"method_{stage}{suffix}"
            input:
                given=measures_and_noise,
                chosen=tuned_choice if stage == "solve" else [],
                record=rules.discretize.output.record,
            output: f"{COMPARED}/{stage}/{{batch}}.npz"
            wildcard_constraints: entry=one_of(file_names), experiment="fixed|free|instability",
            log: f"{COMPARED_LOGS}-{stage}-{{batch}}.log"
            params: **call_params(stage, compared_entry, compared_task),
            resources: **compared_resources(stage),
            conda: environment or ENVIRONMENT
            shell: CALL


rule method_choice:
    """Pick a method's parameters for each setting, by their cost on a draw that is not reported."""
    input:
        **rules.discretize.output,
        noise=noise_of_batch,
        tried=f"{COMPARED}/tune/{{batch}}.npz",
    output: chosen=f"{COMPARED}/tune/{{batch}}.json",
    log: f"{COMPARED_LOGS}-choice-{{batch}}.log"
    params: software=software("method_choice"),
    resources: **solver_resources(),
    conda: ENVIRONMENT
    script: "../scripts/method_choice.py"


for suffix, file_names, environment in rules_for(plan.compared.of_kind("samplers")):

    rule:
        """Ask a sampler for a sample of the size of each of our coresets."""
        name: f"sampler_draw{suffix}"
        input:
            given=measures_and_noise,
            chosen="<results>/{dataset}/exact/cells/coreset/{batch}.json",
            record=rules.discretize.output.record,
        output: f"{COMPARED}/solve/{{batch}}.npz"
        wildcard_constraints: entry=one_of(file_names), experiment="coreset",
        log: f"{COMPARED_LOGS}-draw-{{batch}}.log"
        params: **call_params("sample", compared_entry, compared_task),
        resources: **compared_resources("sample"),
        conda: environment or ENVIRONMENT
        shell: CALL


rule compared_rows:
    """Score a method's barycenters, or solve and score a sampler's samples, as ours are."""
    input:
        **rules.discretize.output,
        noise=noise_of_batch,
        ours="<results>/{dataset}/exact/cells/{experiment}/{batch}.json",
        results=f"{COMPARED}/solve/{{batch}}.npz",
    output: rows=f"{COMPARED}/rows/{{batch}}.json",
    log: f"{COMPARED_LOGS}-rows-{{batch}}.log"
    params: seed=dataset_seed, software=software("compared_rows"),
    resources: **solver_resources(),
    conda: ENVIRONMENT
    script: "../scripts/compared_rows.py"
