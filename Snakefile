"""Robust Wasserstein barycenters: every table and figure of the paper, and of your own data."""

from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")


configfile: Path(workflow.basedir) / "config" / "config.yaml"


# Run from another folder, that folder's own configuration goes on top.
if Path("config/config.yaml").exists() and not Path.cwd().samefile(workflow.basedir):

    configfile: "config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/discretize.smk"
include: "workflow/rules/barycenters.smk"
include: "workflow/rules/coresets.smk"
include: "workflow/rules/report.smk"


rule all:
    """Every table and figure from the data at hand, and the page that shows them."""
    default_target: True
    localrule: True
    input:
        EVERYTHING,


rule paper:
    """The same, after downloading MNIST and the authors' two tables."""
    localrule: True
    input:
        EVERYTHING,


for experiment in ["fixed", "free", "coreset", "instability"]:

    rule:
        name:
            experiment
        localrule: True
        input:
            *plan.outputs([experiment]),
            rules.provenance.output,
