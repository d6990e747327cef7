# The start and the end of a run. Snakemake calls these hooks only in the main workflow, and
# not in a dry run.


onstart:
    global short_log
    short_log = internals.ShortLog(workflow, logger)
    internals.lift_default_rate_limit(workflow)


onsuccess:
    logger.info(f"Snakemake's full log is {', '.join(log)}")
    for line in failures():
        logger.warning(line)
    for page in internals.planned_outputs(workflow, "page"):
        logger.info(f"Done. Open {stored(page)}")
    short_log.close()
