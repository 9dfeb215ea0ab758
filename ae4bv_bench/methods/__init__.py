"""The ways to solve a new instance, one a file, behind the protocol in `base`."""

from ae4bv_bench.methods.ae4bv import Ae4bv
from ae4bv_bench.methods.ae4bv_local import Ae4bvLocal
from ae4bv_bench.methods.ae4bv_paper import Ae4bvPaper
from ae4bv_bench.methods.auto import Auto
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.fix_constant import FixConstant
from ae4bv_bench.methods.knn_fix import KnnFix
from ae4bv_bench.methods.knn_start import KnnStart
from ae4bv_bench.methods.peers import Balans, CpSat, LocalMipAlone, Miplearn
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.plain_tuned import PlainTuned
from ae4bv_bench.methods.predict_and_search import PredictAndSearch
from ae4bv_bench.methods.registry import register_method
from ae4bv_bench.methods.replay import Replay
from ae4bv_bench.methods.searches import (
    Ae4bvSearch,
    DecoderSearch,
    KnnSearch,
    Rens,
    TreeSearch,
    register_predictor,
)
from ae4bv_bench.methods.tree import TreePrediction
from ae4bv_bench.methods.trust_region import TrustRegion
from ae4bv_bench.predictors.graph import GraphAutoencoder

BUILT_IN: tuple[type[Method], ...] = (
    Plain, Ae4bvPaper, Ae4bv, Ae4bvLocal, FixConstant, KnnFix, KnnStart, Replay, TrustRegion,
    TreePrediction, Auto, Rens, KnnSearch, Ae4bvSearch, PlainTuned, Balans, CpSat, Miplearn,
    PredictAndSearch, TreeSearch, DecoderSearch, LocalMipAlone,
)  # fmt: skip

for _kind in BUILT_IN:
    register_method(_kind)
register_predictor(GraphAutoencoder)
