# The tables and figures under the paper's own numbers. They are made only from its real data.


rule paper_table:
    """Lay out one of the paper's tables, with its number in the caption."""
    localrule: True
    input: unpack(rows_of_table)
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
