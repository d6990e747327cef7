# The only rules that use the network. They stay on the login node.
#
# Snakemake deletes an output before it makes it again, and data belongs to the user. So a file has a
# rule only while it is missing, and the raw downloads declare no output at all.

DOWNLOADS = [item for dataset in plan.running for item in dataset.downloads.items()]

for number, (path, source) in enumerate(DOWNLOADS, 1):

    rule:
        name:
            f"download_{number}"
        localrule: True
        output:
            path,
        log:
            f"<logs>/download-{number}.log",
        params:
            task=lambda wildcards, source=source: tasks.task("download", **source),
        threads: 1
        resources:
            **SMALL_JOB,
        conda:
            "../../envs/rwb.yaml"
        shell:
            JOB


rule download_modelnet40:
    """The raw chair meshes of ModelNet40, from an archive of 2 GB."""
    localrule: True
    log:
        "<logs>/download_modelnet40.log",
    params:
        task=lambda wildcards: tasks.task(
            "download_modelnet40",
            data_dir=plan.config["data_dir"],
            **plan.config["raw_downloads"]["modelnet40"],
        ),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        JOB


rule download_hcp:
    """Raw HCP runs, with your own AWS profile."""
    localrule: True
    log:
        "<logs>/download_hcp.log",
    params:
        task=lambda wildcards: tasks.task(
            "download_hcp",
            data_dir=plan.config["data_dir"],
            frames=plan.datasets["hcp"].source.get("count"),
            **plan.config["raw_downloads"]["hcp"],
        ),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        JOB
