"""What the configuration may say of a method, a contamination or a score."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import yaml
from snakemake.utils import update_config

from oracles import rings
from projects import packaged_config
from rwb.errors import InputError
from rwb.experiments.isolated.outcomes import Outcome
from rwb.experiments.robustness.clean_set import clean_set
from rwb.experiments.robustness.scoring import Judge, reference_of
from rwb.experiments.user_code import syntax_tree
from rwb.measures import Measures
from rwb.pipeline.catalogue import rules_for
from rwb.pipeline.page_plan import PagePlan
from rwb.pipeline.plan import Plan

MINE = """
from elsewhere import imported

def solve(points, weights, size, zeta, rng, cut=0.1, *, kind=None): ...
def anything(*arguments, **params): ...
def fixed_only(points, weights, size, zeta, rng, support): ...
def needy(points, weights, size, zeta, rng, cut): ...
"""


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    syntax_tree.cache_clear()
    Path("mine.py").write_text(MINE)
    Path("broken.py").write_text("def solve(:")

    def plan(text="{}"):
        config = packaged_config()
        update_config(config, yaml.safe_load(text))
        return Plan(config)

    return plan


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("methods: {a: {call: mine.py}}", "methods.a.call must be a file and a function"),
        ("methods: {a: {call: 'mine:solve'}}", "methods.a.call must name a file and a function"),
        (
            "methods: {a: {call: 'other.py:solve'}}",
            "methods.a.call names other.py, but there is no",
        ),
        ("methods: {a: {call: 'mine.py:slove'}}", "names slove, which mine.py does not define"),
        ("methods: {a: {call: 'broken.py:solve'}}", "not Python: .*line 1"),
        ("methods: {a: {call: 'mine.py:needy'}}", "missing a required argument: 'cut'"),
        ("methods: {a: {call: 'mine.py:solve', params: {cutt: 1}}}", "unexpected keyword .*cutt"),
        ("methods: {a: {call: 'mine.py:solve', params: {cut: []}}}", "params.cut must be"),
        ("methods: {a: {call: 'mine.py:solve', params: {cut: [1, '1']}}}", "a value twice"),
        ("methods: {a: {call: 'mine.py:solve', params: {cut: 1}, tune: {cut: [2]}}}", "params too"),
        ("methods: {a: {call: 'mine.py:solve', conda: no.yaml}}", "methods.a.conda names no.yaml"),
        ("methods: {a: {call: 'mine.py:solve', timeout: 0}}", "timeout must be a positive"),
        ("methods: {a: {call: 'mine.py:solve', params: {cut: [2024-01-01]}}}", "put it in quotes"),
        ("methods: {a: {timeout: 1}}", "methods.a.call is missing"),
        ("methods: {'a[1]': {call: 'mine.py:solve'}}", "methods must be named by"),
        ("methods: {rwb: {call: 'mine.py:solve'}}", "rwb is one of ours"),
        ("methods: {rwb: {params: {zeta: 1}}}", "methods.rwb cannot be called"),
        ("contaminations: {a: {call: 'mine.py:solve'}}", r"solve\(points, weights, level, rng\)"),
        ("contaminations: {far: {levels: [1]}}", r"far.levels\[0\] must be"),
        ("methods: {a: {call: 'mine.py:solve', command: 'x {output}'}}", "both a call and a com"),
        ("methods: {a: {call: 'mine.py:solve', files: [no.R]}}", "methods.a.files names no.R"),
        ("methods: {a: {call: 'mine.py:solve', files: [.]}}", "holds the run's own files"),
        ("methods: {wb: {command: 'x {output}'}}", "wb.command cannot be set"),
        ("methods: {a: {command: 'x {input}'}}", "must use {output}"),
        ("methods: {a: {command: 'x {output}', params: {cut: 1}}}", "must use {cut}"),
        ("methods: {a: {command: 'x {output} {seed}', params: {seed: 1}}}", "a parameter seed"),
        ("methods: {a: {command: 'x {output} {sead}'}}", "has {sead}, but there are only input"),
        ("methods: {a: {command: 'x {output} {zeta:.1f}'}}", "has {zeta:.1f}"),
        ("methods: {a: {command: 'x {output} {'}}", "a brace without its partner"),
        ("methods: {a: {command: 'x \"{output}'}}", "cannot be split into words"),
        ("methods: {a: {command: 'x > {output}'}}", "run without a shell"),
        ("samplers: {a: {command: 'x {output}'}}", "samplers.a.command is not a key"),
        ("compare: {fre: [filter]}", "compare.fre is not a key; did you mean free"),
        ("compare: {free: filter}", "compare.free must be a list"),
        ("compare: {free: [filtr]}", "did you mean filter"),
        ("compare: {free: [wb]}", "names wb, which is the name of a method that the experiments"),
        ("compare: {coreset: [filter]}", "the run has no `samplers`"),
        ("compare: {fixed: [unbalanced]}", "It must take a fixed support"),
        ("{methods: {a: {command: 'x {output}'}}, compare: {fixed: [a]}}", "has no {support}"),
        ("{methods: {a: {call: 'mine.py:fixed_only'}}, compare: {free: [a]}}", "a free support"),
        ("scores: {loss: {call: 'mine.py:anything'}}", "scores.loss is named like a column"),
    ],
)
def test_a_wrong_entry_is_refused_by_its_key(plan, text, message):
    with pytest.raises(InputError, match=message):
        plan(text)


def test_lists_are_swept_and_ours_keep_their_plain_row(plan):
    experiment = plan("""
methods:
  a: {call: 'mine.py:anything', params: {cut: [1e-3, 2], kind: [x, [1, 2]], fixed: 1e2}}
  b: {call: 'mine.py:imported'}
  rwb: {params: {z: [1]}}
  filter: {params: {neighbours: 5}}
datasets: {mnist-sample: {robustness: {methods: [a, b, rwb, filter]}}}
""").robustness["mnist-sample"]
    a, _, rwb, density_filter = experiment.entries["methods"]
    assert experiment.labels("methods") == [
        *(f"a[cut={cut},kind={kind}]" for cut in (0.001, 2) for kind in ("x", [1, 2])),
        *("b", "rwb", "rwb[z=1]", "filter"),
    ]
    assert a.variants[1]["params"] == {"fixed": 100, "cut": 0.001, "kind": [1, 2]}
    assert [variant["swept"] for variant in rwb.variants] == [{"z": 2}, {"z": 1}]
    assert density_filter.grid == [{"zeta_factor": each} for each in (0, 0.5, 1, 1.5, 2)]


def test_the_ends_of_a_grid_are_edges_unless_they_switch_the_method_off(plan):
    text = "methods: {a: {call: 'mine.py:solve', tune: {cut: [2, 0, 1], kind: [x, y]}}}"
    methods = plan(text).catalogue.entries["methods"]
    assert [methods["a"].edges({"cut": cut, "kind": "x"}) for cut in (0, 1, 2)] == [
        ["cut"],
        [],
        ["cut"],
    ]
    edges = methods["filter"].edges
    assert [edges({"neighbours": 1, "zeta_factor": each}) for each in (0, 1)] == [
        [],
        ["neighbours"],
    ]
    assert methods["truncated"].edges({"reach": 4, "start": "dense"}) == []
    assert sum(choice["zeta_factor"] == 0 for choice in methods["filter"].grid) == 1


def test_a_contamination_of_ones_own_keeps_a_name_that_has_since_become_one_of_ours(plan):
    entries = plan("contaminations: {specks: {call: 'mine.py:anything'}}").catalogue.entries
    assert entries["contaminations"]["specks"].source == "mine.py"


def test_the_samples_get_three_trials_in_robustness_unless_fewer_are_asked_for(plan):
    def trials(text):
        made = plan(text)
        return made.robustness["mnist-sample"].trials, made.datasets["mnist-sample"].trials

    assert trials("{}") == (3, 1) and trials("trials: 2") == (2, 1)
    assert trials("datasets: {mnist-sample: {max_trials: 5}}") == (5, 5)


def test_a_method_has_its_own_rule_and_environment_whatever_its_name(plan):
    Path("env.yaml").touch()
    own = "{call: 'mine.py:solve', conda: env.yaml}"
    catalogue = plan(f"methods: {{a: {own}, A: {own}, ../a: {own}}}").catalogue
    shared, *others = rules_for(catalogue.entries["methods"].values())
    assert len(shared[1]) == 8 and {rule[2] for rule in others} == {str(Path.cwd() / "env.yaml")}
    assert len({suffix.lower() for suffix, _, _ in others if "/" not in suffix}) == 3


def test_a_method_that_needs_a_support_runs_only_where_there_is_one(plan):
    made = plan("{methods: {a: {call: 'mine.py:fixed_only'}}, compare: {fixed: [a]}}")
    assert [entry.name for entry in made.compared.entries["fixed"]] == ["a"]
    assert "a" not in made.robustness["mnist-sample"].labels("methods")


def test_a_command_depends_on_its_script_and_its_files_and_on_nothing_that_it_writes(plan):
    for name in ("theirs.R", "out.log", "lib/a.R", "lib/.editor/state"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text("1")

    def digest_after_editing(name):
        Path(name).write_text(Path(name).read_text() + "1")
        text = "methods: {a: {command: 'Rscript theirs.R {output} out.log', files: [lib]}}"
        catalogue = plan(text).catalogue
        return catalogue.software(catalogue.entries["methods"]["a"])["own"]

    names = "mine.py", "out.log", "lib/.editor/state", "theirs.R", "lib/a.R"
    first, log, swap, script, listed = map(digest_after_editing, names)
    assert first == log == swap != script != listed


def test_it_runs_where_it_is_named_and_everywhere_as_a_target(plan):
    def benchmarked(made):
        return {path.split("/")[0] for path in made.outputs(["robustness"])}

    assert benchmarked(plan()) == set()
    named = plan("datasets: {brain-sample: {experiments: [robustness]}}")
    assert benchmarked(named) == {"brain-sample"}
    named.add_target("robustness")
    assert benchmarked(named) == {"mnist-sample", "chairs-synthetic", "brain-sample"}


@pytest.mark.slow
def test_the_page_keeps_what_another_target_has_finished(plan):
    def page_after(target, finished, more=""):
        made = plan(f"run: [brain-sample]\n{more}")
        dataset = made.datasets["brain-sample"]
        for path in finished:
            Path(path).parent.mkdir(parents=True, exist_ok=True)
            Path(path).touch()
        for table in product(dataset.protocols, dataset.experiments):
            if dataset.record(*table) in finished:
                record = {"configured": made.configured(dataset, *table)}
                Path(dataset.record(*table)).write_text(json.dumps(record))
        made.add_target(target)
        page = PagePlan(made, Path())
        return page.inputs, (list(page.runs[0]["experiments"]), page.runs[0]["earlier"])

    papers, shown = page_after("all", [])
    assert shown == (["fixed", "free", "coreset"], [])
    benchmark, shown = page_after("robustness", [])
    assert shown == (["robustness"], []) and not set(benchmark) & set(papers)
    free, shown = page_after("free", papers + benchmark)
    assert shown == (["fixed", "free", "coreset", "robustness"], ["fixed", "coreset", "robustness"])
    assert free == [path for path in papers if "free" in path]
    other_noise = "datasets: {brain-sample: {noise: {std: [50]}}}"
    assert page_after("free", [], other_noise)[1][1] == ["coreset", "robustness"]


def test_a_large_dataset_is_cut_and_a_small_one_is_kept_whole():
    rng, small = np.random.default_rng(0), rings(5)
    whole = clean_set(small, 40, 200, None, rng)
    np.testing.assert_equal(whole.points, tuple(measure.points for measure in small))
    assert whole.record == {"size": 12, "available": 5, "thinned_to": None}
    line = np.arange(1000.0)
    cut = clean_set(Measures([line] * 9, [line] * 9), 4, 200, None, rng)
    assert cut.record == {"size": 60, "available": 9, "thinned_to": 200} and len(cut.points) == 4
    assert (cut.weights[0] @ cut.points[0]).item() == pytest.approx(2000 / 3, rel=0.1)


def test_inputs_that_are_all_the_same_still_give_a_loss():
    pair, half = np.array([[-2.0], [2]]), np.full(2, 0.5)
    clean = Outcome({"size": 2}, [pair] * 3, [half] * 3)
    judge = Judge(clean, reference_of(clean, np.random.default_rng(0)))
    assert judge.cost_and_loss(Outcome({}, [pair + 1], [half])) == {"cost": 1, "loss": 0.25}
