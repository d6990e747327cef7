# Read and check the configuration, whether this is the main workflow or an imported module.

import yaml
from snakemake.utils import update_config

from rwb.pipeline import snakemake_internals as internals
from rwb.pipeline.config import ConfigError, check_data_dir
from rwb.pipeline.config_file import check_config_file
from rwb.pipeline.locations import DEFAULT_CONFIG
from rwb.pipeline.plan import Plan

USES_CONDA = internals.uses_conda(workflow)

# Report the errors that no download or rule could fix, and find the files that can be downloaded.
try:
    if internals.is_main_workflow(workflow):
        # When run from another folder, that folder's configuration overrides the defaults.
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
