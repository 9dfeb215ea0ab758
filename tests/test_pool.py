"""The solver actors on a real cluster of two Ray nodes, with faults injected."""

import os
import pickle
import subprocess
import sys
from collections import defaultdict
from contextlib import closing
from importlib.metadata import requires
from pathlib import Path

import numpy as np
import pytest
import ray
import yaml
from experiment_support import OWN, write_experiment
from optuna.distributions import FloatDistribution
from packaging.requirements import Requirement
from support import ROOT, ae4bv, random_mip

from ae4bv_bench import InputError, __version__, load_experiment, write_mip
from ae4bv_bench._plumbing.plugins import load_plugin
from ae4bv_bench.bench.experiment.splits import drawn_instances
from ae4bv_bench.families.instances import FromFile
from ae4bv_bench.predictors.network_quality import hamming_loss_percent
from ae4bv_bench.predictors.network_settings import NetworkSettings
from ae4bv_bench.report.results import read_results
from ae4bv_bench.runtime.executor import Order
from ae4bv_bench.runtime.job_queue import JobQueue
from ae4bv_bench.runtime.loopback import add_node, free_port, loopback_cluster
from ae4bv_bench.runtime.pool import SolverPool
from ae4bv_bench.runtime.search_plan import SearchPlan
from ae4bv_bench.runtime.settings import PoolSettings, TrainingSettings
from ae4bv_bench.runtime.startup import ray_session
from ae4bv_bench.runtime.storage import check_storage
from ae4bv_bench.runtime.tasks import Job, SolveTask
from ae4bv_bench.runtime.train import train_on_ray
from ae4bv_bench.runtime.tune import run_search
from ae4bv_bench.solvers.base import Limits

own = load_plugin(OWN)
DASHBOARD_PORT = free_port()


@pytest.fixture(scope="module")
def cluster():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
        patch.setenv("RAY_health_check_period_ms", "500")  # A lost node is noticed sooner.
        with loopback_cluster(dashboard_port=DASHBOARD_PORT) as cluster:
            add_node(cluster)
            with ray_session(cluster.address):
                yield cluster


def jobs(count, methods):
    instances = drawn_instances((own.Sack(), "sack"), "train", count, 0.2, 0)
    return [
        Job([SolveTask(f"{i.name} {k}", i, method, Limits(2)) for k, method in enumerate(methods)])
        for i in instances
    ]


def solve_all(work, on_result=lambda count: None, **settings):
    records = {}
    with closing(SolverPool("highs", 1, PoolSettings(**settings))) as pool:
        for task, record in pool.run(work):
            assert task.key not in records
            records[task.key] = record
            on_result(len(records))
    return records


def attempts(log):
    return [line.split() for line in log.read_text().splitlines()]


def test_an_instances_methods_share_a_node_and_actors_are_reused(cluster, tmp_path):
    method = own.Faulty(str(tmp_path / "log"), meeting=2)
    records = solve_all(jobs(20, [method] * 3))
    nodes = defaultdict(set)
    for key, record in records.items():
        assert record["status"] == "optimal" and record["processor"]
        nodes[key.split()[0]].add(record["node"])
    assert len(records) == 60 and all(len(own) == 1 for own in nodes.values())
    assert (
        len(set.union(*nodes.values())) == len({pid for _, pid in attempts(tmp_path / "log")}) == 2
    )


def test_workers_have_the_priority_of_the_command_that_started_them(cluster):
    assert ray.get(ray.remote(lambda: os.nice(0)).remote()) == os.nice(0)


def test_seats_cap_the_actors_and_jobs_are_drawn_lazily(cluster, tmp_path):
    drawn = []
    work = (drawn.append(job) or job for job in jobs(12, [own.Faulty(str(tmp_path / "log"))]))
    ahead = []
    solve_all(work, lambda count: ahead.append(len(drawn) - count), seats={"highs": 1})
    assert len({pid for _, pid in attempts(tmp_path / "log")}) == 1
    assert len(ahead) == 12 and max(ahead) <= 2


def test_threads_that_no_one_node_has_are_refused_and_not_waited_for(cluster):
    with (
        closing(SolverPool("highs", 2, PoolSettings())) as pool,
        pytest.raises(InputError, match="1 CPUs on its largest node"),
    ):
        list(pool.run(jobs(1, [own.Faulty()])))


def test_a_trial_may_carry_more_data_than_tunes_closure_can(cluster):
    large, reports = np.random.default_rng(0).random(13_000_000), []

    def trial(config):
        yield {"score": float(large[-1]), "instances": 1}

    plan = SearchPlan({"x": FloatDistribution(0, 1)}, trial, 1, 1, 1, 1, 1, 0)
    run_search(plan, [], lambda config, report, error: reports.append(report))
    assert large.nbytes > 95 * 2**20 and reports[0]["score"] == large[-1]


def test_a_killed_actors_work_is_retried_on_its_node(cluster, tmp_path):
    records = solve_all(
        jobs(1, [own.Faulty(), own.Faulty(str(tmp_path / "log"), "crash", times=1)])
    )
    assert [record["status"] for record in records.values()] == ["optimal"] * 2
    assert len({record["node"] for record in records.values()}) == 1
    assert len(attempts(tmp_path / "log")) == 2


@pytest.mark.parametrize(("fault", "cause"), [("crash", "died"), ("hang", "hung")])
def test_a_broken_solve_costs_only_itself(cluster, tmp_path, fault, cause):
    broken = own.Faulty(str(tmp_path / "log"), fault, times=99)
    records = solve_all(jobs(1, [broken, own.Faulty()]), retries=1, grace_seconds=1)
    failed, solved = records.values()
    assert (failed["status"], failed["seconds"], solved["status"]) == ("failed", 2, "optimal")
    assert cause in failed["notes"][0]
    assert len(attempts(tmp_path / "log")) == 2


def test_the_pool_follows_nodes_that_come_and_go(cluster):
    seen, extra = set(), []

    def endless():
        for job in jobs(20_000, [own.Faulty()] * 2):
            yield job
            if len(seen) == 3 and not extra:
                return

    keys = []
    with closing(SolverPool("highs", 1, PoolSettings())) as pool:
        extra.append(None)
        for task, record in pool.run(endless()):
            assert record["status"] == "optimal"
            keys.append(task.key)
            seen.add(record["node"])
            if len(keys) == 1:
                extra[0] = add_node(cluster)
            if len(seen) == 3 and extra:
                cluster.remove_node(extra.pop(), allow_graceful=False)
    assert len(seen) == 3
    assert sorted(keys) == [
        task.key for job in jobs(len(keys) // 2, [None] * 2) for task in job.tasks
    ]


def test_two_workers_train_one_model_on_their_shards(cluster, tmp_path):
    """Each worker's shard holds one of the two vectors, so neither could learn both alone."""
    vectors = np.tile(np.array([[1, 1, 0, 0], [0, 0, 1, 1]], bool), (8, 1))
    settings = NetworkSettings(latent=1, widths=(4,), epochs=60, learning_rate=0.05)
    trained = train_on_ray(
        {"n": Order(vectors, settings)}, 0, TrainingSettings(workers=2), str(tmp_path)
    )
    assert hamming_loss_percent(trained["n"], vectors) == 0
    assert list(tmp_path.glob("train-*/checkpoint*/n.npz"))


def test_storage_that_a_node_cannot_reach_is_refused(cluster, tmp_path, monkeypatch):
    check_storage(str(tmp_path))
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="not every Ray node can reach it"):
        check_storage("/proc/self/cwd/checkpoints")  # Another folder in every process.
    with pytest.raises(InputError, match="cannot be written"):
        check_storage("nowhere://bucket")


def test_an_address_and_a_submitted_job_give_the_same_results(cluster, tmp_path):
    (tmp_path / "upload").mkdir()
    experiment = write_experiment(tmp_path / "upload")
    # In a new process, as Ray reads the cluster's loopback switch only when it is imported.
    where = ("--address", cluster.address, "--workdir", tmp_path / "direct")
    ae4bv("run", experiment, *where, env=dict(os.environ))
    submit = [ROOT / "experiments/submit.sh", f"http://127.0.0.1:{DASHBOARD_PORT}", experiment]
    stranger = os.environ | {"RAY_AUTH_TOKEN": "wrong"}
    assert subprocess.run([*submit, tmp_path / "no"], env=stranger, capture_output=True).returncode
    assert not (tmp_path / "no").exists()
    subprocess.run([*submit, tmp_path / "my job", "--set", "name=a $b;c"], check=True, timeout=300)
    direct, job = (
        read_results(tmp_path / name / "results.parquet") for name in ("direct", "my job")
    )
    assert len(job.solves) == 8 and job.findings["name"] == "a $b;c"
    assert job.solves.objective.tolist() == direct.solves.objective.tolist()
    nodes = {node["NodeID"][:12] for node in ray.nodes()}
    assert {name.partition("/")[2] for name in [*job.solves.node, *direct.solves.node]} <= nodes


def test_a_file_travels_with_its_task(tmp_path):
    write_mip(random_mip(0), tmp_path / "m.mps")
    sent = pickle.dumps(FromFile(tmp_path / "m.mps"))
    (tmp_path / "m.mps").unlink()
    assert pickle.loads(sent).load().column_names == random_mip(0).column_names


def test_a_resumed_job_prefers_its_machine():
    queue = JobQueue([Job(["task"], "alpha/old")])
    assert queue.take("beta/1", {"alpha/new", "beta/1"}) is None
    assert queue.take("beta/1", {"beta/1"}).tasks == ["task"]


def test_the_kuberay_example_fits_the_product():
    spec = yaml.safe_load((ROOT / "experiments/kuberay/rayjob.yaml").read_text())["spec"]
    _, _, name, _, _, _, change = spec["entrypoint"].split()
    assert load_experiment(name, dict([change.split("=")])).cluster.max_workers == 128
    recipe, cluster = (ROOT / "experiments/kuberay/Dockerfile").read_text(), spec["rayClusterSpec"]
    image = cluster["headGroupSpec"]["template"]["spec"]["containers"][0]["image"]
    assert image == f"ae4bv-bench:{__version__}" and image in recipe
    assert f"RAY_VERSION={cluster['rayVersion']}\n" in recipe
    wanted = next(own for own in map(Requirement, requires("ae4bv-bench")) if own.name == "ray")
    assert cluster["rayVersion"] in wanted.specifier
