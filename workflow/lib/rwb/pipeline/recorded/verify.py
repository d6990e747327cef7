"""Comparing a finished run with the recorded results. It reads the run and writes nothing to it."""

import logging
from pathlib import Path

from rwb.errors import InputError
from rwb.io.guards.errors import read_json
from rwb.pipeline.recorded.settings import changed_settings, read_settings, tables_of
from rwb.pipeline.recorded.tables import differences, read_means, read_recorded
from rwb.pipeline.recorded.tolerances import OTHER_MEASURES, SAME_MEASURES, has_fingerprint

MAX_ROWS_NAMED = 3

log = logging.getLogger("rwb")


def verify(provenance: Path, recorded: Path, changed: dict[str, list[str]]) -> None:
    """Log a verdict for each table, and raise an error unless all agree.

    `changed` is what `changed_settings` says of the configuration given to `verify` itself.
    """
    results = provenance.parent
    if not provenance.exists():
        raise InputError(f"{results} holds no finished run; run the workflow first")
    config = read_json(provenance)["config"]
    known, changed = read_settings(recorded), changed | changed_settings(config, recorded)
    verdicts = []
    for dataset in config["datasets"]:
        for protocol, experiment in tables_of(config, dataset):
            table = f"{dataset}/{protocol}/{experiment}"
            if table not in known:
                log.info("%s.csv: skipped, as we have recorded no results for it", table)
                continue
            if table in changed:
                keys = "; ".join(changed[table])
                agrees, words = False, f"the configuration is not the one that was recorded: {keys}"
            else:
                compared = (config.get("compare") or {}).get(experiment) or []
                folders = results / dataset, recorded / dataset
                agrees, words = _compare(*folders, protocol, experiment, compared)
            log.info("%s.csv: %s", table, words)
            verdicts.append(agrees)
    if not verdicts:
        datasets = ", ".join(dict.fromkeys(table.split("/")[0] for table in known))
        raise InputError(
            "nothing was verified, since the configuration is not the one that was recorded. "
            f"There are results for {datasets}"
        )
    if not all(verdicts):
        raise InputError(f"{verdicts.count(False)} of {len(verdicts)} tables are not verified")
    log.info("Verified: %d of %d tables agree.", len(verdicts), len(verdicts))


def _compare(
    results: Path, recorded: Path, protocol: str, experiment: str, compared: list[str]
) -> tuple[bool, str]:
    """Return whether one table of a dataset agrees, and what to print of it."""
    table = f"{protocol}/{experiment}.csv"
    if not (results / table).exists():
        return False, "is missing, so the run is not finished"
    try:
        means = read_means(results / table, experiment, compared)
    except InputError as error:
        return False, f"cannot be read: {error}"
    tolerance, remark = SAME_MEASURES[protocol, experiment], ""
    if not has_fingerprint(results / "measures.npz", read_json(recorded / "fingerprint.json")):
        tolerance, remark = OTHER_MEASURES, " (loosely, as measures.npz is not the recorded one)"
    sentences = differences(means, read_recorded(recorded / table), tolerance)
    if not sentences:
        return True, f"agrees in all {len(means)} rows{remark}"
    named, more = "; ".join(sentences[:MAX_ROWS_NAMED]), len(sentences) - MAX_ROWS_NAMED
    return False, f"DIFFERS{remark}: {named}" + (f"; and {more} more rows" if more > 0 else "")
