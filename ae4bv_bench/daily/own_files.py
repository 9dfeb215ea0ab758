"""Read a user's folders of instances and solutions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ae4bv_bench._plumbing.numerals import some_of
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.folder import ParsedFiles, find_solutions, folder_instances, read_answer
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.family_check import FamilyCheck
from ae4bv_bench.history.solutions_history import history_from_solutions
from ae4bv_bench.history.table import History
from ae4bv_bench.mip.check import gap_percent
from ae4bv_bench.mip.files import unread_files
from ae4bv_bench.mip.solution_file import read_solution
from ae4bv_bench.runtime.progress import progress, say
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits, Status
from ae4bv_bench.solvers.ranged_solve import solve_in_range
from ae4bv_bench.training.collected import is_proved

_SPOT_CHECKS = 3
# One stray file is refused, and so is the one after it.
_LEAST_REFUSALS = 3
# A solver's usual gap, and a file's rounding, stay well below this.
_CLEARLY_BETTER_PERCENT = 0.1


def solutions_alone(folder: Path) -> History:
    files = find_solutions(folder)
    if not files:
        raise InputError(f"{folder}: holds no .sol files, nor solutions of another known kind")
    name_skipped(folder)
    history = history_from_solutions(map(read_solution, files.values()))
    if not history.vectors.size:
        raise InputError(f"{folder}: no variable is always 0 or 1 in the solutions there")
    return history


def read_instances(instances: Path, solutions: Path | None) -> list[Instance]:
    """Instances that share their variables' names."""
    read, unlike = read_folder(instances, solutions)
    if unlike:
        raise unlike
    return read


def read_folder(
    instances: Path, solutions: Path | None
) -> tuple[list[Instance], InputError | None]:
    """In natural name order. Reads every file, so that a bad one is reported before any solve.

    A few files with other names are a mistake. Where most have, the first refusal is returned.
    """
    found = folder_instances(instances)
    files = find_solutions(solutions) if solutions else {}
    orphans = sorted(files.keys() - {instance.name for instance in found})
    if orphans and len(orphans) == len(files):
        raise InputError(f"{files[orphans[0]]}: no instance in {instances} has this name")
    if orphans:
        say(f"{len(orphans)} solutions have no instance and are left out: {orphans[0]}, ...")
    for folder in {instances, solutions or instances}:
        name_skipped(folder)
    return read_listed(found, files)


def read_listed(
    found: Sequence[Instance], files: Mapping[str, Path]
) -> tuple[list[Instance], InputError | None]:
    """As `read_folder`, with the solution files by the names of their instances."""
    family, parsed, read = FamilyCheck(), ParsedFiles(), []
    refusals, senses = list[InputError](), set[bool]()
    with progress("read", len(found)) as advance:
        for instance in found:
            mip = instance.load()
            senses.add(mip.maximize)
            try:
                family.admit(mip, instance.origin)
            except InputError as error:
                refusals.append(error)
                (family := FamilyCheck()).admit(mip, instance.origin)
                if len(senses) > 1:
                    raise
            try:
                answer = read_answer(files[instance.name], mip) if instance.name in files else None
            except InputError:
                if len(refusals) == 1:  # A stray instance is the likelier mistake.
                    raise refusals[0] from None
                raise
            read.append(replace(parsed.hold(instance, mip), optimum=answer))
            advance()
    if refusals and len(refusals) < max(len(found) / 2, _LEAST_REFUSALS):
        raise refusals[0]
    for warning in family.warnings:
        say(f"warning: {warning}")
    if unproved := [files[i.name].name for i in read if i.optimum and not i.optimum.proved]:
        say(
            f"{len(unproved)} solutions are not proved optimal, so they are solved again as far as "
            f"time allows: {some_of(unproved)}"
        )
    return read, next(iter(refusals), None)


def name_skipped(folder: Path) -> None:
    if skipped := [path.name for path in unread_files(folder)]:
        say(
            f"{folder}: skipped {len(skipped)} files that are neither instances nor solutions: "
            f"{some_of(skipped, 10)}"
        )


def with_claims_checked(instances: list[Instance], seconds: float) -> list[Instance]:
    """Try briefly to beat a few solutions that pass for optimal. If one falls, none is trusted."""
    claimed = list(filter(is_proved, instances))
    limits = Limits(seconds / _SPOT_CHECKS)
    for instance in claimed[:: max(len(claimed) // _SPOT_CHECKS, 1)][:_SPOT_CHECKS]:
        mip, given = instance.load(), instance.optimum.objective if instance.optimum else 0.0
        solver = get_solver("scip" if mip.special else "highs")
        found = solve_in_range(solver, mip, limits).objective
        if found is None or gap_percent(given, found, mip.maximize) < _CLEARLY_BETTER_PERCENT:
            continue
        opposite = solve_in_range(solver, replace(mip, maximize=not mip.maximize), limits)
        worst = opposite.objective if opposite.status is Status.OPTIMAL else None
        if (
            worst is not None
            and gap_percent(given, worst, not mip.maximize) < _CLEARLY_BETTER_PERCENT
        ):
            kind, sense = ("minimum", "maximises") if mip.maximize else ("maximum", "minimises")
            raise InputError(
                f"{instance.origin}: {sense}, but its solution ({given:g}) is the {kind}, so "
                "the sense was lost in writing; give the files an OBJSENSE section"
            )
        say(
            f"warning: {instance.origin}: its solution ({given:g}) is not optimal, as {found:g} is "
            "better. All given solutions count as unproved."
        )
        return [
            replace(i, optimum=i.optimum and replace(i.optimum, proved=False, gap_percent=None))
            for i in instances
        ]
    return instances
