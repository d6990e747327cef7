# Read and check the configuration: as the main workflow, or as another's module.

import yaml
from snakemake.utils import update_config

from rwb.pipeline import snakemake_internals as internals
from rwb.pipeline.config import ConfigError, check_data_dir
from rwb.pipeline.config_file import check_config_file
from rwb.pipeline.locations import DEFAULT_CONFIG
from rwb.pipeline.plan import Plan

USES_CONDA = internals.uses_conda(workflow)

# This finds the mistakes that no download and no rule would mend, and the files that need a rule.
try:
    if internals.is_main_workflow(workflow):
        # Run from another folder, that folder's own configuration goes on top.
        own = Path("config/config.yaml")
        files = [DEFAULT_CONFIG]
        if own.exists() and not DEFAULT_CONFIG.samefile(own):
            files.append(own)
        for file in (*files, *internals.config_files(workflow)):
            check_config_file(file)
        for file in files:

            configfile: file

    else:
        # Snakemake skips `configfile` in a module that is given a configuration.
        given, config = config, yaml.safe_load(DEFAULT_CONFIG.read_bytes())
        update_config(config, given)
        for file in internals.config_files(workflow):
            try:
                check_config_file(file)
            except ConfigError as error:  # The file is the other workflow's, so it only warns.
                logger.warning(str(error))
    plan = Plan({key: value for key, value in config.items() if key != "pathvars"}, USES_CONDA)
    if internals.stands_alone(workflow):
        check_data_dir(plan.config["data_dir"])
    DOWNLOADS = plan.possible_downloads()
except ConfigError as error:
    sys.exit(str(error))


pathvars:
    results=plan.config["results_dir"],
    logs="<results>/logs",
