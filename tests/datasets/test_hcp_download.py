import gzip
import os

import nibabel
import numpy as np
import pytest

from rwb.datasets.downloads import fetch as downloads
from rwb.datasets.downloads import hcp as hcp_download
from servers import ERROR_PAGE, http_server, s3_server

ATTEMPTS = 1 + len(downloads.RETRY_PAUSES_SECONDS)


def key(subject, run, suffix=""):
    return f"HCP_1200/{subject}/MNINonLinear/Results/{run}/{run}{suffix}.nii.gz"


def volume(frames):
    voxels = np.random.default_rng(0).random((4, 5, 4, frames), dtype=np.float32)
    return gzip.compress(nibabel.Nifti1Image(voxels, np.eye(4)).to_bytes())


RUNS = {
    key(100206, "tfMRI_EMOTION_LR"): volume(3),
    key(100206, "tfMRI_WM_LR"): volume(4),
    key(100408, "tfMRI_MOTOR_LR"): volume(5),
    key(100610, "tfMRI_EMOTION_LR"): volume(3),
}
FIRST, SECOND, THIRD, LAST = RUNS
NOT_RUNS = {
    key(100206, "rfMRI_REST1_LR"): volume(1),
    key(100206, "tfMRI_EMOTION_RL"): volume(1),
    key(100206, "tfMRI_EMOTION_LR", "_SBRef"): volume(1),
    key(100206, "tfMRI_SOCIAL_LR", "_Jacobian"): volume(1),
    "HCP_1200/100307/T1w/T1w.nii.gz": volume(1),
}


@pytest.fixture
def s3(monkeypatch):
    monkeypatch.setattr(downloads, "RETRY_PAUSES_SECONDS", (0,) * (ATTEMPTS - 1))
    with s3_server(RUNS | NOT_RUNS) as server:
        yield server


def fetch(s3, folder, frames):
    runs = hcp_download.fetch_runs(folder, frames, s3.profile, s3.bucket, s3.url)
    return [run.relative_to(folder).as_posix() for run in runs]


def refusal(s3, folder, frames):
    with pytest.raises(ValueError) as caught:
        fetch(s3, folder, frames)
    message = str(caught.value)
    assert "\n" not in message
    assert "by hand" in message
    assert str(folder / "HCP_1200") in message
    return message


def files_below(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }


def place(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(body)


@pytest.mark.slow
@pytest.mark.parametrize(("frames", "count"), [(1, 1), (7, 2), (8, 3), (15, 4)])
def test_fetches_only_the_runs_needed(s3, tmp_path, frames, count):
    expected = list(RUNS)[:count]
    assert fetch(s3, tmp_path, frames) == expected
    assert files_below(tmp_path) == {name: RUNS[name] for name in expected}


def test_lists_one_level_at_a_time_and_stops_early(s3, tmp_path):
    fetch(s3, tmp_path, 7)
    listings = [request.args for request in s3.requests if "list-type" in request.args]
    assert [(listing["prefix"], listing["delimiter"]) for listing in listings] == [
        ("HCP_1200/", "/"),
        ("HCP_1200/100206/MNINonLinear/Results/tfMRI_", "/"),
    ]


def test_follows_the_pages_of_a_listing(s3, tmp_path, monkeypatch):
    monkeypatch.setenv("MOTO_S3_DEFAULT_MAX_KEYS", "2")
    assert fetch(s3, tmp_path, 15) == list(RUNS)
    assert any("continuation-token" in request.args for request in s3.requests)


def test_present_runs_count_and_are_not_fetched_again(s3, tmp_path):
    place(tmp_path / FIRST, volume(2))
    place(tmp_path / LAST, gzip.decompress(volume(6)))
    assert fetch(s3, tmp_path, 12) == [FIRST, SECOND, LAST]
    assert [s3.hits(name) for name in RUNS] == [0, 1, 0, 0]


def test_enough_present_runs_need_no_profile_or_network(s3, tmp_path):
    for name, body in (RUNS | NOT_RUNS).items():
        place(tmp_path / name, body)
    s3.credentials_file.unlink()
    assert fetch(s3, tmp_path, 8) == [FIRST, SECOND, THIRD]
    assert s3.requests == []


@pytest.mark.slow
@pytest.mark.parametrize("body", [b"", ERROR_PAGE * 10, RUNS[FIRST][:30]], ids=len)
def test_unreadable_present_run_is_named_and_kept(s3, tmp_path, body):
    place(tmp_path / FIRST, body)
    assert f"Cannot read {tmp_path / FIRST}" in refusal(s3, tmp_path, 1)
    assert files_below(tmp_path) == {FIRST: body}


@pytest.mark.slow
def test_too_few_runs(s3, tmp_path):
    assert "15 frames, not 16" in refusal(s3, tmp_path, 16)


def test_passing_faults_are_retried(s3, tmp_path):
    s3.fail("", 500, "cut")
    s3.fail(FIRST, "cut", 503)
    assert fetch(s3, tmp_path, 3) == [FIRST]
    assert files_below(tmp_path) == {FIRST: RUNS[FIRST]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cause", "attempts"),
    [
        ("cut", "connection was cut", ATTEMPTS),
        (503, "answered 503", ATTEMPTS),
        (403, "access was denied", 1),
        ("page", "damaged", 1),
        ("corrupt", "damaged", 1),
    ],
)
def test_failure_names_the_run_and_keeps_earlier_ones(s3, tmp_path, fault, cause, attempts):
    s3.fail(SECOND, *[fault] * ATTEMPTS)
    message = refusal(s3, tmp_path, 7)
    assert cause in message
    assert message.endswith(f"put it at {tmp_path / SECOND}")
    assert s3.hits(SECOND) == attempts
    assert files_below(tmp_path) == {FIRST: RUNS[FIRST]}


@pytest.mark.slow
def test_damage_that_s3_cannot_see_is_found(tmp_path):
    with s3_server({FIRST: RUNS[FIRST][:-20]}) as s3:
        assert "damaged" in refusal(s3, tmp_path, 1)
    assert files_below(tmp_path) == {}


@pytest.mark.slow
def test_stall_times_out(s3, tmp_path, monkeypatch):
    monkeypatch.setattr(downloads, "TIMEOUT_SECONDS", 0.2)
    s3.fail(FIRST, *["stall"] * ATTEMPTS)
    assert "silent" in refusal(s3, tmp_path, 1)
    assert files_below(tmp_path) == {}


@pytest.mark.slow
@pytest.mark.parametrize(("fault", "cause"), [(403, "access was denied"), ("page", "answered 500")])
def test_listing_fails(s3, tmp_path, fault, cause):
    # botocore reports an answer that is not XML as status 500.
    s3.fail("", *[fault] * ATTEMPTS)
    assert cause in refusal(s3, tmp_path, 1)


@pytest.mark.slow
def test_missing_bucket(s3, tmp_path):
    s3.bucket = "mistyped"
    assert "NoSuchBucket" in refusal(s3, tmp_path, 1)


def test_missing_profile(s3, tmp_path):
    s3.profile = "mistyped"
    assert "'mistyped': there is no such profile" in refusal(s3, tmp_path, 1)
    assert s3.requests == []


@pytest.fixture
def metadata(s3):
    """Offer every other source of credentials, with a mock as the metadata services."""
    with http_server({}) as server:  # restores the environment when it stops
        os.environ.update(
            AWS_ACCESS_KEY_ID="ENVIRONMENTKEY",
            AWS_SECRET_ACCESS_KEY="secret",
            AWS_CONTAINER_CREDENTIALS_FULL_URI=server.url,
            AWS_EC2_METADATA_SERVICE_ENDPOINT=server.url,
        )
        yield server


def test_profile_wins_over_the_environment(s3, metadata, tmp_path):
    fetch(s3, tmp_path, 1)
    for request in s3.requests:
        assert f"Credential={s3.access_key}/" in request.headers["Authorization"]


@pytest.mark.slow
@pytest.mark.parametrize("source", [None, "Environment", "EcsContainer", "Ec2InstanceMetadata"])
def test_profile_without_keys_falls_back_on_nothing(s3, metadata, tmp_path, source):
    role = f"role_arn = arn:aws:iam::123456789012:role/a\ncredential_source = {source}\n"
    s3.credentials_file.write_text(f"[{s3.profile}]\n{role if source else ''}")
    assert "has no keys" in refusal(s3, tmp_path, 1)
    assert s3.requests == metadata.requests == []


def test_only_providers_that_read_the_profile_are_asked(s3, tmp_path, monkeypatch):
    methods = set()
    load = hcp_download.CredentialResolver.load_credentials

    def record(resolver):
        methods.update(provider.METHOD for provider in resolver.providers)
        return load(resolver)

    monkeypatch.setattr(hcp_download.CredentialResolver, "load_credentials", record)
    fetch(s3, tmp_path, 1)
    assert "shared-credentials-file" in methods
    assert methods.isdisjoint({"env", "iam-role", "container-role", "assume-role", "boto-config"})


@pytest.mark.slow
def test_region_is_not_asked_of_instance_metadata(s3, metadata, tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr("botocore.utils.IMDSRegionProvider.provide", asked.append)
    s3.config_file.write_text(f"[profile {s3.profile}]\ndefaults_mode = auto\n")
    fetch(s3, tmp_path, 1)
    assert asked == []


@pytest.mark.slow
@pytest.mark.parametrize("variable", ["AWS_ENDPOINT_URL", "AWS_ENDPOINT_URL_S3"])
def test_an_endpoint_from_the_environment_is_named(s3, tmp_path, caplog, variable):
    os.environ[variable] = s3.url  # the server restores the environment
    s3.fail(FIRST, 403)
    with pytest.raises(ValueError, match=f"at {s3.url} .set by {variable};.*balsa"):
        hcp_download.fetch_runs(tmp_path, 1, s3.profile, s3.bucket, None)
    assert f"downloading from {s3.url} (set by {variable};" in caplog.text


@pytest.mark.slow
def test_the_configured_endpoint_wins_over_the_environment(s3, tmp_path, caplog):
    with http_server({}) as other:
        os.environ["AWS_ENDPOINT_URL"] = other.url
        assert fetch(s3, tmp_path, 1) == [FIRST]
    assert other.requests == []
    assert caplog.messages == [f"s3://{s3.bucket}: downloading from {s3.url}"]
