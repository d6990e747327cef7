"""Fetching task fMRI runs of the Human Connectome Project with the user's own AWS profile."""

import gzip
import math
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

import boto3
import botocore.session
import urllib3
from botocore import exceptions as aws_errors
from botocore.client import BaseClient
from botocore.config import Config
from botocore.credentials import CredentialResolver, ProfileProviderBuilder
from nibabel.nifti1 import Nifti1Header

from rwb.datasets.downloads import fetch as downloads
from rwb.datasets.downloads.elsewhere import BALSA
from rwb.errors import InputError
from rwb.io.atomic import atomic
from rwb.io.guards import raw
from rwb.io.guards.notices import notice

_RELEASE = "HCP_1200/"
_RUN_KEY = re.compile(_RELEASE + r"\w+/MNINonLinear/Results/(tfMRI_\w+_LR)/\1\.nii\.gz")
_ANY_RUN = _RELEASE + "<subject>/MNINonLinear/Results/tfMRI_<TASK>_LR/tfMRI_<TASK>_LR.nii.gz"

_CUT_ERRORS = (
    aws_errors.ResponseStreamingError,
    aws_errors.IncompleteReadError,
    aws_errors.ConnectionClosedError,
    urllib3.exceptions.SSLError,  # botocore does not wrap it when it comes within a body
)
_AWS_ERRORS = (aws_errors.BotoCoreError, aws_errors.ClientError, *_CUT_ERRORS)
_FILE_ERRORS = (OSError, ValueError, EOFError, zlib.error)


def fetch_runs(
    folder: Path, frames: int, profile: str, bucket: str, endpoint: str | None
) -> list[Path]:
    """Return the first runs below `folder`, in sorted order, that hold `frames` frames together.

    Runs already there count, and if they are enough then neither the profile nor the network is
    needed. Others are fetched in sorted order, and are kept if a later one fails.
    """
    frames_of = _present_runs(folder)
    if sum(frames_of.values()) < frames:
        _fetch_missing(frames_of, folder, frames, profile, bucket, endpoint)
    runs: list[Path] = []
    for run in sorted(frames_of):
        if frames <= 0:
            break
        runs.append(run)
        frames -= frames_of[run]
    return runs


def _present_runs(folder: Path) -> dict[Path, int]:
    frames_of = {}
    for run in folder.glob(re.sub(r"<\w+>", "*", _ANY_RUN)):
        if _RUN_KEY.fullmatch(run.relative_to(folder).as_posix()):
            try:
                frames_of[run] = _count_frames(run)
            except _FILE_ERRORS as error:
                raise InputError(
                    f"Cannot read {run}: {downloads.one_line(error)}. "
                    "Delete it, or put a good copy there by hand"
                ) from error
    return frames_of


def _fetch_missing(
    frames_of: dict[Path, int],
    folder: Path,
    frames: int,
    profile: str,
    bucket: str,
    endpoint: str | None,
) -> None:
    """Fetch runs and enter them in `frames_of`, until its total reaches `frames`."""
    wanted = _ANY_RUN  # what the message of a failure asks for
    place = f"s3://{bucket}"
    try:
        with closing(_connect(profile, endpoint)) as client:
            server = _name_endpoint(client, is_configured=endpoint is not None)
            notice(place, f"downloading from {server}")
            place += f" at {server}"
            for key in _run_keys(client, bucket):
                run = folder / key
                if run in frames_of:
                    continue
                wanted = key
                transfer = partial(_transfer, client, bucket, key, run)
                with suppress(client.exceptions.NoSuchKey):  # a folder of side files only
                    frames_of[run] = downloads.with_retries(transfer, _is_transient, _describe)
                wanted = _ANY_RUN
                if sum(frames_of.values()) >= frames:
                    return
        raise InputError(f"all the runs hold {sum(frames_of.values())} frames, not {frames}")
    except (*_AWS_ERRORS, *_FILE_ERRORS) as error:
        raise InputError(
            f"Cannot download HCP runs from {place} with the AWS profile {profile!r}: "
            f"{_describe(error)}. HCP gives out its keys and its data at {BALSA}. Or get "
            f"{Path(wanted).name} of the S1200 release by hand and put it at {folder / wanted}"
        ) from error


def _connect(profile: str, endpoint: str | None) -> BaseClient:
    session = botocore.session.Session(profile=profile)
    if profile not in session.available_profiles:
        raise InputError(
            "there is no such profile; add it to ~/.aws/credentials with your HCP keys"
        )
    # The default chain goes on to boto's files, the container and instance metadata when the
    # profile has no keys, and a profile that assumes a role can name those as its source.
    providers = ProfileProviderBuilder(session).providers(profile, disable_env_vars=True)
    session.register_component("credential_provider", CredentialResolver(providers))
    if session.get_credentials() is None:
        raise InputError("the profile has no keys; add your HCP keys to it")
    config = Config(
        connect_timeout=downloads.TIMEOUT_SECONDS,
        read_timeout=downloads.TIMEOUT_SECONDS,
        retries={"total_max_attempts": 1},  # ours replace them, and also cover a cut in the body
        defaults_mode="legacy",  # a user's "auto" would ask instance metadata for the region
    )
    return boto3.Session(botocore_session=session).client(
        "s3", endpoint_url=endpoint, config=config
    )


def _name_endpoint(client: BaseClient, is_configured: bool) -> str:
    """Return the endpoint's URL, and what set it if an AWS setting redirects the download."""
    url = client.meta.endpoint_url
    if is_configured or url.endswith(".amazonaws.com"):
        return str(url)
    variables = ("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL")
    origin = next((name for name in variables if os.environ.get(name) == url), "the AWS profile")
    return f"{url} (set by {origin}; raw_downloads.hcp.endpoint overrides that)"


def _run_keys(client: BaseClient, bucket: str) -> Iterator[str]:
    """Yield keys in sorted order, one subject at a time: the bucket is too large to list whole."""
    for subject in _subfolders(client, bucket, _RELEASE):
        for run_folder in _subfolders(client, bucket, f"{subject}MNINonLinear/Results/tfMRI_"):
            key = f"{run_folder}{Path(run_folder).name}.nii.gz"
            if _RUN_KEY.fullmatch(key):
                yield key


def _subfolders(client: BaseClient, bucket: str, prefix: str) -> list[str]:
    def list_all_pages() -> list[str]:
        paginator = client.get_paginator("list_objects_v2")
        pages = paginator.paginate(Bucket=bucket, Prefix=prefix, Delimiter="/")
        return sorted(entry["Prefix"] for page in pages for entry in page.get("CommonPrefixes", []))

    return downloads.with_retries(list_all_pages, _is_transient, _describe)


def _transfer(client: BaseClient, bucket: str, key: str, run: Path) -> int:
    """Download one run, and return its number of frames."""
    response = client.get_object(Bucket=bucket, Key=key)
    name = f"{key.split('/')[1]} {run.name}"
    with closing(response["Body"]) as body, atomic(run) as scratch:
        with (
            scratch.open("wb") as file,
            downloads.progress_bar(name, response.get("ContentLength")) as bar,
        ):
            for chunk in body.iter_chunks(downloads.CHUNK_BYTES):  # botocore checks the size
                bar.update(file.write(chunk))
        try:
            # An ETag is no digest of a file uploaded in parts, but gzip ends with a CRC.
            with gzip.open(scratch) as unpacked:
                while unpacked.read(downloads.CHUNK_BYTES):
                    pass
            return _count_frames(scratch)
        except _FILE_ERRORS as error:
            raise InputError(f"the file came damaged ({downloads.one_line(error)})") from error


def _count_frames(run: Path) -> int:
    # nibabel.load goes by the name, but browsers unpack a .nii.gz without renaming it.
    with raw.open_unpacked(run) as file:
        opening = file.read(Nifti1Header.sizeof_hdr)
    if not Nifti1Header.may_contain_header(opening):
        raise InputError("it is not a NIfTI-1 image")
    return math.prod(Nifti1Header(opening, check=False).get_data_shape()[3:])


def _is_transient(error: Exception) -> bool:
    if isinstance(error, aws_errors.ClientError):
        return downloads.is_transient_status(error.response["ResponseMetadata"]["HTTPStatusCode"])
    return isinstance(error, (aws_errors.ConnectionError, aws_errors.HTTPClientError, *_CUT_ERRORS))


def _describe(error: Exception) -> str:
    if isinstance(error, aws_errors.ClientError):
        status = error.response["ResponseMetadata"]["HTTPStatusCode"]
        code = error.response.get("Error", {}).get("Code", status)
        if status == 403:
            return f"access was denied ({code}); check the profile's HCP keys"
        return f"the server answered {status} ({code})"
    if isinstance(error, aws_errors.ReadTimeoutError | aws_errors.ConnectTimeoutError):
        return f"the server was silent for {downloads.TIMEOUT_SECONDS:g} s"
    if isinstance(error, _CUT_ERRORS):
        return "the connection was cut"
    if isinstance(error, aws_errors.FlexibleChecksumError):
        return f"the file came damaged ({downloads.one_line(error)})"
    return downloads.one_line(error)
