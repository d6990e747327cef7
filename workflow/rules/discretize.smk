rule discretize:
    """Read a dataset's files, and reduce each item to k weighted points."""
    input:
        lambda wildcards: dataset_of(wildcards).inputs,
    output:
        measures="<results>/{dataset}/measures.npz",
        record="<results>/{dataset}/dataset.json",
    log:
        "<logs>/{dataset}/discretize.log",
    params:
        task=lambda wildcards: tasks.discretize(plan, dataset_of(wildcards)),
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: needs.discretize_memory(
            dataset_of(wildcards), attempt
        ),
        runtime=lambda wildcards, attempt: needs.discretize_minutes(
            dataset_of(wildcards), attempt
        ),
    conda:
        lambda wildcards: (
            "../../envs/torchvision.yaml"
            if dataset_of(wildcards).source["reader"] == "torchvision"
            else "../../envs/rwb.yaml"
        )
    shell:
        JOB
