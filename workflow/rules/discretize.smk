# From a dataset's files to its measures. `--containerize` refuses an environment that depends on a
# wildcard, so the datasets that need torchvision's environment have rules of their own.
for suffix, datasets in datasets_by_environment().items():

    rule:
        """Read one part of a large dataset, and reduce each of its items to k points."""
        name: f"discretize_part{suffix}"
        input: data_files
        output:
            found="<results>/{dataset}/parts/{part}.npz",
            notices="<results>/{dataset}/parts/{part}.json",
        wildcard_constraints: dataset=one_of(datasets),
        log: "<logs>/{dataset}/discretize-{part}.log"
        params:
            **reading_params("discretize_part"),
            span=lambda w: list(map(str, part_of(w).span)),
            share=lambda w: tuple(part_of(w).share),
        priority: 3
        resources: **READING_RESOURCES,
        conda: reading_environment(datasets)
        script: "../scripts/discretize_part.py"

    rule:
        """Read a dataset's files and reduce each item to k weighted points, or join its parts."""
        name: f"discretize{suffix}"
        input: data_files, parts=parts_of("npz"), notices=parts_of("json"),
        output:
            measures="<results>/{dataset}/measures.npz",
            record="<results>/{dataset}/dataset.json",
        wildcard_constraints: dataset=one_of(datasets),
        log: "<logs>/{dataset}/discretize.log"
        params: **reading_params("discretize"),
        priority: 3  # before the solver jobs, which may have to wait for `compile`
        resources: **READING_RESOURCES,
        conda: reading_environment(datasets)
        script: "../scripts/discretize.py"
