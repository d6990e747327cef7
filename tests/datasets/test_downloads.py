import gzip
import hashlib
import io
import random
import socket
import stat
import zipfile

import pytest

from rwb.datasets.downloads import fetch as downloads
from rwb.datasets.downloads.archive import fetch_archive
from servers import ERROR_PAGE, http_server

DATA = random.Random(0).randbytes(300_000)
ATTEMPTS = 1 + len(downloads.RETRY_PAUSES_SECONDS)
CHAIRS = "ModelNet40/chair/"
UNPACKED = {
    f"{CHAIRS}train/chair_0001.off": b"first chair",
    f"{CHAIRS}test/chair_0890.off": b"last chair",
}
MEMBERS = {CHAIRS: b"", **UNPACKED, "ModelNet40/chairlift/chairlift_0001.off": b"no chair"}


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(downloads, "RETRY_PAUSES_SECONDS", (0,) * (ATTEMPTS - 1))


@pytest.fixture
def server():
    with http_server({"data.gz": DATA, "hello": b"hello\n"}) as running:
        yield running


def md5(data):
    return f"md5:{hashlib.md5(data).hexdigest()}"


def files_below(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }


def refusal(function, *arguments):
    with pytest.raises(ValueError) as caught:
        function(*arguments)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, body in members.items():
            archive.writestr(name, body)
    return buffer.getvalue()


def fetch_chairs(archive, folder, *faults):
    with http_server({"ModelNet40.zip": archive}) as server:
        server.fail("ModelNet40.zip", *faults)
        fetch_archive(f"{server.url}/ModelNet40.zip", md5(archive), CHAIRS, folder)
    return server


@pytest.mark.parametrize(
    "checksum",
    [
        "md5:B1946AC92492D2347C6235B4D2611184",
        "sha256:5891b5b522d5df086d0ff0b110fbd9d21bb4fc7163af34d08286a2e846f6be03",
        "git-blob:ce013625030ba8dba906f756967f9e9ca394464a",  # echo hello | git hash-object --stdin
    ],
)
def test_each_kind_of_checksum(server, tmp_path, checksum):
    target = tmp_path / "mes données" / "hello"
    wrong = checksum[:-1] + "0"
    message = refusal(downloads.fetch, f"{server.url}/hello", wrong, target)
    assert f"checksum is {checksum.lower()}" in message
    assert files_below(tmp_path) == {}
    downloads.fetch(f"{server.url}/hello", checksum, target)
    assert files_below(tmp_path) == {"mes données/hello": b"hello\n"}


@pytest.mark.parametrize("checksum", ["", "0" * 32, "md5:123", "crc32:00000000"])
def test_malformed_checksum_is_refused_before_any_request(server, tmp_path, checksum):
    assert "md5:HEX" in refusal(downloads.fetch, f"{server.url}/hello", checksum, tmp_path / "a")
    assert server.requests == []


def test_users_file_is_left_alone(server, tmp_path):
    (tmp_path / "a").write_bytes(b"mine")
    downloads.fetch(f"{server.url}/data.gz", md5(DATA), tmp_path / "a")
    assert files_below(tmp_path) == {"a": b"mine"}
    assert server.requests == []


def test_passing_faults_are_retried(server, tmp_path):
    server.fail("data.gz", "cut", 503, 429)
    downloads.fetch(f"{server.url}/data.gz", md5(DATA), tmp_path / "a")
    assert files_below(tmp_path) == {"a": DATA}


@pytest.mark.parametrize(
    ("fault", "cause", "attempts"),
    [
        ("cut", "connection was cut", ATTEMPTS),
        (503, "answered 503", ATTEMPTS),
        (404, "answered 404", 1),
        ("page", "a web page", 1),
        ("corrupt", "checksum is", 1),
    ],
)
def test_failure_says_why_and_what_to_do(server, tmp_path, fault, cause, attempts):
    server.fail("data.gz", *[fault] * ATTEMPTS)
    message = refusal(downloads.fetch, f"{server.url}/data.gz", md5(DATA), tmp_path / "a")
    assert cause in message
    assert message.endswith(f"Get data.gz by hand and put it at {tmp_path / 'a'}")
    assert server.hits("data.gz") == attempts
    assert files_below(tmp_path) == {}


@pytest.mark.parametrize("fault", ["packed", "labelled"])
@pytest.mark.parametrize("body", [DATA, gzip.compress(DATA)], ids=["plain", "gzip"])
def test_an_unasked_content_encoding_leaves_the_file_as_it_is(tmp_path, body, fault):
    with http_server({"data.gz": body}) as server:
        server.fail("data.gz", fault, fault)
        url = f"{server.url}/data.gz"
        assert "by hand" in refusal(downloads.fetch, url, md5(b"another"), tmp_path / "a")
        assert files_below(tmp_path) == {}
        downloads.fetch(url, md5(body), tmp_path / "a")
    assert server.requests[0].headers["Accept-Encoding"] == "identity"
    assert files_below(tmp_path) == {"a": body}


def test_a_failure_names_other_sources_of_the_papers_data(server, tmp_path):
    url, labels = f"{server.url}/ModelNet40.zip", "train-labels-idx1-ubyte.gz"
    message = refusal(fetch_archive, url, md5(DATA), CHAIRS, tmp_path)
    assert "modelnet40_ply_hdf5_2048" in message and f"unpacked in {tmp_path}." in message
    message = refusal(downloads.fetch, f"{server.url}/{labels}", md5(DATA), tmp_path / labels)
    assert f"/cvdf-datasets/mnist/{labels}" in message


def test_stall_times_out(server, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(downloads, "TIMEOUT_SECONDS", 0.1)
    server.fail("data.gz", *["stall"] * ATTEMPTS)
    assert "silent" in refusal(downloads.fetch, f"{server.url}/data.gz", md5(DATA), tmp_path / "a")
    assert capsys.readouterr().err.count("Trying again") == ATTEMPTS - 1
    assert files_below(tmp_path) == {}


def test_server_is_down(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{not_listening.getsockname()[1]}/data.gz"
        assert "connection failed" in refusal(downloads.fetch, url, md5(DATA), tmp_path / "a")


def test_folder_cannot_be_made(server, tmp_path):
    blocker = tmp_path / "file"
    blocker.touch()
    url = f"{server.url}/data.gz"
    assert "by hand" in refusal(downloads.fetch, url, md5(DATA), blocker / "a")
    assert "by hand" in refusal(fetch_archive, url, md5(DATA), CHAIRS, blocker)


def test_interrupt_leaves_nothing(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(downloads.hashlib, "file_digest", interrupt)
    with pytest.raises(KeyboardInterrupt):
        fetch_chairs(zipped(MEMBERS), tmp_path)
    assert files_below(tmp_path) == {}


def test_progress_does_not_flood_a_log(server, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(downloads, "CHUNK_BYTES", 10)
    downloads.fetch(f"{server.url}/data.gz", md5(DATA), tmp_path / "a")
    output = capsys.readouterr()
    assert output.out == ""
    assert "data.gz: 100%" in output.err
    assert len(output.err.splitlines()) < 10


def test_permissions_are_those_of_any_new_file(server, tmp_path):
    downloads.fetch(f"{server.url}/data.gz", md5(DATA), tmp_path / "a")
    fetch_chairs(zipped(MEMBERS), tmp_path)
    (tmp_path / "file").touch()
    (tmp_path / "folder").mkdir()
    for path in tmp_path.rglob("*"):
        usual = tmp_path / ("folder" if path.is_dir() else "file")
        assert path.stat().st_mode == usual.stat().st_mode


@pytest.mark.parametrize("empty_folder_exists", [False, True])
def test_archive_gives_only_the_members_asked_for(tmp_path, empty_folder_exists):
    if empty_folder_exists:
        (tmp_path / CHAIRS).mkdir(parents=True)
    fetch_chairs(zipped(MEMBERS), tmp_path, "cut")
    assert files_below(tmp_path) == UNPACKED


def test_users_folder_is_left_alone(tmp_path):
    (tmp_path / CHAIRS).mkdir(parents=True)
    (tmp_path / CHAIRS / "mine.txt").write_bytes(b"mine")
    assert fetch_chairs(zipped(MEMBERS), tmp_path).requests == []
    assert files_below(tmp_path) == {f"{CHAIRS}mine.txt": b"mine"}


def test_users_archive_is_used_and_kept(tmp_path):
    archive = zipped(MEMBERS)
    (tmp_path / "ModelNet40.zip").write_bytes(archive)
    assert fetch_chairs(b"has another checksum", tmp_path).requests == []
    assert files_below(tmp_path) == UNPACKED | {"ModelNet40.zip": archive}


def test_failed_archive_download_says_where_the_zip_goes(tmp_path):
    message = refusal(fetch_chairs, zipped(MEMBERS), tmp_path, "page")
    assert message.endswith(f"put it at {tmp_path / 'ModelNet40.zip'}")
    assert not (tmp_path / CHAIRS).exists()
    assert files_below(tmp_path) == {}


@pytest.mark.parametrize(
    ("archive", "cause"),
    [
        pytest.param(ERROR_PAGE, "not a zip", id="error page"),
        pytest.param(zipped(MEMBERS)[:200], "not a zip", id="truncated"),
        pytest.param(zipped(MEMBERS).replace(b"last", b"lost"), "CRC", id="damaged member"),
        pytest.param(zipped({"table/a.off": b""}), "no files in", id="no chairs"),
    ],
)
def test_users_bad_archive_is_refused_and_kept(tmp_path, archive, cause):
    (tmp_path / "ModelNet40.zip").write_bytes(archive)
    message = refusal(fetch_chairs, b"", tmp_path)
    assert cause in message
    assert str(tmp_path / "ModelNet40.zip") in message
    assert not (tmp_path / CHAIRS).exists()
    assert files_below(tmp_path) == {"ModelNet40.zip": archive}


@pytest.mark.parametrize("name", ["../out", "a/../../../../out", "..\\out", "{tmp_path}/out"])
def test_escaping_member_is_refused(tmp_path, name):
    archive = zipped(MEMBERS | {CHAIRS + name.format(tmp_path=tmp_path): b"out"})
    assert "leaves its folder" in refusal(fetch_chairs, archive, tmp_path / "data")
    assert files_below(tmp_path) == {}


def test_link_is_refused(tmp_path):
    link = zipfile.ZipInfo(f"{CHAIRS}link")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    archive = zipped({link: str(tmp_path), f"{CHAIRS}link/out": b"out"})
    assert "is a link" in refusal(fetch_chairs, archive, tmp_path / "data")
    assert files_below(tmp_path) == {}


def test_escaping_members_outside_the_prefix_are_ignored(tmp_path):
    fetch_chairs(zipped(MEMBERS | {"../out": b"", f"{tmp_path}/out": b""}), tmp_path / "data")
    assert files_below(tmp_path) == {f"data/{name}": body for name, body in UNPACKED.items()}


@pytest.mark.parametrize("members", ["", "../chair/"])
def test_prefix_must_be_a_folder_inside(server, tmp_path, members):
    url = f"{server.url}/data.gz"
    message = refusal(fetch_archive, url, md5(DATA), members, tmp_path / "data")
    assert "must name a folder" in message
