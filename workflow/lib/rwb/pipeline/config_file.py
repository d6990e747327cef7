"""Checks of a configuration file's text, for errors that Snakemake would miss or not locate."""

import re
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import DuplicateKeyError
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from rwb.pipeline.config import ConfigError


def check_config_file(file: Path) -> None:
    """Refuse a syntax error, a key that appears twice, and a label that YAML would change."""
    try:
        text = file.read_text(encoding="utf-8")
        # JSON may be indented by tabs, which YAML forbids.
        is_json = text.lstrip().startswith("{")
        written = YAML(typ="base", pure=True).load(text.replace("\t", " ") if is_json else text)
    except UnicodeDecodeError:
        raise ConfigError(str(file), "is not UTF-8; save it in that encoding") from None
    except MarkedYAMLError as error:
        is_repeat = isinstance(error, DuplicateKeyError)
        advice = "join the two into one" if is_repeat else "put text with *, : or # in quotes"
        began = ""
        if (
            error.context_mark
            and error.context_mark.line != error.problem_mark.line
            and not is_repeat
        ):
            began = f" {error.context} from line {error.context_mark.line + 1}"
        place = f"{file}, line {error.problem_mark.line + 1}:"
        raise ConfigError(place, f"{str(error.problem)[:120]}{began}; {advice}") from None
    except YAMLError as error:
        raise ConfigError(f"{file}:", str(error)) from None
    _check_labels(written, text, file)


def _check_labels(written: Any, text: str, file: Path) -> None:
    """Refuse a label such as 010, which Snakemake's YAML reads as the octal number 8."""
    datasets = written.get("datasets") if isinstance(written, dict) else None
    if not isinstance(datasets, dict):
        return
    for name, dataset in datasets.items():
        labels = dataset.get("labels") if isinstance(dataset, dict) else None
        if not isinstance(labels, list):
            continue
        for label in labels:
            is_changed = re.fullmatch(r"0+[1-7][0-7]+|\d+([_:]\d+)+", str(label))
            if is_changed and not re.search(f"[\"']{label}[\"']", text):
                raise ConfigError(
                    f"datasets.{name}.labels",
                    f"in {file} has {label}, which YAML reads as another number; put it in quotes",
                )
