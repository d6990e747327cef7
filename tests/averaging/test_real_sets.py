"""Real data gets the average that its owner wants, or a warning; clean data gets none."""

from functools import cache

import nibabel
import numpy as np
import pandas as pd
import pytest

import rwb
from rwb.cli.main import main
from rwb.measures import described, space_of

MARKERS = "CD45,CD3,CD4,CD8a,CD66,HLADR,CD14,CD16"
SETS = {
    "lotka": ("posteriors/lotka_volterra", {"count": 5}),
    "heavy": ("posteriors/one_comp_mm_elim_abs", {}),
    "cytof": ("cytof", {"columns": MARKERS}),
    "times": ("reaction-times.csv.gz", {"measure_column": "subj_idx", "k": 30}),
    "apples": ("silhouettes/apple", {"k": 30}),
    "bones": ("silhouettes/bone", {"k": 30, "count": 10}),
    "lesions": ("lesions", {"k": 20, "count": 12}),
    "origami": ("origami.csv.gz", {"count": 30}),
}
OPTIONS = {
    "lotka": {"standardize": True, "k": 40},
    "heavy": {"transform": "log", "standardize": True, "k": 40},
    "cytof": {"transform": "arcsinh:5", "k": 60},
}


@pytest.fixture(scope="module")
def real(real_file):
    return cache(lambda name: rwb.read(real_file(SETS[name][0]), **SETS[name][1]))


def deviations(measure):
    return np.sqrt(np.cov(measure.points.T, aweights=measure.weights).diagonal())


@pytest.mark.slow
def test_standardized_every_parameter_keeps_its_spread(real):
    chains = real("lotka")
    (warning,) = rwb.average(chains, k=40).warnings
    assert (
        "dominated by 'z_init[1]'" in warning
        and "'sigma[1]'" in warning
        and "standardize=True" in warning
    )
    found = rwb.average(chains, "auto", standardize=True, size=300)
    assert (deviations(found.measures[0]) > 0.85 * chains.flat_points.std(axis=0)).all()
    (warning,) = found.warnings  # each column looks right, but the narrowest direction does not
    assert warning.endswith("try whiten=True")


@pytest.mark.slow
def test_a_heavy_tail_is_named_and_its_logarithm_is_kept(real):
    tail = rwb.average(real("heavy"), "auto", size=10).warnings[0]
    assert "heavy tail of 'K_m'" in tail and "transform" in tail
    found = rwb.average(real("heavy"), "auto", transform="log", standardize=True, size=10)
    assert found.inputs["zeta"].mean() <= 0.01 and not found.warnings


@pytest.mark.slow
def test_cytometry_in_one_command_keeps_a_rare_population(real, real_file, tmp_path, capsys):
    assert "transform" in rwb.average(real("cytof"), "auto", size=10).warnings[0]
    options = f"--columns {MARKERS} --transform arcsinh:5 --zeta auto --k 60".split()
    files = f"--out={tmp_path}/mean.csv", f"--mapped={tmp_path}/mapped.csv"
    assert main(["barycenter", str(real_file("cytof")), *options, *files]) == 0
    assert "warning" not in capsys.readouterr().err
    mean, mapped = pd.read_csv(tmp_path / "mean.csv"), pd.read_csv(tmp_path / "mapped.csv")
    cells = pd.DataFrame(real("cytof").flat_points, columns=real("cytof").axes)
    rare = "hladr > 100 and cd3 < 20"  # gated in the valley beside the population
    share = len(cells.query(rare)) / len(cells)
    assert mean.query(rare)["weight"].sum() == pytest.approx(share, rel=0.2)
    before, after = (
        np.arcsinh(each["cd45"] / 5).groupby(mapped["input"]) for each in (cells, mapped)
    )
    assert len(mapped) == 6000 and after.mean().std() < before.mean().std() / 5


def scrambled(points):
    return np.random.default_rng(0).permuted(points, axis=0)


PLANTED = {
    "frozen chain": ("lotka", lambda points: 0 * points + points[0]),
    "frozen chain with a heavy tail": ("heavy", lambda points: 0 * points + points[0]),
    "shifted chain": ("lotka", lambda points: points + points.std(axis=0)),
    "failed stain": ("cytof", lambda points: points * (np.arange(8) != 2)),
    "weak stains": ("cytof", lambda points: points / 5),
    "scrambled stains": ("cytof", scrambled),
    "button presser": ("times", lambda points: 0.2 + points / 20),
    "wrong side": ("lesions", lambda points: [180, 0, 0, 0] + points * [-1, 1, 1, 1]),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", [*PLANTED, "bone among apples"])
def test_a_planted_input_is_named_and_no_other(real, case):
    name, spoil = PLANTED.get(case, ("apples", None))
    *others, last = Q = real(name)
    bad = rwb.Measure(spoil(last.points), last.weights) if spoil else real("bones")[0]
    planted = described(rwb.Measures([*others, bad]), [*Q.names[:-1], "bad"], space_of(Q))
    found = rwb.average(planted, **OPTIONS.get(name, {}))
    assert found.inputs.query("suspect")["input"].tolist() == ["bad"]
    assert found.warnings[-1].startswith("bad fits far worse")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["heavy", "cytof", "times", "apples", "bones", "lesions"])
def test_clean_sets_are_quiet(real, name):
    assert rwb.average(real(name), **OPTIONS.get(name, {})).warnings == ()


@pytest.mark.slow
def test_few_clean_digits_and_chairs_are_suspect(few_digits, chairs):
    for Q in (few_digits, chairs[:300]):
        found = rwb.average(Q, per_layer=10)
        assert found.inputs["suspect"].mean() <= 0.01 and "align" not in str(found.warnings)


@pytest.mark.slow
def test_turned_bones_are_told_to_align_and_then_average_to_a_bone(real):
    def elongation(measure):
        least, most = np.linalg.eigvalsh(np.cov(measure.points.T, aweights=measure.weights))
        return (most / least) ** 0.5

    bones, angles = real("bones"), np.random.default_rng(0).uniform(0, 2 * np.pi, 10)
    turns = [[[np.cos(a), np.sin(a)], [-np.sin(a), np.cos(a)]] for a in angles]
    Q = rwb.Measures(
        [rwb.Measure(b.points @ t, b.weights) for b, t in zip(bones, turns, strict=True)]
    )
    assert 'align="rigid"' in rwb.average(Q).warnings[0]
    found = rwb.average(Q, align="rigid")
    usual = np.median([elongation(bone) for bone in bones])
    assert elongation(found.measures[0]) == pytest.approx(usual, rel=0.2) and not found.warnings


@pytest.mark.slow
def test_particles_in_any_pose_are_told_to_align(real):
    assert 'align="rigid"' in rwb.average(real("origami"), k=60).warnings[0]


@pytest.mark.slow
def test_shifted_copies_of_a_lesion_fill_to_it(real_file, tmp_path, capsys):
    image = nibabel.load(real_file("lesions/Subject_001.nii.gz"))
    lesion = np.asarray(image.dataobj) > 0
    (folder := tmp_path / "copies").mkdir()
    for at, shift in enumerate([(6, 0, -2), (-4, 5, 0), (-2, -5, 2)]):
        copy = np.roll(lesion, shift, (0, 1, 2)).astype(np.uint8)
        nibabel.save(nibabel.Nifti1Image(copy, image.affine), folder / f"{at}.nii")
    command = ["barycenter", str(folder), "--out", str(tmp_path / "mean.nii")]
    assert main(command) == 0 and "specks" in capsys.readouterr().err
    assert main([*command, "--fill"]) == 0 and "warning" not in capsys.readouterr().err
    filled = nibabel.load(tmp_path / "mean.nii").get_fdata()
    assert 2 * filled[lesion].sum() / (filled.sum() + lesion.sum()) > 0.85 and filled.max() == 1


@pytest.mark.slow
def test_a_population_that_no_well_has_is_found_in_its_column(real_file):
    wells, options = rwb.read(real_file("rfp-wells")), {"k": 200, "transform": "arcsinh:40"}
    blurred = rwb.average(wells, "auto", **options)
    assert blurred.invented_share >= 0.2 and any("z=1" in each for each in blurred.warnings)
    assert rwb.average(wells, "auto", 1, **options).invented_share < 0.06


@pytest.mark.slow
def test_a_comparison_of_lesions_says_that_it_ignores_their_sizes(real):
    (warning,) = rwb.average(real("lesions")).compare(list("ab") * 6).warnings
    assert "ignores each input's total mass" in warning
