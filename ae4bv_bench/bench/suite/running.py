"""Run a suite in a work directory. Whatever is already stored is not redone."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.bench.suite.better_answers import better_answers, improved_references
from ae4bv_bench.bench.suite.chain import SeriesChain
from ae4bv_bench.bench.suite.days import SeriesDays, series_days
from ae4bv_bench.bench.suite.downloads import download
from ae4bv_bench.bench.suite.offline import Start, offline_starts
from ae4bv_bench.bench.suite.references import Reference, References, read_references
from ae4bv_bench.bench.suite.scoring import finished_entries, scored_rows
from ae4bv_bench.bench.suite.settings import Suite, load_suite
from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.families.folder import read_answer
from ae4bv_bench.report.provenance import study_of
from ae4bv_bench.report.publisher import publish, write_results
from ae4bv_bench.report.results import Results
from ae4bv_bench.runtime.keys import solver_version
from ae4bv_bench.runtime.progress import progress, say
from ae4bv_bench.runtime.solving import Solving
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.workdir import RUNS_FOLDER, Workdir
from ae4bv_bench.runtime.workspace import Workspace
from ae4bv_bench.solvers import check_params, get_solver

DATA_FOLDER = Path("data")
# Kinds of record, by series: its better answers, and the references from its solution files.
_BETTER, _OWN_REFERENCES = "suite better", "suite references"


def suite_workdir(suite: Suite, workdir: Path | str | None) -> Workdir:
    return Workdir(workdir or RUNS_FOLDER / suite.name)


def run_suite(
    suite: Suite | Path | str,
    workdir: Path | str | None = None,
    address: str | None = None,
    *,
    data: Path | str | None = None,
    only: Sequence[str] = (),
    downloading: bool = False,
    retry_failed: bool = False,
    update_references: Path | str | None = None,
) -> Results:
    """Run every method on every series, and write the leaderboard as each series finishes.

    Args:
        suite: From `load_suite`, or what that takes.
        workdir: By default `runs/NAME`. Methods and series that it already holds stay listed.
        address: A Ray cluster; by default an embedded Ray.
        data: The folder with the real series; by default `data`.
        only: The names of the series to run; by default all.
        downloading: Fetch the real series that `data` lacks.
        retry_failed: Redo the solves that failed or could not run before.
        update_references: A CSV file, to which better answers and new proofs are added.
    """
    suite = suite if isinstance(suite, Suite) else load_suite(suite)
    if data and not downloading and not Path(data).is_dir():
        raise InputError(f"{data}: is not a folder; with --download it is made and filled")
    get_solver(suite.solver)
    check_params(suite.solver, suite.params)
    listed = [row for path in suite.references for row in read_references(path)]
    series, left_out = gathered(suite, data, only, downloading)
    folder = suite_workdir(suite, workdir)
    with folder.locked() as store, closing(Solving(store, suite.cluster, address)) as solving:
        if any(store.count(kind) for kind in ("solver", "series", "study")) and not store.has(
            "state", "suite"
        ):
            raise InputError(f"{folder.path}: holds another kind of run; choose another --workdir")
        store.put("state", "suite", True)
        store.put("state", "run", None)
        for key in store.failed_solves() if retry_failed else ():
            store.delete("solve", key)
        run = _Run(suite, folder, store, listed, left_out)
        run.solve(series, solving)
        solving.close()
        publish(folder, results := run.results())
        if update_references:
            run.update_references(series, Path(update_references))
        store.put("state", "run", "finished")
        return results


def gathered(
    suite: Suite, data: Path | str | None, only: Sequence[str] = (), downloading: bool = False
) -> tuple[list[SeriesDays], dict[str, str]]:
    """The series that can run, and why the others cannot."""
    data = Path(data or DATA_FOLDER)
    for name in only:
        if name not in suite.series:
            raise InputError(unknown_name("series", name, suite.series))
    series, left_out, earlier = [], {}, suite.offline.days if suite.offline else 0
    for name, entry in suite.series.items():
        if only and name not in only:
            continue
        if entry.source and not (data / entry.source).is_dir():
            if not (downloading and entry.source in suite.sources):
                left_out[name] = f"{data / entry.source} is missing"
                continue
            say(f"Downloading {entry.source}. {suite.sources[entry.source].credit}")
            download(suite.sources[entry.source], data / entry.source)
        homes = [data, *suite.homes] if entry.source else [*suite.homes, data]
        series.append(series_days(name, entry, suite.instances, homes, earlier))
    advice = f"{data} lacks their data. Give its folder with --data, or fetch it with --download."
    if not series:
        raise InputError(f"{', '.join(left_out)} cannot run, as {advice}")
    if left_out:
        say(f"Left out: {', '.join(left_out)}, as {advice}")
    return series, left_out


@dataclass
class _Run:
    suite: Suite
    folder: Workdir
    store: Store
    listed: list[Reference]
    left_out: Mapping[str, str]
    _has_solved: bool = field(default=False, init=False)

    def solve(self, series: list[SeriesDays], solving: Solving) -> None:
        chains = [
            SeriesChain(self.suite, days, self.folder, self.store, self._starts(days, solving))
            for days in series
        ]
        for chain in (chain for chain in chains if chain.repeated):
            say(
                f"Timing {', '.join(chain.repeated)} again on {chain.days.name}, as the software, "
                "the options or the instances have changed."
            )
        keys = [key for chain in chains for key in chain.keys]
        done = sum(self.store.has("solve", key) for key in keys)
        with progress(f"suite {self.suite.name}", len(keys), done, self.store) as advance:

            def on_solved() -> None:
                self._has_solved = True
                advance()

            for chain in chains:
                chain.on_solved, chain.on_finished = on_solved, partial(self._finish, chain.days)
            solving.run_chains(self.suite.solver, chains)

    def results(self) -> Results:
        suite, store = self.suite, self.store
        entries = finished_entries(suite, store)
        names = list(dict.fromkeys(entry.series for entry in entries))
        sources = {suite.series[name].source for name in names if name in suite.series}
        findings = {
            "name": suite.name,
            "kind": "suite",
            "study": study_of(store, suite.terms, [], suite.seed),
            "experiment": suite.terms,
            "scenarios": [],
            "solver": solver_version(suite.solver),
            "left_out": {name: why for name, why in self.left_out.items() if name not in names},
            "better": [a for name in names for a in store.get(_BETTER, self._key(name)) or []],
            "credits": sorted({s.credit for name, s in suite.sources.items() if name in sources}),
            "models": [
                {"series": entry.series, "method": entry.method, "key": entry.keys[-1]}
                for entry in entries
                if entry.records[-1].get("history")
            ],
        }
        if offline := [
            {"series": entry.series, "method": entry.method} | entry.offline
            for entry in entries
            if entry.offline
        ]:
            findings["offline"] = offline
        return Results.of(list(scored_rows(suite, entries, self._references())), findings)

    def update_references(self, series: list[SeriesDays], path: Path) -> None:
        own = read_references(path) if path.exists() else []
        entries, limit = finished_entries(self.suite, self.store), self.suite.limits.time_limit
        known = self._references(own)
        new = [row for days in series for row in improved_references(days, entries, known, limit)]
        References([*own, *new]).write(path)
        say(f"{path}: {len(new)} references are new or better.")

    def _starts(self, days: SeriesDays, solving: Solving) -> dict[str, Start]:
        if not (self.suite.offline and days.material):
            return {}
        workspace = Workspace(self.folder, solving, days.name, self.suite.seed)
        return offline_starts(self.suite, self.suite.offline, workspace, days.material)

    def _finish(self, days: SeriesDays) -> None:
        own = []
        for day in (day for day in days.tests if day.name in days.solutions):
            known = read_answer(days.solutions[day.name], day.load())
            own.append(Reference(days.name, day.name, known.objective, known.proved, "its .sol"))
        self.store.put(_OWN_REFERENCES, self._key(days.name), own)
        entries, folder = finished_entries(self.suite, self.store), self.folder.path / "better"
        better = better_answers(days, entries, self._references(), folder)
        self.store.put(_BETTER, self._key(days.name), list(better))
        if self._has_solved:
            write_results(self.folder, self.results())
            say(f"{days.name} is finished, and in {self.folder.report}")

    def _references(self, more: Sequence[Reference] = ()) -> References:
        stored = self.store.all(_OWN_REFERENCES)
        own = (row for key, rows in stored.items() for row in rows if key == self._key(row[0]))
        return References([*(Reference(*row) for row in own), *self.listed, *more])

    def _key(self, series: str) -> str:
        return digest(self.suite.terms, series)
