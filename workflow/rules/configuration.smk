# Read and check the configuration: as the main workflow, or as another's module.

import yaml
from snakemake.utils import update_config

from rwb.pipeline import snakemake_internals as internals
from rwb.pipeline.config import ConfigError, check_data_dir
from rwb.pipeline.locations import DEFAULT_CONFIG
from rwb.pipeline.plan import Plan
from rwb.pipeline.repeated_keys import keys_in, refuse_repeated_keys

USES_CONDA = internals.uses_conda(workflow)

if internals.is_main_workflow(workflow):
    our_keys = None

    configfile: DEFAULT_CONFIG

    # Run from another folder, that folder's own configuration goes on top.
    if Path("config/config.yaml").exists() and not DEFAULT_CONFIG.samefile("config/config.yaml"):
        try:

            configfile: "config/config.yaml"

        except UnicodeDecodeError:
            sys.exit("Bad configuration: config/config.yaml is not UTF-8; save it in that encoding")

else:
    # Snakemake skips `configfile` in a module that is given a configuration.
    given, config = config, yaml.safe_load(DEFAULT_CONFIG.read_bytes())
    update_config(config, given)
    our_keys = keys_in(given)

# This finds the mistakes that no download and no rule would mend, and the files that need a rule.
try:
    for file in internals.config_files(workflow):
        refuse_repeated_keys(file, our_keys)
    plan = Plan({key: value for key, value in config.items() if key != "pathvars"}, USES_CONDA)
    if internals.stands_alone(workflow):
        check_data_dir(plan.config["data_dir"])
    DOWNLOADS = plan.possible_downloads()
except ConfigError as error:
    sys.exit(str(error))


pathvars:
    results=plan.config["results_dir"],
    logs="<results>/logs",
