"""Samples as a stream of examples. Only a few are in memory, however many there are."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.history.table import History
from ae4bv_bench.predictors.joining import is_small, joined
from ae4bv_bench.predictors.masking import Masking
from ae4bv_bench.predictors.question import Question
from ae4bv_bench.predictors.sample import Sample, read_sample

# The search also asks where the LP is too slow, and about instances that the history does not fit.
_WITHOUT_LP, _WITHOUT_PAST, _WITH_LESS_PAST = 0.15, 0.1, 0.3
# For a predictor that needs no LP: the questions about a part, and those before the LP.
_OF_A_PART, _BEFORE_LP = 0.55, 0.35
_SMALL_ONES_KEPT = 64
EXAMPLES_A_SAMPLE = 2
_WITHOUT_INCUMBENT = 0.35


class Example(NamedTuple):
    """One question that the search might ask, with the right answer.

    Attributes:
        question: The instance. Its past answers leave out the instance's own. Where names do
            not carry over, it may be several small instances side by side.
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
    history: History | None = None
    # By the name of a made instance, that of the day from which it was made.
    origins: Mapping[str, str] = field(default_factory=dict)
    # Whether it also asks what is left to decide once some of the answer is kept.
    asks_parts: bool = False

    def stream(self, seed: int, rank: int = 0, workers: int = 1) -> Iterator[Example]:
        """Without end. In each pass, the workers share the samples out between them."""
        random = np.random.default_rng([seed, rank])
        recent: deque[Sample] = deque(maxlen=_SMALL_ONES_KEPT)
        for turn in count():
            order = np.random.default_rng([seed, turn, 1]).permutation(len(self.train))
            for at in order[rank % len(order) :: workers]:
                sample = read_sample(self.train[at])
                for _ in range(EXAMPLES_A_SAMPLE):
                    yield self._varied(_with_others(sample, recent, random), random)
                if self.history is None and is_small(sample):
                    recent.append(sample)

    def tests(self) -> Iterator[Example]:
        """For each held-out sample: no incumbent, an early one and a late one."""
        for sample in map(read_sample, self.held_out):
            question = Question(sample.mip, sample.relaxation, self.history)
            worse = sample.incumbents[:-1]
            chosen = sorted({len(worse) // 3, 2 * len(worse) // 3}) if len(worse) else []
            for incumbent in (None, *worse[chosen]):
                yield Example(question, incumbent, sample.answer, sample.incumbents)

    def tests_without_lp(self) -> Iterator[Example]:
        """For each held-out sample: the whole, and two parts that are the same on every call."""
        random = np.random.default_rng(0)
        for sample in map(read_sample, self.held_out):
            question = Question(sample.mip, None, self.history)
            yield Example(question, None, sample.answer, sample.incumbents)
            yield from filter(None, (_of_a_part(sample, self.history, random) for _ in range(2)))

    def _varied(self, sample: Sample, random: np.random.Generator) -> Example:
        history = self.history and self.history.only(
            self._shown(self.history, sample.mip.name, random)
        )
        is_part = self.asks_parts and random.random() < _OF_A_PART
        if is_part and (example := _of_a_part(sample, history, random)):
            return example
        has_lp = random.random() >= (_BEFORE_LP if self.asks_parts else _WITHOUT_LP)
        question = Question(sample.mip, sample.relaxation if has_lp else None, history)
        worse = sample.incumbents[:-1]
        has_one = len(worse) and random.random() >= _WITHOUT_INCUMBENT
        incumbent = random.choice(worse) if has_one else None
        return Example(question, incumbent, sample.answer, sample.incumbents)

    def _shown(self, history: History, name: str, random: np.random.Generator) -> Flags:
        """A new day has no relatives in the history, so a sample must not see its own."""
        origin = self.origins.get(name, name)
        shown = np.array([self.origins.get(e.name, e.name) != origin for e in history.days])
        if random.random() < _WITH_LESS_PAST:
            shown &= random.random(len(shown)) < random.random()
        return shown if random.random() >= _WITHOUT_PAST else np.zeros_like(shown)


def _with_others(sample: Sample, others: Sequence[Sample], random: np.random.Generator) -> Sample:
    chosen = [sample]
    for at in random.permutation(len(others)):
        if not is_small(*chosen):
            break
        if others[at].mip.maximize == sample.mip.maximize:
            chosen.append(others[at])
    return joined(chosen)


def _of_a_part(
    sample: Sample, history: History | None, random: np.random.Generator
) -> Example | None:
    """The rest of a best answer is still the best for what is left, so this needs no solve."""
    masking, answer = Masking(sample.mip), sample.answer.round()
    if (part := masking.remainder(answer, masking.kept(answer, random))) is None:
        return None
    pool = sample.incumbents[-1:, part.columns]
    return Example(
        Question(part.mip, None, history), None, sample.answer[masking.inside(part)], pool
    )
