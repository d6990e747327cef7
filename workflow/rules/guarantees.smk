# The paper's theory, measured. No dataset has this experiment unless it is asked for.

from rwb.experiments.paper.report.figure_names import GUARANTEE_FIGURES


rule guarantees_rows:
    """The errors of coresets near the anchor, and the costs of anchors above a proved bound."""
    input:
        **rules.discretize.output,
    output:
        coreset="<results>/{dataset}/guarantees/coreset.csv",
        anchor="<results>/{dataset}/guarantees/anchor.csv",
    log:
        "<logs>/{dataset}/guarantees.log",
    params:
        grid=lambda w: as_json(
            dataset_of(w).settings["coreset"] | {"origin": dataset_of(w).settings["noise"]["origin"]}
        ),
        seed=lambda w: as_json([plan.config["seed"], w.dataset]),
        software=lambda wildcards: software("guarantees"),
    threads: 1
    resources:
        **solve_once_resources("guarantees"),
    conda:
        "../../envs/rwb.yaml"
    shell:
        python_job(
            "rwb.pipeline.jobs.guarantees --measures {input.measures:q} --grid {params.grid:q}"
            " --seed {params.seed:q} --coreset {output.coreset:q} --anchor {output.anchor:q}"
        )


rule guarantees_figures:
    """Those rows beside the theorem's rate and the lemma's factor."""
    localrule: True
    input:
        **rules.guarantees_rows.output,
    output:
        expand(
            "<results>/{{dataset}}/guarantees/{name}.{suffix}",
            name=GUARANTEE_FIGURES,
            suffix=FIGURE_SUFFIXES,
        ),
    log:
        "<logs>/{dataset}/guarantees-figures.log",
    params:
        dataset=dataset_info,
        software=lambda wildcards: software("guarantees_figures"),
    threads: 1
    resources:
        **SMALL_JOB,
    conda:
        "../../envs/rwb.yaml"
    shell:
        python_job(
            "rwb.pipeline.jobs.guarantees_figures --coreset {input.coreset:q}"
            " --anchor {input.anchor:q} --dataset {params.dataset:q} --out {output:q}"
        )
