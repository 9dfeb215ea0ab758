"""Tables and closing words for the terminal."""

import shlex
from collections.abc import Sequence

from ae4bv_bench.bench.experiment.dry_run import Work
from ae4bv_bench.report.additions import additions_table
from ae4bv_bench.report.anytime import anytime_table, is_anytime
from ae4bv_bench.report.results import Results
from ae4bv_bench.report.table import plain_table
from ae4bv_bench.report.timing_page import Merged
from ae4bv_bench.report.timing_tables import comparison_table
from ae4bv_bench.report.verdict import verdicts
from ae4bv_bench.runtime.mlflow_client import remote_uri
from ae4bv_bench.runtime.workdir import Workdir

_SHORT_HEADS = {
    "method": "Method", "instances": "N", "mean_seconds": "Mean s", "speedup": "Speed-up",
    "mean_gap_percent": "Mean loss %", "worst_gap_percent": "Worst loss %",
    "answered_percent": "Answered %", "timeouts": "Time-outs", "fallbacks": "Fallbacks",
}  # fmt: skip
_ANYTIME_HEADS = {
    "method": "Method", "instances": "N", "seconds_to_answer": "Answer s",
    "plain_seconds_to_match": "plain s", "sooner": "Sooner",
    "sooner_low": "From", "sooner_high": "To",
    "integral_at_limit": "Integral", "gap_at_limit_percent": "Loss at limit %",
    "mean_mip_gap_percent": "MIP gap %",
}  # fmt: skip


def print_results(results: Results) -> None:
    for scenario in results.findings["scenarios"]:
        for network in scenario["networks"]:
            if network["hl_percent"] is not None:
                skips = "" if network["settings"]["skip"] else ", no skips"
                print(
                    f"Network {network['name']} ({scenario['label']}, {network['history_size']} "
                    f"optima{skips}): HL {network['hl_percent']:.2f}%, "
                    f"PPO {network['ppo_percent']:.1f}%, trained in {network['seconds']:.0f} s"
                )
        if tuning := scenario["tuning"]:
            winner = ", ".join(
                f"{k}={v:.3g}" if isinstance(v, float) else f"{k}={v}"
                for k, v in tuning["winner"]["config"].items()
            )
            print(f"Best of {len(tuning['trials'])} trials: {winner}")
    for (perturbation, solver), cell in results.summary.groupby(
        ["perturbation", "solver"], sort=False
    ):
        is_search = is_anytime(cell)
        table, heads = (
            (anytime_table(cell), _ANYTIME_HEADS)
            if is_search
            else (comparison_table(cell), _SHORT_HEADS)
        )
        names = [column.name for column in table.columns]
        print(f"\n{solver}, {perturbation}")
        rows = ([cells[names.index(name)] for name in heads] for cells in table.rows)
        print(plain_table(list(heads.values()), rows))
    merged = Merged.of([results])
    if is_anytime(merged.summary) and (added := additions_table(merged.compared)).rows:
        print(f"\n{added.plain()}")
    for verdict in list(verdicts(merged.summary, merged.scenarios))[:1]:
        figures = "; ".join(f"{figure} {meaning}" for figure, meaning, _ in verdict.figures)
        print(f"\n{': '.join(filter(None, [verdict.advice, figures.replace('×', 'x')]))}.")
        print(*verdict.cautions, sep="\n", end="\n" if verdict.cautions else "")
    if results.failures:
        print(f"\n{results.failures} solves failed; `ae4bv status` says why.")


def print_next_steps(workdir: Workdir) -> None:
    print(f"\nReport:  {workdir.report}\nResults: {workdir.results}\nModel:   {workdir.best_model}")
    print("\nTry next:")
    if not remote_uri(workdir):
        print(f"  ae4bv ui --workdir {shlex.quote(str(workdir.path))}")
    print("  ae4bv series YOUR_FOLDER --out answers --time-limit 10")


def print_plan(work: Sequence[Work]) -> None:
    rows = [(item.what, f"{item.number:,}", f"{item.core_hours:.2f}") for item in work]
    total = ("total, a rough estimate", "", f"{sum(item.core_hours for item in work):.2f}")
    print(plain_table(("Work", "Count", "Core-hours"), [*rows, total]))
