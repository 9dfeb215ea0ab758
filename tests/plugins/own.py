"""A user's file: a family, and methods that misbehave on purpose."""

import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

from own_helper import ITEMS

from ae4bv_bench import Method, MipBuilder, register_method


class Sack:
    def __init__(self, pause=0.0):
        self.pause = pause

    def draw(self, random, perturbation):
        factors = random.uniform(1 - perturbation, 1 + perturbation, len(ITEMS))
        return {f"value_{i}": value * factors[i] for i, (value, _) in enumerate(ITEMS)}

    def build(self, parameters):
        time.sleep(self.pause)
        mip = MipBuilder("sack", maximize=True)
        terms = [
            (mip.binary(f"x{i}", parameters[f"value_{i}"]), w) for i, (_, w) in enumerate(ITEMS)
        ]
        mip.row("weight", terms, upper=sum(weight for _, weight in ITEMS) / 2)
        return mip.build()


@register_method
@dataclass(frozen=True)
class Faulty(Method):
    """Logs each attempt in a file, and misbehaves on the first `times` of them."""

    name = "faulty"

    log: str = os.devnull
    fault: str = "none"
    times: int = 0
    pause: float = 0.0

    def run(self, search):
        with Path(self.log).open("a") as log:
            log.write(f"{search.mip.name} {os.getpid()}\n")
        if len(Path(self.log).read_text().splitlines()) <= self.times:
            if self.fault == "crash":
                os.kill(os.getpid(), signal.SIGKILL)
            if self.fault == "hang":
                time.sleep(600)
        time.sleep(self.pause)
        search.solve_original()
