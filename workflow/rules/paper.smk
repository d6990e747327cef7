# The paper's tables and figures under its own numbers. Only its real data stands under them.

from rwb.experiments.figure_names import coreset_figure


def numbered(kind, wildcards):
    """Return the table or figure with the job's number, and the dataset that it is made of."""
    with planning():
        return plan.numbered(kind, int(wildcards.number))


def rows_of_table(w):
    item, dataset = numbered("table", w)
    return in_results([f"{dataset.name}/{w.protocol}/{item.experiment}.csv"])


def content_of_table(w):
    item, dataset = numbered("table", w)
    return plan.table_content(dataset, w.protocol, item.experiment)


def files_of_figure(w):
    item, dataset = numbered("figure", w)
    stem = f"{dataset.name}/{w.protocol}/figures/{coreset_figure(item.setting)}"
    return in_results(f"{stem}.{suffix}" for suffix in FIGURE_SUFFIXES)


rule paper_table:
    """Lay out one of the paper's tables, with its number in the caption."""
    localrule: True
    input: rows=rows_of_table,
    output: out=multiext("<results>/paper/{protocol}/table-{number}", ".md", ".tex"),
    log: "<logs>/paper/{protocol}/table-{number}.log"
    params: content=content_of_table, software=software("table"),
    resources: **SMALL_JOB,
    conda: ENVIRONMENT
    script: "../scripts/table.py"


rule paper_figure:
    """Copy a coreset figure to its number in the paper."""
    localrule: True
    input: originals=files_of_figure,
    output: out=[f"<results>/paper/{{protocol}}/figure-{{number}}.{each}" for each in FIGURE_SUFFIXES],
    log: "<logs>/paper/{protocol}/figure-{number}.log"
    resources: **SMALL_JOB,
    conda: ENVIRONMENT
    script: "../scripts/copy_files.py"
