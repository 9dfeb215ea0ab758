import os
import select
import time

import pytest

from ae4bv_bench.lns.members import Ended
from ae4bv_bench.lns.process_member import CAN_FORK, ProcessMember


@pytest.mark.skipif(not CAN_FORK, reason="workers are processes only on Linux")
def test_a_worker_that_is_paused_as_it_exits_is_not_waited_for_for_ever():
    def work(line):
        line.close()
        time.sleep(0.5)
        os._exit(0)

    member = ProcessMember(work, 1)
    select.select([member._pipe], [], [])
    member.pause()
    assert [type(message) for message in member.news()] == [Ended]
