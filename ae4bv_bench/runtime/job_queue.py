"""Hands jobs to nodes, and keeps a half-done job on the node where it began."""

from collections.abc import Collection, Iterable

from ae4bv_bench.runtime.tasks import Job

_MOST_HELD = 1000


class JobQueue:
    """Draws jobs only as workers ask for them, so that memory does not grow with their number."""

    def __init__(self, jobs: Iterable[Job]) -> None:
        self._fresh = (job for job in jobs if job.tasks)
        self._held: list[Job] = []

    def waiting(self, up_to: int) -> int:
        """How many jobs wait, counting no further than needed."""
        while len(self._held) < up_to and self._draw():
            pass
        return len(self._held)

    def give_back(self, job: Job) -> None:
        self._held.insert(0, job)

    def take(self, node: str, nodes: Collection[str]) -> Job | None:
        """A job for this node, given the nodes that have a worker or may get one."""
        at = 0
        while at < len(self._held) or (at < _MOST_HELD and self._draw()):
            if _may_run(self._held[at].node, node, nodes):
                return self._held.pop(at)
            at += 1
        return None

    def _draw(self) -> bool:
        job = next(self._fresh, None)
        if job is not None:
            self._held.append(job)
        return job is not None


def host_of(node: str) -> str:
    return node.partition("/")[0]


def _may_run(wanted: str | None, node: str, nodes: Collection[str]) -> bool:
    if wanted is None or wanted in nodes:
        return wanted in (None, node)
    # A restarted Ray gives the same machine a new id.
    same_host = [other for other in nodes if host_of(other) == host_of(wanted)]
    return not same_host or node in same_host
