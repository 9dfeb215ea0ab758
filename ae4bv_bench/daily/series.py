"""`Series`: a learner with deadlines, comparison days, training and a report."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from pathlib import Path
from time import perf_counter
from typing import Any

from ae4bv_bench import api
from ae4bv_bench._plumbing.atomic import check_writable, write_atomically
from ae4bv_bench._plumbing.deadline import SOLVING_SHARE
from ae4bv_bench._plumbing.missing import needing_full_install
from ae4bv_bench.adapters import adapt
from ae4bv_bench.adapters.base import Adapted
from ae4bv_bench.daily.journal import Journal
from ae4bv_bench.daily.series_records import baselines, day_record
from ae4bv_bench.errors import InputError
from ae4bv_bench.learner import Learner, not_learned
from ae4bv_bench.predictors import ledger
from ae4bv_bench.search.answer import Answer, best_of


class Series(Learner):
    """Solves one instance after another, and learns from each.

    Args:
        path: The model file. It is made by the first answer, and several processes may share it.
            The folder `PATH.days` keeps each day's figures and the last 30 instances.
        **defaults: Arguments of `solve` for every instance, such as `solver` and `time_limit`.
    """

    def __init__(self, path: Path | str, **defaults: Any) -> None:
        super().__init__(path)
        self._defaults = defaults

    def solve(
        self, problem: Any, *, learn: bool = True, name: str | None = None, **settings: Any
    ) -> Answer:
        """Solve as `ae4bv_bench.solve` does, then add the answer to the model.

        An instance that is unlike the history is solved without it, and a note says so. If the
        model cannot be saved, the answer is still returned, with a warning.

        Args:
            problem: A file, a `Mip`, or a model of a modelling library.
            learn: Whether to add the answer.
            name: What the history calls the instance. By default its file's or its own name.
            **settings: Arguments of `solve`. Without a history, a method that needs one gives way
                to `knn-search`. There are two more. `deadline` is the seconds for the whole
                call, with reading, comparing and learning. `compare_every=N` also times `plain`
                and `rens` on every Nth day that is learned, and delivers the best answer.
        """
        began, settings = perf_counter(), self._defaults | settings
        deadline, every = settings.pop("deadline", inf), settings.pop("compare_every", 0)
        if not (deadline >= 0 and every >= 0):
            raise InputError("deadline and compare_every cannot be negative")
        if learn:
            check_writable(self.path)
        adapted, model, journal = adapt(problem), self.model, self._journal
        mip = replace(adapted.mip, name=name or adapted.mip.name)
        # A day that the history already holds would flatter the method.
        is_due = learn and every and (len(journal) + 1) % every == 0 and not journal.has(mip.key)
        rivals = baselines(settings) if is_due else []
        share = SOLVING_SHARE * max(began + deadline - perf_counter(), 0) / (1 + len(rivals))
        limit = {"time_limit": min(settings.get("time_limit", inf), share)}
        answers = [self.answer(adapted, **settings | limit)]
        unwritten = Adapted(adapted.mip, adapted.source, held=adapted.held)
        answers += [api.solve(unwritten, **own | limit) for own in rivals]
        answer = answers[0]
        if rivals and (answer := best_of(mip, answers)).values is not None:
            adapted.write_back([*answer.values.values()], answer)
        if learn:
            with self.warning_of_notes(answer):
                if (solved_at := perf_counter()) < began + deadline:
                    self.learn(mip, answer, answer.method)
                else:
                    answer.notes.append(not_learned("the deadline came first"))
                seconds = perf_counter() - solved_at
                record = day_record(mip, answer, answers, settings | limit, model, seconds)
                journal.add(mip, answer, record)
        return answer

    def forget(self, *instances: str) -> None:
        """Remove instances from the history, and from the folder beside it.

        Args:
            *instances: Names as `ae4bv history` lists them, or numbers such as `#3`.
        """
        before = self._keys()
        super().forget(*instances)
        for key in before - self._keys():
            self._journal.remove(key)

    def train(self, seconds: float, predictors: Sequence[str] = ()) -> None:
        """Tune and train predictors on the last days. `auto` takes one up if it is seen to help.

        Args:
            seconds: For all stages together.
            predictors: Their names. By default `ae4bv-graph`.
        """
        with needing_full_install():
            from ae4bv_bench.daily.series_training import SeriesTraining
        SeriesTraining(seconds, predictors).run_on_journal(self, self._journal, self._defaults)

    def report(self, path: Path | str) -> Path:
        """Write the days that `solve` has learned as one HTML page. Returns its path."""
        with needing_full_install():
            from ae4bv_bench.daily.series_results import series_page
        if not (records := self._journal.records()):
            raise InputError(f"{self._journal.folder}: holds no day yet, so there is no report")
        with tempfile.TemporaryDirectory() as scratch:
            write_atomically(Path(path), series_page(self.path.stem, Path(scratch), records))
        return Path(path)

    @property
    def _journal(self) -> Journal:
        return Journal(self.path)

    def _keys(self) -> set[str]:
        return {day.key for day in ledger.entries(self.model.history)} if self.model else set()
