"""Members on this machine."""

from dataclasses import dataclass

from ae4bv_bench.lns.jobs import Job
from ae4bv_bench.lns.members import Member, work_on
from ae4bv_bench.lns.process_member import CAN_FORK, ProcessMember
from ae4bv_bench.lns.thread_member import ThreadMember
from ae4bv_bench.solvers.base import Solver


@dataclass(frozen=True)
class LocalCrew:
    size: int = 1

    def start(self, job: Job, solver: Solver) -> Member:
        if CAN_FORK and not solver.is_licensed:
            return ProcessMember(work_on(job, solver), len(job.mip.column_names))
        return ThreadMember(work_on(job, solver))
