# The only rules that use the network. They stay on the login node.
#
# Snakemake deletes an output before it makes it again, and data belongs to the user. So a file has a
# rule only while it is missing, and the raw downloads declare no output at all.

for number, (path, source) in enumerate(DOWNLOADS.items(), 1):

    rule:
        """Download one file of a dataset."""
        name: f"download_{number}"
        localrule: True
        output: out=local(path),
        log: f"<logs>/download-{number}.log"
        params: url=lambda wildcards, source=source: source["url"], checksum=source["checksum"],
        resources: **SMALL_JOB,
        conda: ENVIRONMENT
        script: "../scripts/download.py"


rule download_modelnet40:
    """Download the raw chair meshes of ModelNet40, from an archive of 2 GB."""
    localrule: True
    log: "<logs>/download_modelnet40.log"
    params:
        source=plan.config["raw_downloads"]["modelnet40"],
        data_dir=plan.config["data_dir"],
    resources: **SMALL_JOB,
    conda: ENVIRONMENT
    script: "../scripts/download_modelnet40.py"


rule download_hcp:
    """Download raw HCP runs, with your own AWS profile."""
    localrule: True
    log: "<logs>/download_hcp.log"
    params:
        source=plan.config["raw_downloads"]["hcp"],
        frames=lambda wildcards: plan.datasets["hcp"].source.get("count"),
        data_dir=plan.config["data_dir"],
    resources: **SMALL_JOB,
    conda: ENVIRONMENT
    script: "../scripts/download_hcp.py"
