"""MIPLearn's warm starts from memorised answers, on Gurobi. Runs in the peer's environment."""

import shutil
from pathlib import Path
from time import perf_counter
from typing import Any

import gurobipy as gp
import numpy as np
from miplearn.components.primal.actions import SetWarmStart
from miplearn.components.primal.mem import (
    MemorizingPrimalComponent,
    MergeTopSolutions,
    SelectTopSolutions,
    SolutionConstructor,
)
from miplearn.extractors.fields import H5FieldsExtractor
from miplearn.h5 import H5File
from miplearn.solvers.gurobi import GurobiModel
from miplearn.solvers.learning import LearningSolver
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from ae4bv_bench.peers.exchange import PROBLEM, Exchange

# Whatever may vary from day to day.
_FIELDS = [
    "static_var_obj_coeffs", "static_var_lower_bounds", "static_var_upper_bounds",
    "static_constr_rhs", "static_constr_lhs_data",
]  # fmt: skip
_NEIGHBOURS, _WHOLE_STARTS = 25, 3
_PAST = Path("past")


class _BothStarts(SolutionConstructor):
    """The two kinds in MIPLearn's guide: what the neighbours agree on, and the nearest answers."""

    def construct(self, chances: Any, solutions: Any) -> Any:
        kinds = (MergeTopSolutions(_NEIGHBOURS, [0.0, 1.0]), SelectTopSolutions(_WHOLE_STARTS))
        return np.vstack([kind.construct(chances, solutions) for kind in kinds])


class _Timed(GurobiModel):
    def __init__(self, inner: Any, exchange: Exchange) -> None:
        super().__init__(inner)
        self._exchange = exchange

    def optimize(self) -> None:
        columns = self.inner.getVars()
        names = [column.VarName for column in columns]

        def found(model: Any, where: int) -> None:
            if where == gp.GRB.Callback.MIPSOL:
                self._exchange.answer(zip(names, model.cbGetSolution(columns), strict=True))

        self.inner.Params.TimeLimit = self._exchange.remaining
        self.inner.optimize(found)
        self._exchange.stop_clock()

    def extract_after_mip(self, h5: Any) -> None:
        if self.inner.SolCount:
            # MIPLearn would truncate a binary of 0.999999 to 0.
            h5.put_array("mip_var_values", np.round(self.inner.getAttr("X"), 4))


def _read(exchange: Exchange) -> _Timed:
    inner = gp.read(PROBLEM)
    for column in inner.getVars():  # MIPLearn learns only those that are declared binary.
        if column.VType == "I" and column.LB >= 0 and column.UB <= 1:
            column.VType = "B"
    inner.Params.Threads, inner.Params.Seed = exchange.threads, exchange.seed
    inner.Params.MIPGap, inner.Params.TimeLimit = exchange.gap, 0
    inner.optimize()  # A size-limited licence refuses only here.
    inner.reset()
    return _Timed(inner, exchange)


def _trained(model: _Timed) -> LearningSolver:
    """On the past days that have today's shape, as MIPLearn needs."""

    def shape(path: Path) -> list[Any]:
        with H5File(str(path), "r") as h5:
            return [h5.get_array("static_var_types").tolist()] + [
                len(h5.get_array(field)) for field in _FIELDS
            ]

    with H5File("today.h5", "w") as h5:
        model.extract_after_load(h5)
    today = shape(Path("today.h5"))
    alike = (path for path in sorted(_PAST.glob("*.h5")) if shape(path) == today)
    files = [str(path.with_suffix("")) for path in alike]  # MIPLearn adds the ending.
    if not files or not model.inner.NumBinVars:
        return LearningSolver([], skip_lp=True)
    classifier = make_pipeline(
        FunctionTransformer(lambda features: np.clip(features.astype(float), -1e9, 1e9)),
        StandardScaler(),
        KNeighborsClassifier(min(_NEIGHBOURS, len(files)), weights="distance"),
    )
    extractor = H5FieldsExtractor(instance_fields=_FIELDS)
    starts = MemorizingPrimalComponent(classifier, extractor, _BothStarts(), SetWarmStart())
    solver = LearningSolver([starts], skip_lp=True)
    solver.fit(files)
    return solver


def _remember(model: _Timed, memory: Path) -> None:
    with H5File("today.h5", "r+") as h5:
        model.extract_after_mip(h5)
    Path("today.h5").replace(_PAST / f"{len(list(_PAST.iterdir())):06d}.h5")
    shutil.move(shutil.make_archive("memory", "zip", _PAST), memory)


def main() -> None:
    exchange = Exchange()
    try:
        model = _read(exchange)
    except gp.GurobiError as error:
        is_too_large = error.errno == gp.GRB.Error.SIZE_LIMIT_EXCEEDED
        exchange.refuse("it is too large for Gurobi's licence." if is_too_large else str(error))
        return
    began = perf_counter()
    _PAST.mkdir()
    if exchange.memory and exchange.memory.exists():
        shutil.unpack_archive(exchange.memory, _PAST, "zip")
    solver = _trained(model)
    exchange.learned(perf_counter() - began)
    exchange.start_clock()
    solver.optimize(model)
    if exchange.memory and model.inner.SolCount:
        _remember(model, exchange.memory)


if __name__ == "__main__":
    main()
