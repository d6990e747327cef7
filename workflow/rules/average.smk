# Outputs cannot depend on a wildcard, so a dataset with further files has a rule of its own.
for name, (datasets, average) in plan.average_rules().items():

    rule:
        """Compute the robust average of a dataset as it is, with no noise added."""
        name: name
        input:
            **rules.discretize.output,
            files=data_files if average.reads_files else [],
            **{key: average_input(key) for key in ("support", "onto", "samples")},
        output:
            sheets=[f"<results>/{{dataset}}/average/{file}" for file in average.sheets],
            images=[f"<results>/{{dataset}}/average/{file}" for file in average.images],
            texts=[f"<results>/{{dataset}}/average/{file}" for file in average.texts],
            warnings="<results>/{dataset}/average/warnings.txt",
            scene="<results>/{dataset}/average/scene.npz",
        wildcard_constraints: dataset=one_of(datasets),
        log: "<logs>/{dataset}/average.log"
        params:
            **reading_params("average") if average.reads_files else STORED_INPUTS,
            options=lambda wildcards: dataset_of(wildcards).average.options,
            columns=lambda wildcards: dataset_of(wildcards).average.sheet,
        resources: **average_resources(average),
        conda: reading_environment(datasets if average.reads_files else [])
        script: "../scripts/average.py"


rule average_picture:
    """Draw the robust average beside the ordinary one, and the most suspect inputs."""
    localrule: True
    input: scene="<results>/{dataset}/average/scene.npz",
    output: out=figure_files("<results>/{dataset}/average", [AVERAGE_PICTURE], "average"),
    log: "<logs>/{dataset}/picture-average.log"
    params: about=dataset_info, software=software("average_picture"),
    resources: **SMALL_JOB,
    conda: ENVIRONMENT
    script: "../scripts/average_picture.py"


use rule average_picture as variation_picture with:
    output:
        out=figure_files("<results>/{dataset}/average", ["{picture}"], "variation"),
    wildcard_constraints:
        picture="modes|comparison",
    log:
        "<logs>/{dataset}/picture-{picture}.log",
