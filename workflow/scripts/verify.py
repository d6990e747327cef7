"""Compare a finished run with the recorded results."""

from rwb.pipeline.script import run_script

from rwb.pipeline.recorded.verify import verify

run_script(verify)
