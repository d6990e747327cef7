rule discretize:
    """Read a dataset's files, and reduce each item to k weighted points."""
    input:
        lambda wildcards: dataset_of(wildcards).inputs,
    output:
        measures=RESULTS + "/{dataset}/measures.npz",
        record=RESULTS + "/{dataset}/dataset.json",
    log:
        LOGS + "/{dataset}/discretize.log",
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
        "{JOB} {params.task:q} {log:q} --output {output:q}"
