# Make `import rwb` find the package that belongs to these files, wherever they come from.

import io
import os
import sys
import tempfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from zipfile import ZipFile


def unpacked(repository, revision):
    """Extract a revision of the repository under .snakemake, and return its folder.

    For a module in a repository, Snakemake fetches only the Snakefiles, but jobs need the rest too.
    """
    commit = repository.commit(revision).hexsha
    folder = Path(".snakemake", "rwb", commit).absolute()
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        scratch, archive = tempfile.mkdtemp(dir=folder.parent), io.BytesIO()
        repository.archive(archive, commit, format="zip")
        ZipFile(archive).extractall(scratch)
        with suppress(OSError):  # another process was first
            Path(scratch).rename(folder)
    return folder


def library_beside(here):
    from snakemake.sourcecache import HostingProviderFile, LocalGitFile, LocalSourceFile

    if isinstance(here, LocalSourceFile):
        return Path(here.path).parent / "lib"
    if isinstance(here, HostingProviderFile):
        return (unpacked(here.hosted_repo.repo, here.ref) / here.path).parent / "lib"
    if isinstance(here, LocalGitFile):
        from git import Repo

        return (unpacked(Repo(here.repo_path), here.ref) / here.path).parent / "lib"
    return None


# Snakemake does not document these classes. If they change, the installed package is used.
with suppress(ImportError, AttributeError):
    if library := library_beside(workflow.current_basedir):
        sys.path.insert(0, str(library))
        # For the rules' scripts. Snakemake hands them its path too, but only as a last resort.
        paths = [str(library.absolute()), os.getenv("PYTHONPATH")]
        os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, paths)))
if not find_spec("rwb"):
    sys.exit("rwb: the package is not beside this workflow, so install the same version of it")
