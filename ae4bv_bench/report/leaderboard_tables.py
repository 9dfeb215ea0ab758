"""The leaderboard as words and tables, for the terminal, the report and the manual alike."""

from collections.abc import Callable
from math import isnan

from ae4bv_bench.mip.trajectory import EQUAL_PERCENT
from ae4bv_bench.report.leaderboard import (
    BASELINE,
    MOST_FACTOR,
    Leaderboard,
    Reach,
    SeriesResult,
    Standing,
)
from ae4bv_bench.report.table import Cell, Table

# Mean gaps within this factor of each other are shown as level.
_LEVEL = 1.1


def figure(value: float) -> str:
    """Two or three significant digits, and never an exponent."""
    size = abs(value)
    digits = 0 if size >= 99.95 else 1 if size >= 9.995 else 2 if size >= 0.0995 else 3
    return "0" if size < 5e-4 else f"{value:.{digits}f}"


def ranking(board: Leaderboard) -> Table:
    heads = ["Method", "Rank", "Score", "Series run", "Better on", "Worse on", "Worst series"]
    heads += ["Its gap there (%)", "plain's gap there (%)", "Learning (s a day)"]
    caption = (
        "The score is the geometric mean, over the series, of the method's mean primal gap divided "
        f"by plain's. Lower is better. Both gaps get {EQUAL_PERCENT:g} points added, and no series "
        f"counts for more than a factor of {MOST_FACTOR:g} either way. A series is better or worse "
        f"where that ratio is beyond {_LEVEL:g} either way. A method that did not run on every "
        "series has no rank, and its score covers only the series that it ran on."
    )
    plain = next(standing for standing in board.standings if standing.method == BASELINE)
    rows = [_ranking_row(standing, plain, len(board.series)) for standing in board.standings]
    return Table.of_cells("ranking", "Ranking", caption, heads, rows)


def _ranking_row(standing: Standing, plain: Standing, count: int) -> list[Cell]:
    cells, score, worst = standing.cells.values(), standing.score, standing.worst
    row = [Cell(standing.method), Cell(str(standing.rank or "–"))]
    if score is None or worst is None:
        return [*row, Cell("not run"), Cell(f"0 of {count}"), *[Cell("–")] * 6]
    tones, tone = [tone_of(cell.ratio) for cell in cells], tone_of(standing.cells[worst].ratio)
    row += [Cell(f"{score:.2f}", tone_of(score)), Cell(f"{len(cells)} of {count}")]
    against = [Cell(str(tones.count(kind)), kind * (kind in tones)) for kind in ("better", "worse")]
    against += [Cell(worst, tone), Cell(figure(standing.cells[worst].gap), tone)]
    against += [Cell(figure(plain.cells[worst].gap))]
    learning = Cell(figure(sum(cell.learning_seconds for cell in cells) / len(cells)))
    return [*row, *([Cell("–")] * len(against) if standing is plain else against), learning]


def by_series(board: Leaderboard) -> list[Table]:
    """A row for each method, and a column for each series."""

    def table(
        name: str, title: str, caption: str, show: Callable[[SeriesResult, SeriesResult], Cell]
    ) -> Table:
        plain = next(s.cells for s in board.standings if s.method == BASELINE)
        rows = [
            [Cell(standing.method)]
            + [
                show(standing.cells[series], plain[series])
                if series in standing.cells
                else Cell("not run" if series in standing.not_run else "–")
                for series in board.series
            ]
            for standing in board.standings
            if standing.method != BASELINE or show is not _against
        ]
        return Table.of_cells(name, title, caption, ["Method", *board.series], rows)

    def sooner(name: str) -> Callable[[SeriesResult, SeriesResult], Cell]:
        def show(cell: SeriesResult, plain: SeriesResult) -> Cell:
            own, other = getattr(cell, name), getattr(plain, name)
            return Cell(_reach(own, cell.tests), tone_of(own.seconds / other.seconds))

        return show

    reach = (
        "The mean time until an answer was within {}% of the reference. Where only some tests got "
        "there, the others count the whole limit, and brackets say how many got there."
    )
    return [
        table(
            "gap", "Primal gap at the time limit (%)",
            "How far the best answer is from the reference, as a mean over the tests. No answer "
            "counts as 100%. Bold means that the paired interval below excludes zero.",
            lambda cell, _: Cell(figure(cell.gap), tone_of(cell.ratio), cell.is_clear),
        ),
        table("to-1", "Seconds to within 1%", reach.format(1), sooner("to_1_percent")),
        table("to-0.1", "Seconds to within 0.1%", reach.format(0.1), sooner("to_0_1_percent")),
        table(
            "against", "Wins, ties and losses against plain",
            "17/0/3 means that the method had the smaller gap on 17 tests, tied on none and lost "
            f"3. A test is a tie where the two gaps are within {EQUAL_PERCENT:g} points. Brackets "
            "hold Student's 95% interval for the mean of the method's gap minus plain's, in "
            "points. It needs four tests.",
            _against,
        ),
        table(
            "integral", "Primal integral (s)",
            "The time up to the limit, weighted by the gap of the best answer so far. A second "
            "without an answer counts as 1, and a second at a gap of 1% as 0.01.",
            _integral,
        ),
        table(
            "seconds", "Seconds until the method returns, plus seconds of learning",
            "Both are means over the tests. Learning happens after each answer, off the clock. "
            "To return sooner with a worse answer, or with none, is not marked as better.",
            _seconds,
        ),
    ] + [
        table(
            "offline", "Offline work (core minutes)",
            "Before the first timed solve: solving earlier and made instances, which all methods "
            "that learn share, and then tuning and training the method's own predictor.",
            lambda cell, _: Cell(figure(cell.offline_seconds / 60)),
        )
    ] * ("offline" in board.about)  # fmt: skip


def _against(cell: SeriesResult, plain: SeriesResult) -> Cell:
    low, high = cell.difference
    interval = "" if isnan(low) else f" [{figure(low)}, {figure(high)}]"
    counts = f"{cell.wins}/{cell.ties}/{cell.losses}"
    return Cell(counts + interval, tone_of(cell.ratio), cell.is_clear)


def _integral(cell: SeriesResult, plain: SeriesResult) -> Cell:
    return Cell(figure(cell.integral), tone_of((cell.integral + 1e-3) / (plain.integral + 1e-3)))


def _seconds(cell: SeriesResult, plain: SeriesResult) -> Cell:
    learning = f" + {cell.learning_seconds:.2f}" if cell.learning_seconds else ""
    tone = tone_of((cell.seconds + 0.1) / (plain.seconds + 0.1))
    has_given_up = tone == "better" and tone_of(cell.ratio) == "worse"
    return Cell(figure(cell.seconds) + learning, "" if has_given_up else tone)


def _reach(reach: Reach, tests: int) -> str:
    if reach.reached == tests:
        return figure(reach.seconds)
    return f"{figure(reach.seconds)} ({reach.reached})" if reach.reached else "never"


def tone_of(ratio: float) -> str:
    return "worse" if ratio > _LEVEL else "better" if ratio < 1 / _LEVEL else ""


def terms_text(board: Leaderboard) -> str:
    about, terms = board.about, board.about["terms"]
    days, limits = terms["instances"], terms["limits"]
    threads = f"{limits['threads']} thread{'s' * (limits['threads'] > 1)}"
    before = f", after at most {days['warm_up']} instances to learn from" * bool(days["warm_up"])
    return (
        f"Each series has {days['test']} tests{before}. "
        f"A solve has {limits['time_limit']:g} s and {threads}. The solver is {about['solver']}, "
        f"and the processor is {' and '.join(about['processors'])}. The results follow version "
        f"{terms['protocol']} of the protocol, and come from the code at "
        f"{', '.join(about['commits'])}."
    )


def remarks(board: Leaderboard) -> list[str]:
    """What was not run, and what a reader must know of the references."""
    about, tests = board.about, board.about["terms"]["instances"]["test"]
    told = []
    if about["left_out"]:
        told.append(f"Left out for lack of their data: {', '.join(about['left_out'])}.")
    for standing in board.standings:
        for cause in dict.fromkeys(standing.not_run.values()):
            series = ", ".join(name for name, why in standing.not_run.items() if why == cause)
            told.append(f"{standing.method} was not run on {series}. {cause}")
    counts = about["references"]
    if lacking := [name for name, count in counts.items() if count["stored"] < tests]:
        told.append(
            f"Some tests of {', '.join(lacking)} have no stored reference, so their gaps are "
            "against the best answer of this run."
        )
    if unproved := [name for name, count in counts.items() if count["proved"] < tests]:
        told.append(f"References are best known, and not all proved, on {', '.join(unproved)}.")
    for answer in about["better"]:
        claim = (
            "{method} beat the reference of {instance} in {series}, with {objective:.10g} "
            "against {reference:.10g}"
        ).format(**answer)
        verdict = f"fails the check: {answer['fault']}" if answer["fault"] else "passes the check"
        alarm = " That reference is wrongly marked as proved." * bool(answer["refutes_proof"])
        told.append(f"{claim}. The answer {verdict}.{alarm * (not answer['fault'])}")
    return told
