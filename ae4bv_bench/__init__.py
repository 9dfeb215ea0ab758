"""Learn from past answers of a MIP to solve the next one sooner, and measure the gain and the loss.

Names load on first use, so that solving never pays for importing torch, Ray or MLflow.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from ae4bv_bench.api import solve as solve
    from ae4bv_bench.api import tighten as tighten
    from ae4bv_bench.cluster.crew import ray_workers as ray_workers
    from ae4bv_bench.errors import Ae4bvError as Ae4bvError
    from ae4bv_bench.errors import InputError as InputError
    from ae4bv_bench.errors import InputWarning as InputWarning
    from ae4bv_bench.experiment.loading import load_experiment as load_experiment
    from ae4bv_bench.interrupts import Interrupted as Interrupted
    from ae4bv_bench.learning.model import Model as Model
    from ae4bv_bench.learning.model_file import load_model as load_model
    from ae4bv_bench.learning.model_file import save_model as save_model
    from ae4bv_bench.learning.question import Question as Question
    from ae4bv_bench.learning.training_set import Example as Example
    from ae4bv_bench.live import add_cuts as add_cuts
    from ae4bv_bench.methods.answer import Answer as Answer
    from ae4bv_bench.methods.base import Method as Method
    from ae4bv_bench.methods.base import Tightening as Tightening
    from ae4bv_bench.methods.guided import register_predictor as register_predictor
    from ae4bv_bench.methods.registry import register_method as register_method
    from ae4bv_bench.mip.builder import MipBuilder as MipBuilder
    from ae4bv_bench.mip.files import read_mip as read_mip
    from ae4bv_bench.mip.files import write_mip as write_mip
    from ae4bv_bench.mip.problem import Mip as Mip
    from ae4bv_bench.mip.restriction import Cuts as Cuts
    from ae4bv_bench.mip.restriction import Restriction as Restriction
    from ae4bv_bench.neighbourhoods.base import Neighbourhood as Neighbourhood
    from ae4bv_bench.neighbourhoods.base import register_neighbourhood as register_neighbourhood
    from ae4bv_bench.neighbourhoods.snapshot import Snapshot as Snapshot
    from ae4bv_bench.neighbourhoods.sub_mip import SubMip as SubMip
    from ae4bv_bench.online import Series as Series
    from ae4bv_bench.pipeline.fit import fit as fit
    from ae4bv_bench.pipeline.improving import improve as improve
    from ae4bv_bench.pipeline.run import run_experiment as run_experiment
    from ae4bv_bench.predictors.base import Predictor as Predictor
    from ae4bv_bench.predictors.training import Training as Training
    from ae4bv_bench.suite.running import run_suite as run_suite
    from ae4bv_bench.suite.settings import load_suite as load_suite
    from ae4bv_bench.tracking.mlflow_client import load_registered as load_registered

_EXPORTS = {
    "api": ["solve", "tighten"],
    "errors": ["Ae4bvError", "InputError", "InputWarning"],
    "interrupts": ["Interrupted"],
    "learning.model": ["Model"],
    "learning.model_file": ["load_model", "save_model"],
    "live": ["add_cuts"],
    "methods.answer": ["Answer"],
    "methods.base": ["Method", "Tightening"],
    "methods.registry": ["register_method"],
    "mip.builder": ["MipBuilder"],
    "mip.files": ["read_mip", "write_mip"],
    "mip.problem": ["Mip"],
    "mip.restriction": ["Cuts", "Restriction"],
    "neighbourhoods.base": ["Neighbourhood", "register_neighbourhood"],
    "neighbourhoods.snapshot": ["Snapshot"],
    "neighbourhoods.sub_mip": ["SubMip"],
    "predictors.base": ["Predictor"],
    "predictors.training": ["Training"],
    "methods.guided": ["register_predictor"],
    "learning.question": ["Question"],
    "learning.training_set": ["Example"],
    "cluster.crew": ["ray_workers"],
    "pipeline.improving": ["improve"],
    "online": ["Series"],
    "pipeline.fit": ["fit"],
    "experiment.loading": ["load_experiment"],
    "pipeline.run": ["run_experiment"],
    "suite.running": ["run_suite"],
    "suite.settings": ["load_suite"],
    "tracking.mlflow_client": ["load_registered"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    from ae4bv_bench.missing import needing_full_install

    with needing_full_install():
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(_HOMES)
