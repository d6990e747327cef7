"""The settings that a table's numbers depend on, and those with which ours were recorded."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from rwb.experiments.paper.columns import COLUMNS

# A dataset's keys that say where it is, how it is shown or what runs on it.
_WITHOUT_EFFECT = (
    *("path", "download", "fallback", "title", "description", "view", "paper"),
    *("protocols", "experiments", "max_trials"),
)


def tables_of(config: Mapping[str, Any], dataset: str) -> Iterator[tuple[str, str]]:
    """Yield the protocol and the experiment of each table that the run makes of this dataset."""
    own = config["datasets"][dataset]
    for protocol in config["protocols"]:
        for experiment in COLUMNS:
            is_asked = experiment in config["experiments"] and experiment in own["experiments"]
            if is_asked and protocol in own["protocols"]:
                yield protocol, experiment


def settings_of(
    config: Mapping[str, Any], dataset: str, protocol: str, experiment: str
) -> dict[str, Any]:
    """Return what decides a table, under dotted keys. `config` has its defaults filled in."""
    own = config["datasets"][dataset]
    settings = {"seed": config["seed"], "noise.origin": own["noise"]["origin"]}
    if experiment != "instability":
        settings["trials"] = min(config["trials"], own.get("max_trials", config["trials"]))
    grid = "noise" if experiment in ("fixed", "free") else experiment
    for key, value in own.items():
        if key in (grid, protocol):
            settings |= {f"{key}.{name}": entry for name, entry in value.items()}
        elif not isinstance(value, Mapping) and key not in _WITHOUT_EFFECT:
            settings[key] = value
    if protocol == "published":
        for key in ("coreset.eps", "noise.auto"):
            settings.pop(key, None)
    return settings


def read_settings(folder: Path) -> dict[str, dict[str, Any]]:
    """Return the settings of the tables in `folder`, by `<dataset>/<protocol>/<experiment>`."""
    return {
        f"{path.parent.name}/{table}": settings
        for path in sorted(folder.glob("*/settings.json"))
        for table, settings in json.loads(path.read_bytes()).items()
    }


def changed_settings(config: Mapping[str, Any], folder: Path) -> dict[str, list[str]]:
    """Say, for each recorded table, in which keys `config` differs from the recorded one."""
    changes = {}
    for table, recorded in read_settings(folder).items():
        dataset, protocol, experiment = table.split("/")
        if dataset in config["datasets"]:
            asked = settings_of(config, dataset, protocol, experiment)
            changes[table] = [
                f"{key} is {json.dumps(asked.get(key))} and not {json.dumps(recorded.get(key))}"
                for key in sorted({*asked, *recorded})
                if asked.get(key) != recorded.get(key)
            ]
    return {table: keys for table, keys in changes.items() if keys}
