"""Where the workflow's own files are, in a checkout or in an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
# The wheel carries the checkout's Snakefile, config, envs, profiles and workflow in this folder.
ROOT = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[2]
SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
PRINTED_TABLES = ROOT / "workflow/resources/published_tables.csv"
RECORDED_RESULTS = ROOT / "workflow/resources/recorded"
DEFAULT_CONFIG = ROOT / "config/config.yaml"
SCRIPTS = ROOT / "workflow/scripts"
RUNNER = PACKAGE / "experiments/isolated"
