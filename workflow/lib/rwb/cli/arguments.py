"""The subcommands and their options. No numerical library is imported for them."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any

from rwb import __version__
from rwb.averaging.options import (
    DEFINITIONS,
    SHEET_DEFINITIONS,
    SUPPORT_OPTIONS,
    Options,
    Preparation,
)
from rwb.cli.reading import add_reading
from rwb.spelling import option, spelled_for


@spelled_for("command")
def parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="rwb",
        description="Robust Wasserstein barycenters: averages of shapes, images or scans in which "
        "each input may drop a share of its mass.",
    )
    parser.add_argument("--version", action="version", version=f"rwb {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for add_command in (_add_barycenter, _add_distance, _add_pairwise, _add_run):
        add_command(commands)
    return parser.parse_args(_with_zetas_joined(words))


def _add_barycenter(commands: Any) -> None:
    parser = commands.add_parser(
        "barycenter",
        allow_abbrev=False,
        help="the robust average of files or folders",
        description="Write the robust barycenter, by default as a table: a row for each point, "
        "with its coordinates and its weight. The exit status is 3 if the solver did not converge.",
        epilog="example: rwb barycenter scans/ --zeta auto --out mean.csv --plot mean.png",
    )
    add = parser.add_argument
    add("inputs", nargs="+", metavar="INPUT", help="a file, a folder, or a quoted pattern")
    _add_options(parser, Options)
    add = parser.add_argument_group("output").add_argument
    add(
        "--out",
        type=Path,
        metavar="FILE",
        help=".ply, .npy or .npz; .png for pictures, .nii.gz for volumes; else CSV "
        "(default: standard output)",
    )
    add("--plot", type=Path, metavar="FILE.png", help="draw inputs, dropped mass and result")
    add("--outliers", type=Path, metavar="FILE.csv", help="list the mass dropped from each point")
    add(
        "--inputs",
        type=Path,
        dest="inputs_table",
        metavar="FILE.csv",
        help="list each input's zeta, its distance, and whether it is rejected or suspect",
    )
    add("--mapped", type=Path, metavar="FILE.csv", help="list every point, moved onto the average")
    add("--aligned", type=Path, metavar="FILE.csv", help="list every point, as --align moved it")
    add = parser.add_argument_group("groups and modes", "--plot draws these too").add_argument
    for name, (_, help, argument, _) in SHEET_DEFINITIONS.items():
        add(option(name), help=help, **argument)
    add("--comparison", type=Path, metavar="FILE.csv", help="list the difference at each atom")
    add("--modes", type=Path, metavar="FILE.csv", help="list each input's place in the modes")
    add_reading(parser, selects=True)


def _add_distance(commands: Any) -> None:
    parser = commands.add_parser(
        "distance",
        allow_abbrev=False,
        help="the robust distance between two files",
        description="Print the robust Wasserstein distance W_z between A and B.",
        epilog="example: rwb distance a.stl b.stl --zeta 0.1 0.05",
    )
    add = parser.add_argument
    add("first", metavar="A", help="a file, or a folder, with one measure")
    add("second", metavar="B", help="another")
    add(
        "--zeta",
        type=_two_shares,
        default=(0.0, 0.0),
        metavar="ZETA [ZETA]",
        help="the share of its mass that A drops, then that of B (default: 0 0)",
    )
    _add_options(parser, Preparation, "zeta", "threads")
    add_reading(parser, selects=False)


def _add_pairwise(commands: Any) -> None:
    parser = commands.add_parser(
        "pairwise",
        allow_abbrev=False,
        help="the robust distances between all inputs",
        description="Write the matrix of W_z as a table, with the inputs' names on both sides.",
        epilog="example: rwb pairwise scans/ --zeta 0.1 --out distances.csv",
    )
    add = parser.add_argument
    add("inputs", nargs="+", metavar="INPUT", help="a file, a folder, or a quoted pattern")
    add("--zeta", type=_one_share, default=0.0, help="the share that both sides drop (default: 0)")
    _add_options(parser, Preparation, "zeta")
    add("--out", type=Path, metavar="FILE", help=".npy, .npz, else CSV (default: standard output)")
    add_reading(parser, selects=True)


def _add_run(commands: Any) -> None:
    commands.add_parser(
        "run",
        help="the whole workflow, in the current folder",
        usage="rwb run --cores N [TARGET …] [Snakemake's options]",
        description="Make every table and figure in results/. A config/config.yaml in the current "
        "folder is read on top of the packaged one, and --profile slurm finds the packaged "
        "profile. `snakemake --help` lists the other options.",
        epilog="targets: all (default), average, fixed, free, coreset, instability, robustness, "
        "guarantees, verify; a table or figure of the paper, such as "
        "results/paper/published/table-1.md; and with downloads: paper, download_modelnet40, "
        "download_hcp",
    )


def _add_options(parser: argparse.ArgumentParser, kind: type[Preparation], *but: str) -> None:
    """Add a flag for each option of this kind, but for those that are named."""
    one_of = parser.add_mutually_exclusive_group() if kind is Options else parser
    types = {"zeta": lambda words: words if words == "auto" else _two_shares(words), "seed": _seed}
    for name in (each.name for each in fields(kind) if each.name not in but):
        default, help, argument, _ = DEFINITIONS[name]
        if argument:
            help += "" if default is None or default is False else f" (default: {default:g})"
            argument = argument | ({"type": types[name]} if name in types else {})
            group = one_of if name in SUPPORT_OPTIONS else parser
            group.add_argument(option(name), default=default, help=help, **argument)


def _seed(word: str) -> int:
    if not word.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number, 0 or more, not {word!r}")
    return int(word)


def _two_shares(words: str) -> tuple[float, float]:
    if "auto" in words.split():
        raise argparse.ArgumentTypeError(
            "`auto` is for `rwb barycenter`, and takes no second share; here, give a number"
        )
    try:
        first, second = map(float, [*words.split(), "0"][:2])
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be one or two numbers, not {words!r}") from None
    if not (0 <= first < 1 and 0 <= second < 1):
        raise argparse.ArgumentTypeError(f"must lie in [0, 1), not {words}")
    return first, second


def _one_share(words: str) -> float:
    share, _ = _two_shares(words)
    if len(words.split()) > 1:
        raise argparse.ArgumentTypeError("must be one number, which both sides drop")
    return share


def _with_zetas_joined(words: list[str]) -> list[str]:
    """Join the two shares of --zeta into one word, or argparse would swallow an input as one."""
    for at in range(len(words) - 2):
        second = words[at + 2]
        if words[at] == "--zeta" and not Path(second).exists():
            try:
                float(second)
            except ValueError:
                continue
            return [*words[: at + 1], f"{words[at + 1]} {second}", *words[at + 3 :]]
    return words
