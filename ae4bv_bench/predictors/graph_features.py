"""An instance as a graph of variables and rows, with features that owe nothing to its size."""

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.history.past import vote
from ae4bv_bench.predictors.question import Question

_TIGHT, _FAR = 1e-5, 1e4
_VOTERS = (1, 3, 10)
_PAST_FEATURES = len(_VOTERS) + 7


class Graph:
    """Each variable is scaled to a range of about 1, and each row to `<=` with entries up to 1."""

    def __init__(self, question: Question) -> None:
        self._question, mip, relaxation = question, question.mip, question.relaxation
        point = relaxation.point if relaxation else np.clip(0, mip.lower, mip.upper)
        self._base = np.where(np.abs(mip.lower) < _FAR, mip.lower, point)
        self._scale = _ranges(question, point - self._base)
        matrix = mip.matrix @ sparse.diags_array(self._scale)
        matrix.eliminate_zeros()
        largest = np.zeros(matrix.shape[0])
        np.maximum.at(largest, matrix.tocoo().row, np.abs(matrix.data))
        self._row_scale = np.where(mip.row_upper < np.inf, 1, -1) * np.where(largest, largest, 1)
        self.matrix = (sparse.diags_array(1 / self._row_scale) @ matrix).astype(np.float32)
        self.pattern = self.matrix.sign().multiply(self.matrix.sign())
        sides = (
            np.array([mip.row_lower, mip.row_upper]) - mip.matrix @ self._base
        ) / self._row_scale
        self._floors, self.sides = np.clip(np.sort(sides, axis=0), -_FAR, _FAR)
        sizes = abs(self.matrix)
        # The divisors that turn a product with `matrix`, and one with `pattern`, into a mean.
        self.row_sizes, self.column_sizes = (np.maximum(sizes.sum(axis), 1e-6) for axis in (1, 0))
        self.lengths, self.degrees = (np.maximum(self.pattern.sum(axis), 1) for axis in (1, 0))
        self._relaxed = self._scaled(point)
        self._columns, self._rows = self._constant_features()

    def features(self, incumbent: Floats | None) -> tuple[Floats, Floats]:
        """Those of the variables and those of the rows, one node a row."""
        mip, relaxation = self._question.mip, self._question.relaxation
        is_there, gap = incumbent is not None, 0.0
        own = 0 * self._relaxed if incumbent is None else self._scaled(incumbent)
        if incumbent is not None and relaxation:
            value, bound = mip.value(incumbent), relaxation.objective
            gap = np.arcsinh(100 * abs(value - bound) / max(abs(value), abs(bound), 1e-9)) / 3
        columns = _table(
            np.arcsinh(own), is_there * np.arcsinh(own - self._relaxed),
            is_there * (np.abs(own) < _TIGHT), is_there, gap,
        )  # fmt: skip
        rows = is_there * _table(*self._slacks(own), 1)
        past = self._past_features(incumbent)
        return np.hstack([self._columns, columns, past]), np.hstack([self._rows, rows])

    def _constant_features(self) -> tuple[Floats, Floats]:
        question, mip, relaxation = self._question, self._question.mip, self._question.relaxation
        costs, relaxed, has_lp = mip.sign * mip.objective * self._scale, self._relaxed, 1.0
        reduced, duals, ranks = 0 * costs, 0 * self.sides, 0 * costs
        # What a variable in use costs. The mean over all would depend on how many are on offer.
        used = np.abs(relaxed) * (costs != 0)
        unit = np.abs(costs) @ used / used.sum() if used.sum() > _TIGHT else _usual(costs)
        if relaxation:
            reduced = relaxation.reduced_costs * self._scale
            duals = mip.sign * relaxation.duals * self._row_scale
            ranks[mip.integer] = question.prices
        else:
            has_lp, unit = 0.0, _usual(costs)
        fraction = np.zeros_like(costs)
        fraction[mip.integer] = np.abs(question.relaxed - question.relaxed.round())
        each = costs / self.degrees
        columns = _table(
            mip.binary, mip.integer & ~mip.binary, ~mip.integer, self._scale == 0,
            np.arcsinh(costs / unit), np.arcsinh(10 * each / _usual(each)) / 3, costs == 0,
            _relative(self.degrees), 1 / self.degrees, self.matrix.sum(0) / self.column_sizes,
            has_lp, np.arcsinh(relaxed), np.arcsinh(20 * relaxed) / 3, np.abs(relaxed) < _TIGHT,
            2 * fraction, fraction > _TIGHT, ranks,
            np.arcsinh(reduced / unit), np.arcsinh(30 * reduced / unit) / 3,
        )  # fmt: skip
        rows = _table(
            self._floors == self.sides, self._floors > -_FAR, np.arcsinh(self.sides) / 2,
            np.arcsinh(self.sides / self.row_sizes) / 2, _relative(self.lengths), 1 / self.lengths,
            self.matrix.sum(1) / self.row_sizes, has_lp,
            *(has_lp * slack for slack in self._slacks(relaxed)),
            np.arcsinh(duals / unit), np.arcsinh(duals / _usual(duals)),
        )  # fmt: skip
        return columns, rows

    def _past_features(self, incumbent: Floats | None) -> Floats:
        question, integer = self._question, self._question.mip.integer
        table = np.zeros((len(integer), _PAST_FEATURES), np.float32)
        if (past := question.past) is None:
            return table
        relaxed, near = question.relaxed, past.nearest(question.integers(incumbent))
        voters = near[: _VOTERS[-1]]
        errors = vote(past.shares[voters] - past.relaxed[voters], 0 * relaxed)
        usual, is_known = question.once(_usual_values)
        guesses = [vote(past.shares[near[:count]], relaxed) for count in _VOTERS]
        guesses += [relaxed + errors, usual]
        base, scale = self._base[integer], np.maximum(self._scale[integer], 1)
        scaled = [np.arcsinh((guess - base) / scale) for guess in guesses]
        share, least = np.clip((usual - base) / scale, 0, 1), 1 / (len(near) + 1)
        table[integer] = is_known[:, None] * _table(
            *scaled, np.log(share + least) / 3, np.log(1 - share + least) / 3,
            np.sqrt(share * (1 - share)), np.log(least) / 3, 1,
        )  # fmt: skip
        return table

    def _scaled(self, point: Floats) -> Floats:
        scaled = (point - self._base) / np.where(self._scale, self._scale, np.inf)
        return np.clip(scaled, -_FAR, _FAR)

    def _slacks(self, scaled: Floats) -> tuple[Floats, Floats]:
        activity = self.matrix @ scaled
        slack = np.clip(np.minimum(self.sides - activity, activity - self._floors), 0, 10)
        return np.arcsinh(2 * slack) / 2, 1.0 * (slack < _TIGHT)


def _ranges(question: Question, steps: Floats) -> Floats:
    """A bound may be infinite or far off, so the LP's values also tell a variable's size."""
    mip = question.mip
    reach = 2 * np.maximum(np.abs(steps), _usual(steps[~mip.binary]))
    ranges = np.maximum(mip.upper - mip.lower, 0)
    return np.where(ranges < _FAR, ranges, np.minimum(ranges, np.maximum(reach, mip.integer)))


def _usual_values(question: Question) -> tuple[Floats, Floats]:
    """Each variable's mean in the past, and whether it has a past."""
    shares = question.past.shares if question.past else question.relaxed[None]
    return vote(shares, question.relaxed), 1.0 * (np.count_nonzero(~np.isnan(shares), axis=0) > 0)


def _usual(values: Floats) -> float:
    """The mean size of those that are not zero."""
    sizes = np.abs(values[np.abs(values) > 1e-9])
    return float(sizes.mean()) if len(sizes) else 1.0


def _relative(counts: Floats) -> Floats:
    relative: Floats = np.log(counts / _usual(counts))
    return relative


def _table(*columns: np.ndarray | float) -> Floats:
    return np.stack(np.broadcast_arrays(*columns), axis=1, dtype=np.float32)
