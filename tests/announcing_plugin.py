"""Says on standard error when there is an answer, as a command does only on a terminal."""

import sys

from ae4bv_bench import register_method
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.search.incumbent import Incumbent
from ae4bv_bench.search.run import Run

offer, begin, own = Incumbent.offer, Run.__init__, []


def beginning(self, *arguments):
    begin(self, *arguments)
    own.append(self._incumbent)


def announcing(self, point):
    value = offer(self, point)
    if self.objective and any(self is i for i in own):  # A worker's answer may not have arrived.
        print("has", self.objective, file=sys.stderr, flush=True)
    return value


Incumbent.offer, Run.__init__ = announcing, beginning


@register_method
class Announced(Plain):
    """A worker that solves a day of a series loads this file for the method's sake."""

    name = "announced"
