"""Samples as a stream of examples. One is in memory at a time, however many there are."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ae4bv_bench.arrays import Flags, Floats
from ae4bv_bench.learning.casebook import Casebook
from ae4bv_bench.learning.question import Question
from ae4bv_bench.learning.sample import Sample, read_sample

# The search also asks before the LP is solved, and about instances that the history does not fit.
_WITHOUT_LP, _WITHOUT_PAST, _WITH_LESS_PAST = 0.15, 0.1, 0.3
EXAMPLES_A_SAMPLE = 2
_WITHOUT_INCUMBENT = 0.35


class Example(NamedTuple):
    """One question that the search might ask, with the right answer.

    Attributes:
        question: The instance. Its past answers leave out the instance's own.
        incumbent: A point of the whole problem that a solve passed through, or None.
        answer: The best known values of the integer variables.
        pool: All of that solve's incumbents, one a row, with the best last.
    """

    question: Question
    incumbent: Floats | None
    answer: Floats
    pool: Floats


@dataclass(frozen=True, eq=False)
class TrainingSet:
    # The samples' files.
    train: Sequence[Path]
    held_out: Sequence[Path] = ()
    # The past answers, where names carry over. None of them is of a held-out instance.
    book: Casebook | None = None
    # By the name of a made instance, that of the day from which it was made.
    origins: Mapping[str, str] = field(default_factory=dict)

    def stream(self, seed: int, rank: int = 0, workers: int = 1) -> Iterator[Example]:
        """Without end. In each pass, the workers share the samples out between them."""
        random = np.random.default_rng([seed, rank])
        for turn in count():
            order = np.random.default_rng([seed, turn, 1]).permutation(len(self.train))
            for at in order[rank % len(order) :: workers]:
                yield from self._varied(read_sample(self.train[at]), random)

    def tests(self) -> Iterator[Example]:
        """For each held-out sample: no incumbent, an early one and a late one."""
        for sample in map(read_sample, self.held_out):
            question = Question(sample.mip, sample.relaxation, self.book)
            worse = sample.incumbents[:-1]
            chosen = sorted({len(worse) // 3, 2 * len(worse) // 3}) if len(worse) else []
            for incumbent in (None, *worse[chosen]):
                yield Example(question, incumbent, sample.answer, sample.incumbents)

    def _varied(self, sample: Sample, random: np.random.Generator) -> Iterator[Example]:
        relaxation = sample.relaxation if random.random() >= _WITHOUT_LP else None
        book = self.book and self.book.rows(self._shown(self.book, sample.mip.name, random))
        question, worse = Question(sample.mip, relaxation, book), sample.incumbents[:-1]
        for _ in range(EXAMPLES_A_SAMPLE):
            has_one = len(worse) and random.random() >= _WITHOUT_INCUMBENT
            incumbent = random.choice(worse) if has_one else None
            yield Example(question, incumbent, sample.answer, sample.incumbents)

    def _shown(self, book: Casebook, name: str, random: np.random.Generator) -> Flags:
        """A new day has no relatives in the history, so a sample must not see its own."""
        origin = self.origins.get(name, name)
        shown = np.array([self.origins.get(e.name, e.name) != origin for e in book.entries])
        if random.random() < _WITH_LESS_PAST:
            shown &= random.random(len(shown)) < random.random()
        return shown if random.random() >= _WITHOUT_PAST else np.zeros_like(shown)
