import gzip
import subprocess

import pytest
from suite_support import write_suite
from support import Knapsacks, ae4bv

from ae4bv_bench import Ae4bvError, load_suite, write_mip
from ae4bv_bench.bench.suite.downloads import checksum, download
from ae4bv_bench.bench.suite.settings import Source


@pytest.fixture
def source(tmp_path):
    """A repository whose wanted commit is no longer its newest."""
    home = tmp_path / "repository"

    def git(*arguments):
        author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        return subprocess.check_output(["git", *author, *arguments], cwd=home, text=True).strip()

    files = [home / f"sets/a/day{day}.mps.gz" for day in range(2)]
    for day, path in enumerate(files):
        write_mip(Knapsacks().instance(day), path)
    (home / "sets/other.txt").write_text("not wanted")
    git("init", "--quiet"), git("add", "."), git("commit", "--quiet", "-m", "first")
    wanted = {"repository": home.as_uri(), "commit": git("rev-parse", "HEAD")}
    wanted |= {"files": "sets/a/*.mps.gz", "sha256": checksum(files)}
    files[0].write_bytes(gzip.compress(b"changed"))
    git("commit", "--quiet", "-am", "second")
    return {"credit": "By its authors.", "downloads": [wanted]}


def test_a_suite_downloads_its_series_at_the_fixed_commit(source, tmp_path):
    suite = write_suite(
        tmp_path, series={"real": {"folder": "real", "source": "real"}}, sources={"real": source},
        references=[], methods=[], instances={"warm_up": 0, "test": 2},
    )  # fmt: skip
    assert "--download" in ae4bv("suite", suite, cwd=tmp_path, status=2).stderr
    assert not (tmp_path / "data").exists()
    ae4bv("suite", suite, "--download", cwd=tmp_path)
    names = sorted(path.name for path in (tmp_path / "data/real").iterdir())
    assert names == ["NOTICE.md", "day0.mps.gz", "day1.mps.gz"]
    assert "By its authors." in (tmp_path / "runs/tiny/report.html").read_text()


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [("sha256", "0" * 64, "the checksum is"), ("commit", "1" * 40, ""), ("files", "none/*", "")],
)
def test_a_failed_download_leaves_nothing(source, tmp_path, key, value, cause):
    source["downloads"][0][key] = value
    with pytest.raises(Ae4bvError, match=f"was not downloaded: {cause}"):
        download(Source(**source), tmp_path / "data/real")
    assert not list((tmp_path / "data").iterdir())


def test_the_bundled_checksums_are_those_of_the_competition_files(shared):
    for name, source in load_suite("standard").sources.items():
        if name.startswith("mipcc23"):
            assert checksum((shared / name).rglob("*.mps*")) == source.downloads[0].sha256, name
