# The start and the end of a run. Snakemake calls these hooks only in the main workflow, and
# not in a dry run.

import time

from rwb.io.guards.notices import first_few


def refuse_inputs_from_the_future():
    """Stop before any job, since Snakemake deletes an output that is older than its input."""
    now = time.time() + 60  # The clock of a file server may be a little ahead.
    files = filter(os.path.exists, internals.given_inputs(workflow))
    if ahead := sorted(file for file in files if os.path.getmtime(file) > now):
        sys.exit(
            f"rwb: error: {first_few(ahead)}: dated in the future, as after an archive from another "
            "time zone; `touch` sets the date to now"
        )


onstart:
    global short_log
    refuse_inputs_from_the_future()
    short_log = internals.ShortLog(workflow, logger)
    internals.lift_default_rate_limit(workflow)


onsuccess:
    logger.info(f"Snakemake's full log is {', '.join(log)}")
    for line in failures():
        logger.warning(line)
    for page in internals.planned_outputs(workflow, "page"):
        logger.info(f"Done. Open {stored(page)}")
    short_log.close()
