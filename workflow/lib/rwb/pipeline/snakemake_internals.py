"""All code that relies on undocumented parts of Snakemake.

Where one has changed, Snakemake's own behaviour takes over. Only rules/package.smk has more, as it
runs before this package can be imported.
"""

import logging
import os
import re
import shlex
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from rwb.pipeline.locations import ROOT
from rwb.pipeline.made_files import RuleOutput

# Rules whose jobs print notices about the user's data. On a cluster, these reach only the logs.
RULES_WITH_NOTICES = ("discretize", "discretize_torchvision", "robust_average")
STEPS = 20  # the number of progress lines in a run, or one a minute if that is more
_CHATTER = (
    *("Select jobs to execute", "Activating conda", "Touching output", "Storing in storage"),
    *("Retrieving from storage", "Finished upload", "Finished retrieval", "Removing local copy"),
)


def is_main_workflow(workflow: Any) -> bool:
    """Return False if another workflow imports this one as a module."""
    with suppress(Exception):
        return bool(workflow.modifier.is_main_snakefile())
    return True


def stands_alone(workflow: Any) -> bool:
    """Return whether the run's main Snakefile is rwb's own, and not one that includes it."""
    with suppress(Exception):
        return Path(workflow.main_snakefile).resolve().parent in (ROOT, ROOT / "workflow")
    return False


def config_files(workflow: Any) -> list[Path]:
    """Return the configuration files from the command line and from `configfile` so far."""
    return [Path(file) for file in getattr(workflow, "configfiles", ()) if Path(file).is_file()]


def rule_outputs(workflow: Any) -> list[RuleOutput]:
    """Return the outputs of all rules, also of those in other modules."""
    with suppress(Exception):
        return [
            RuleOutput(str(file), file.contains_wildcard(), file.is_directory, file.match)
            for rule in workflow.rules
            for file in rule.output
        ]
    return []


def is_main_process(workflow: Any) -> bool:
    """Return False in a process that a cluster starts for a job."""
    return bool(getattr(workflow, "is_main_process", True))


def uses_conda(workflow: Any) -> bool:
    with suppress(Exception):
        return any(how.name == "CONDA" for how in workflow.deployment_settings.deployment_method)
    return False


def planned_outputs(workflow: Any, rules: str) -> list[Any]:
    """Return the outputs of the run's jobs, up to date or not, whose rules match this pattern."""
    with suppress(Exception):
        jobs = [job for job in workflow.dag.jobs if re.fullmatch(rules, job.rule.name)]
        return [file for job in jobs for file in job.output]
    return []


def given_inputs(workflow: Any) -> set[str]:
    """Return the inputs of the jobs that will run, except those that a job makes."""
    with suppress(Exception):
        made = {str(file) for job in workflow.dag.jobs for file in job.output}
        return {str(file) for job in workflow.dag.needrun_jobs() for file in job.input} - made
    return set()


def run_scripts_with_the_right_python(uses_conda: bool) -> None:
    """Work around two ways in which the directive `script` would miss its interpreter."""
    if shlex.quote(sys.executable) != sys.executable:
        # Snakemake puts this path into a shell command without quotes, so pass only its name.
        folder, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = os.pathsep.join([folder, os.environ["PATH"]])
    if uses_conda:
        # Snakemake then runs the first `python` on the PATH. Where an environment is already
        # active, conda would put the job's in its place, and so behind a virtual environment.
        os.environ["CONDA_SHLVL"] = "0"


def lift_default_rate_limit(workflow: Any) -> None:
    """Remove Snakemake's default job rate limit, whose timers replan waiting jobs every second.

    No run here reaches the limit, yet the timers take an eighth of a long run's CPU time. No option
    removes it, and with a longer time span Snakemake would wait for them before it exits.
    """
    with suppress(Exception):
        limit = workflow.scheduler.job_rate_limiter
        if (limit.max_jobs, limit.timespan) == (100, 1):
            workflow.scheduler.job_rate_limiter = None


class ShortLog(logging.Filter):
    """A filter that shortens Snakemake's console output to a few lines. The log file keeps all.

    A logger plugin would have to be installed and chosen before the Snakefile is read, which a
    checkout cannot do. Errors, warnings and unknown records pass as they are.
    """

    def __init__(self, workflow: Any, logger: logging.Logger) -> None:
        super().__init__()
        self._jobs: dict[int, tuple[list[str], list[str]]] = {}  # outputs, and logs to repeat
        self._last_outputs: list[str] = []
        self._began = self._last_time = time.monotonic()
        self._last_step = 0
        self._is_over = self._gave_up = False
        with suppress(Exception):  # also if a logger plugin has taken over the console
            self._jobs_are_remote = workflow.non_local_exec
            (self._console,) = (h for h in logger.handlers if h.name == "DefaultStreamHandler")
            if not (workflow.output_settings.printshellcmds or workflow.output_settings.verbose):
                self._console.addFilter(self)

    def close(self) -> None:
        """Hide all further console messages, except warnings, errors and job progress."""
        self._is_over = True

    def filter(self, record: logging.LogRecord) -> bool:
        if self._gave_up or record.levelno > logging.INFO or hasattr(record, "is_short_log"):
            return True
        try:
            return not self._absorbs(vars(record))
        except Exception:
            self._gave_up = True
            return True

    def _absorbs(self, fields: dict[str, Any]) -> bool:
        match fields.get("event"):
            case "job_info":
                repeated = self._jobs_are_remote and _has_notices(fields["rule_name"])
                self._jobs[fields["jobid"]] = fields["output"], fields["log"] if repeated else []
            case "job_finished":
                self._last_outputs, logs = self._jobs.pop(fields["job_id"], ([], []))
                for path in filter(os.path.exists, logs):
                    for line in Path(path).read_text("utf-8", "replace").splitlines():
                        self._say(line)
            case "progress":
                self._tell_progress(fields["done"], fields["total"])
            case "job_started":
                pass
            case _:
                return self._is_over or str(fields["msg"]).startswith(_CHATTER)
        return True

    def _tell_progress(self, done: int, total: int) -> None:
        step, now = STEPS * done // total, time.monotonic()
        if step > self._last_step or now - self._last_time > 60:
            self._last_step, self._last_time = step, now
            minutes, seconds = divmod(round(now - self._began), 60)
            made = next(iter(self._last_outputs), "")
            self._say(f"{minutes:3}:{seconds:02}  {done} of {total} jobs done  {made}".rstrip())

    def _say(self, line: str) -> None:
        record = {"msg": line, "levelno": logging.INFO, "levelname": "INFO", "is_short_log": True}
        self._console.handle(logging.makeLogRecord(record))


def _has_notices(rule: str) -> bool:
    """Return whether the rule prints notices. A dataset's own `robust_average_*` does too."""
    return rule in RULES_WITH_NOTICES or rule.startswith("robust_average_")
