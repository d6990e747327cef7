"""Print the README's diagram of the stages, from Snakemake's own graph of the rules."""

import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

SNAKEFILE = Path(__file__).resolve().parents[1] / "Snakefile"
TARGETS = ["free", "coreset", "instability"]
CONFIG = ["--config", "run=[mnist-sample]", "compare={free: [median]}"]
# The rules that are shown, each with what it makes.
STAGES = {
    "discretize": "k-means",
    "noise": "outliers, shifts",
    "barycenters": "RWB and WB",
    "coresets": "sampling",
    "unbalanced": "instability",
    "method_solve": "your method",
    "score": "CSV files",
    "table": "Markdown, LaTeX",
    "figures": "PNG, PDF",
    "page": "index.html",
}


def rule_graph() -> dict[str, set[str]]:
    """Return, for each rule, the rules that read its output."""
    command = [sys.executable, "-m", "snakemake", "-s", SNAKEFILE, *TARGETS, "--rulegraph"]
    with TemporaryDirectory() as folder:
        dot = subprocess.run(command + CONFIG, cwd=folder, capture_output=True, check=True)
    text = dot.stdout.decode().replace("figures_mnist-sample", "figures")
    names = dict(re.findall(r'(\d+)\[label = "(.*?)"', text))
    graph = {name: set() for name in names.values()}
    for source, target in re.findall(r"(\d+) -> (\d+)", text):
        graph[names[source]].add(names[target])
    return graph


def diagram() -> str:
    """Return Mermaid's code for the stages, without the arrows that others imply."""
    graph = rule_graph()

    def later(rule: str) -> set[str]:
        return graph[rule].union(*map(later, graph[rule]))

    lines = ["flowchart LR"]
    lines += [f'  {rule}["{rule}<br>{what}"]' for rule, what in STAGES.items()]
    for rule in STAGES:
        following = later(rule) & STAGES.keys()
        direct = following.difference(*map(later, following))
        if direct:
            lines.append(f"  {rule} --> {' & '.join(name for name in STAGES if name in direct)}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(diagram(), end="")
