"""A user's file: a family, and methods that misbehave on purpose."""

import os
import signal
import sqlite3
import time
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from own_helper import ITEMS

from ae4bv_bench import Method, MipBuilder, register_method


def wait_at(gate):
    """Hold a run while its store has as many solves as the file `gate` allows."""
    while gate and solves_stored(Path(gate).with_name("work")) >= int(Path(gate).read_text()):
        time.sleep(0.02)


def solves_stored(workdir):
    if not (workdir / "store.db").exists():
        return 0
    with closing(sqlite3.connect(workdir / "store.db", timeout=60)) as db:
        return db.execute("SELECT count(*) FROM records WHERE kind = 'solve'").fetchone()[0]


class Sack:
    def __init__(self, gate=""):
        self.gate = gate

    def draw(self, random, perturbation):
        factors = random.uniform(1 - perturbation, 1 + perturbation, len(ITEMS))
        return {f"value_{i}": value * factors[i] for i, (value, _) in enumerate(ITEMS)}

    def build(self, parameters):
        wait_at(self.gate)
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
    # Each attempt waits until so many processes have made one.
    meeting: int = 0

    def run(self, search):
        with Path(self.log).open("a") as log:
            log.write(f"{search.mip.name} {os.getpid()}\n")
        if len(Path(self.log).read_text().splitlines()) <= self.times:
            if self.fault == "crash":
                os.kill(os.getpid(), signal.SIGKILL)
            if self.fault == "hang":
                time.sleep(600)
        while self.meeting and len(set(Path(self.log).read_text().split()[1::2])) < self.meeting:
            time.sleep(0.02)
        search.solve_original()
