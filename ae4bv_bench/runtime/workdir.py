"""Where a run keeps its files, and the lock that keeps a second run out."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from ae4bv_bench.errors import Ae4bvError, InputError
from ae4bv_bench.runtime.store import Store

RUNS_FOLDER = Path("runs")
# A file in these is named by its key, and never changes.
KEYED_FOLDERS = _NETWORKS, _MODELS, _CUTS, _SAMPLES = "networks", "models", "cuts", "samples"


class Workdir:
    """Unless it `is_shared`, its runs go to its own MLflow store even where a server is set."""

    def __init__(self, path: Path | str, is_shared: bool = True) -> None:
        self.path, self.is_shared = Path(path).absolute(), is_shared
        self.store = self.path / "store.db"
        self.results = self.path / "results.parquet"
        self.best_model = self.path / "model.ae4bv"
        self.report = self.path / "report.html"
        self.mlflow = self.path / "mlflow.db"
        self.mlflow_artifacts = self.path / "mlartifacts"
        self.checkpoints = self.path / "checkpoints"
        self._lock = self.path / ".lock"

    @classmethod
    def existing(cls, path: Path | str | None) -> "Workdir":
        """This work directory; by default the one under `runs/` that was used last."""
        if path is None:
            stores = sorted(RUNS_FOLDER.glob("*/store.db"), key=lambda store: store.stat().st_mtime)
            path = stores[-1].parent if stores else RUNS_FOLDER
        workdir = cls(path)
        if not workdir.store.is_file():
            raise InputError(f"{path}: holds no run; start one with `ae4bv run quickstart`")
        return workdir

    def network(self, key: str) -> Path:
        return self.path / _NETWORKS / f"{key}.npz"

    def model(self, key: str) -> Path:
        return self.path / _MODELS / f"{key}.ae4bv"

    def sample(self, key: str) -> Path:
        return self.path / _SAMPLES / f"{key}.npz"

    def cuts(self, key: str) -> Path:
        return self.path / _CUTS / f"{key}.mps"

    @contextmanager
    def locked(self) -> Iterator[Store]:
        """The system drops the lock with its process, so a killed run never blocks the next."""
        lock = FileLock(self._lock, timeout=1)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            raise Ae4bvError(f"{self.path}: another run is using this work directory") from None
        except OSError as error:
            raise InputError(f"{self.path}: cannot be a work directory: {error.strerror}") from None
        try:
            for leftover in [*self.path.glob(".*.partial"), *self.path.glob("*/.*.partial")]:
                leftover.unlink()
            with closing(Store(self.store)) as store:
                yield store
        finally:
            lock.release()

    def is_running(self) -> bool:
        try:
            with FileLock(self._lock, timeout=0):
                return False
        except Timeout:
            return True
