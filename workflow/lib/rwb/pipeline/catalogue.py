"""The methods, samplers, contaminations and scores that a run can name, and what each runs."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from functools import cache
from os.path import expanduser
from pathlib import Path
from typing import Any

from rwb.errors import InputError
from rwb.experiments.entries import SHIPPED, Entry
from rwb.experiments.isolated.environment import sha256
from rwb.experiments.user_code import Fingerprint, fingerprint
from rwb.pipeline.config import ConfigError, suggestion
from rwb.pipeline.software import code_digest, imported_packages, versions

_RUNNER = "rwb.experiments.isolated.runner", "rwb.experiments.isolated.worker"


class Catalogue:
    """All entries of a run. `entries` has the built-in ones, then the user's, by kind and name."""

    def __init__(self, config: Mapping[str, Any], uses_conda: bool = False) -> None:
        self.entries: dict[str, dict[str, Entry]] = {}
        for kind, ours in SHIPPED.items():
            given: dict[str, Any] = {name: {} for name in ours} | (config.get(kind) or {})
            try:
                self.entries[kind] = {name: Entry(kind, name, given[name]) for name in given}
            except InputError as error:
                raise ConfigError(*str(error).split(" ", 1)) from None  # it begins with its key
        self._uses_conda = uses_conda
        self._fingerprint = cache(self._fingerprint_of)

    def named(self, kind: str, name: str, key: str) -> Entry:
        """Return the entry that the configuration names under `key`."""
        known = self.entries[kind]
        if name not in known:
            hint = suggestion(name, list(known)) if known else f"the run has no `{kind}`"
            raise ConfigError(key, f"names {name!r}; {hint}")
        return known[name]

    def by_file_name(self, kind: str, file_name: str) -> Entry:
        return next(each for each in self.entries[kind].values() if each.file_name == file_name)

    def task(self, entry: Entry) -> dict[str, Any]:
        """Return what a job needs to call the entry, whatever data it calls it on."""
        fingerprint = self._fingerprint(entry)
        target = {
            "timeout": entry.timeout,
            "files": [os.path.relpath(path) for path in fingerprint.files],
            "is_recorded": is_users_own(entry),
            "has_own_environment": self._uses_conda and bool(entry.conda) and not entry.is_shipped,
        }
        if entry.command:
            target["command"] = entry.command
        else:
            target |= {"source": entry.source, "function": entry.function}
            target["imports_rwb"] = fingerprint.imports_rwb
        names = {"kind": entry.kind, "name": entry.name}
        tuning = {"grid": entry.grid, "edges": list(map(entry.edges, entry.grid))}
        return names | {"target": target, "variants": entry.variants} | tuning

    def software(self, entry: Entry) -> dict[str, str]:
        """Return digests and package versions that change with the code and files of the entry."""
        fingerprint, modules = self._fingerprint(entry), list(_RUNNER)
        if entry.is_shipped:
            modules.append(entry.source)
        if fingerprint.imports_rwb:
            modules.append("rwb")
        installed = {} if self._uses_conda else versions(*modules)
        return {"own": fingerprint.digest, "code": code_digest(*modules), **installed}

    def _fingerprint_of(self, entry: Entry) -> Fingerprint:
        """Digest the entry's code together with its further files."""
        code = Fingerprint("", imports_rwb=False)
        if entry.is_shipped:  # `code_digest` covers its code
            code = Fingerprint("", "numba" in imported_packages(entry.source))
        elif not entry.command:
            others = {
                other.function
                for entries in self.entries.values()
                for other in entries.values()
                if not (other.is_shipped or other.command) and other.file.samefile(entry.file)
            }
            code = fingerprint(entry.file, entry.function, others - {entry.function})
        contents = code.digest + "".join(map(sha256, entry.further_files))
        digest = hashlib.sha256(contents.encode()).hexdigest()[:16]
        return Fingerprint(digest, code.imports_rwb, (*code.files, *entry.further_files))


def is_users_own(entry: Entry) -> bool:
    """Return whether the entry's code or its environment is the user's."""
    return bool(entry.conda) or not entry.is_shipped


def rules_for(entries: Iterable[Entry]) -> list[tuple[str, list[str], str | None]]:
    """Return each rule's suffix, the file names of its entries, and their conda environment.

    Built-in entries share a rule. The user's have one each, with its environment and resources.
    """
    entries = list(dict.fromkeys(entries))
    shared = [each.file_name for each in entries if not is_users_own(each)]
    own = filter(is_users_own, entries)
    rules = [(f"_{each.file_name}", [each.file_name], _environment(each)) for each in own]
    return [("", shared, None), *rules] if shared else rules


def _environment(entry: Entry) -> str | None:
    """Return the entry's conda environment: an absolute path if it exists, or else its name.

    Snakemake would resolve a relative path against the folder of the rules.
    """
    if entry.conda and (path := Path(expanduser(entry.conda))).exists():
        return str(path.absolute())
    return entry.conda
