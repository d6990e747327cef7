"""Write provenance.json: the seed, code, packages, configuration and inputs behind the results."""

import json
import platform
import subprocess
from pathlib import Path
from typing import Any

from rwb.pipeline.script import run_script

from rwb import __version__
from rwb.experiments.isolated.outcomes import read_about
from rwb.io.atomic import write_text
from rwb.io.guards.errors import read_json
from rwb.pipeline.locations import ROOT
from rwb.pipeline.software import pinned_packages


def main(
    records: list[Path],
    calls: list[Path],
    call_files: list[str],
    config: dict[str, Any],
    digest: str,
    out: Path,
) -> None:
    """Write the record. `calls` are this run's jobs that ran a user's code.

    `call_files` are all such files below the results folder, of which other targets may have
    made some.
    """
    stored = [out.parent / name for name in call_files]
    record = {
        "seed": config["seed"],
        "code": {"version": __version__, "commit": _commit(), "digest": digest},
        "packages": {"python": platform.python_version()} | pinned_packages(),
        "config": config,
        "inputs": {path.parent.name: read_json(path) for path in records},
    }
    if entries := _entries([*calls, *filter(Path.exists, stored)], out.parent):
        record["entries"] = entries
    write_text(out, json.dumps(record, indent=1, ensure_ascii=False) + "\n")


def _entries(calls: list[Path], results: Path) -> dict[str, dict[str, list[dict[str, Any]]]]:
    """Return, by kind and name, each environment that ran an entry, with the files that it made."""
    entries: dict[str, dict[str, list[dict[str, Any]]]] = {}
    for path in dict.fromkeys(calls):
        about = read_about(path)
        if "environment" not in about:  # an earlier version made the file
            continue
        known = entries.setdefault(about["kind"], {}).setdefault(about["name"], [])
        same = [each for each in known if each == about["environment"] | {"made": each["made"]}]
        if not same:
            known.append(about["environment"] | {"made": []})
        (same or known)[-1]["made"].append(path.relative_to(results).as_posix())
    return entries


def _commit() -> str | None:
    if not (ROOT / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40"]
    try:
        return subprocess.check_output(command, cwd=ROOT, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return None


run_script(main)
