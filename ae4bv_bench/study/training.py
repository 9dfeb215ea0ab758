"""The stage `train`: every network that the experiment names, on Ray Train."""

from dataclasses import dataclass

from ae4bv_bench.atomic import write_atomically
from ae4bv_bench.digest import digest
from ae4bv_bench.learning.network_file import network_bytes
from ae4bv_bench.learning.network_settings import NetworkSettings
from ae4bv_bench.methods.base import PAPER
from ae4bv_bench.study.collecting import Collected
from ae4bv_bench.study.experiment import Experiment
from ae4bv_bench.study.progress import progress
from ae4bv_bench.study.scenario import Scenario


@dataclass(frozen=True)
class Trained:
    """A stored network. Those not `in_model` exist only to be measured."""

    name: str
    key: str
    settings: NetworkSettings
    history_size: int
    in_model: bool


def planned_networks(experiment: Experiment, history_key: str, size: int) -> list[Trained]:
    def plan(name: str, settings: NetworkSettings, rows: int, in_model: bool) -> Trained:
        how = (settings.model_dump(), experiment.seed, experiment.training.workers)
        return Trained(name, digest(history_key, rows, how), settings, rows, in_model)

    plans = [plan(name, settings, size, True) for name, settings in experiment.networks.items()]
    for rows in experiment.quality.history_sizes:
        for skip in experiment.quality.skip:
            settings = experiment.networks[PAPER].model_copy(update={"skip": skip})
            extra = plan(PAPER, settings, min(rows, size), False)
            if all(extra.key != other.key for other in plans):
                plans.append(extra)
    return plans


def train(scenario: Scenario, collected: Collected) -> list[Trained]:
    experiment, workdir = scenario.experiment, scenario.workdir
    plans = planned_networks(experiment, collected.key, len(collected.train))
    orders = {
        plan.key: (collected.history.vectors[: plan.history_size], plan.settings)
        for plan in plans
        if not workdir.network(plan.key).exists()
    }
    if orders:
        from ae4bv_bench.cluster.train import train_on_ray

        scenario.solving.connect()
        scenario.solving.release_cores()
        stage = f"train {scenario.label} (one Ray Train job)"
        with progress(stage, 1, store=scenario.solving.store) as advance:
            networks = train_on_ray(orders, experiment.seed, experiment.training, scenario.storage)
            for key, network in networks.items():
                write_atomically(workdir.network(key), network_bytes(network))
            advance()
    return plans
