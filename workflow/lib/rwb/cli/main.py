"""The `rwb` command. It parses its arguments before it imports any heavy module."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from rwb.cli.arguments import parse
from rwb.cli.interrupt import INTERRUPTED, end_soon_after_ctrl_c, say_interrupted
from rwb.cli.messages import Messages
from rwb.errors import InputError
from rwb.spelling import spelled_for


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["run"] and words[1:] not in (["-h"], ["--help"]):
        from rwb.cli.run import run

        run(words[1:])
    given = parse(words)
    if argv is None:  # or else the process is the caller's
        end_soon_after_ctrl_c()
    try:
        if "\0" in "".join(words):
            raise InputError("an argument has a null character, which no path can have")
        with spelled_for("command"), Messages() as messages:
            status: int = import_module(f"rwb.cli.{given.command}").run(given, messages)
        sys.stdout.flush()
    except KeyboardInterrupt:
        say_interrupted()
        return INTERRUPTED
    except BrokenPipeError:  # as in `rwb … | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (InputError, OSError, MemoryError) as error:
        print(f"rwb: error: {str(error) or 'out of memory'}", file=sys.stderr)
        return 1
    return status
