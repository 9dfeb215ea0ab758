"""How work is spread over Ray. Importing this does not import Ray."""

from pathlib import Path

from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt

from ae4bv_bench._plumbing.redaction import checked_uri
from ae4bv_bench._plumbing.settings import Settings


class PoolSettings(Settings):
    max_workers: PositiveInt | None = None
    # The most licences in use at once, by solver.
    seats: dict[str, PositiveInt] = Field(default_factory=dict)
    retries: NonNegativeInt = 2
    # A solve that is this far past its time limit counts as hung.
    grace_seconds: PositiveFloat = 120

    def most_workers(self, solver: str, cpus: int, threads: int) -> int:
        return min(cpus // threads, self.max_workers or cpus, self.seats.get(solver, cpus))


class TrainingSettings(Settings):
    workers: PositiveInt = 1
    use_gpu: bool = False
    # A folder or URI that every node can reach. By default a folder in the work directory.
    storage_path: str | None = None

    def storage(self, default: Path) -> str:
        given = self.storage_path or str(default)
        if "://" in given:
            return checked_uri(given, "training.storage_path")
        return str(Path(given).expanduser().absolute())
