# The results are not declared as inputs, or Snakemake would rebuild those that are out of date.
rule verify:
    """Compare a finished run with the results that we recorded."""
    localrule: True
    log: ".snakemake/log/verify.log"
    params:
        provenance=lambda wildcards: stored(rules.provenance.output.out),
        recorded=lambda wildcards: str(RECORDED_RESULTS),
        changed=changed_from_recorded,
    resources: **SMALL_JOB,
    conda: ENVIRONMENT
    script: "../scripts/verify.py"
