# The paper's theory, measured. No dataset has this experiment unless it is asked for.

from rwb.experiments.figure_names import GUARANTEE_FIGURES


rule guarantees_rows:
    """Measure the errors of coresets near the anchor, and the costs of anchors above a bound."""
    input: **rules.discretize.output,
    output:
        coreset="<results>/{dataset}/guarantees/coreset.csv",
        anchor="<results>/{dataset}/guarantees/anchor.csv",
    log: "<logs>/{dataset}/guarantees.log"
    params: grid=guarantees_grid, seed=dataset_seed, software=software("guarantees"),
    resources: **solve_once_resources("guarantees"),
    conda: ENVIRONMENT
    script: "../scripts/guarantees.py"


rule guarantees_figures:
    """Draw those rows beside the theorem's rate and the lemma's factor."""
    localrule: True
    input: **rules.guarantees_rows.output,
    output:
        out=expand(
            "<results>/{{dataset}}/guarantees/{name}.{suffix}",
            name=GUARANTEE_FIGURES,
            suffix=FIGURE_SUFFIXES,
        ),
    log: "<logs>/{dataset}/guarantees-figures.log"
    params: about=dataset_info, software=software("guarantees_figures"),
    resources: **SMALL_JOB,
    conda: ENVIRONMENT
    script: "../scripts/guarantees_figures.py"
