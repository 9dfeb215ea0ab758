"""`make cluster-test`: run the experiment `cluster` on a real cluster, and under each fault."""

import json
import shutil
import sqlite3
import subprocess
import sys
from collections import Counter
from contextlib import closing, suppress
from pathlib import Path
from time import monotonic, sleep

from hosts import ROOT, wait_for
from site_under_test import DASHBOARD, MLFLOW, own_site

LOGS = ROOT / "build/cluster-test"
FAULTS = ("none", "worker-killed", "worker-late", "link-cut", "mlflow-restarted", "driver-killed")
RUNS = {"experiment": 1, "data": 1, "network": 1, "trial": 6, "model": 1, "cuts": 1, "timing": 3}
COLLECTED, TIMED = 2012, 60


class Attempt:
    """One experiment, submitted from outside, with what can befall it."""

    def __init__(self, site, faults):
        self.site, self.name, self.submissions = site, "-".join(faults), 0
        self.workdir, self.backup = f"/tmp/{self.name}", f"s3://ae4bv/runs/{self.name}"
        if "worker-late" in faults:
            site.power_off("worker2")
        for name in {"worker1", "worker2"} - site.hosts.keys():
            if name == "worker1" or "worker-late" not in faults:
                site.start_worker(name)
        self.submit()
        for fault in faults:
            getattr(self, fault.replace("-", "_"))()
        assert self.job.wait(1800) == 0, f"the job failed; see {LOGS}/{self.name}.log"

    def submit(self):
        self.submissions += 1
        settings = ["--set", f"name={self.name}", "--set", f"backup={self.backup}"]
        command = [ROOT / "experiments/submit.sh", DASHBOARD, "cluster", self.workdir, *settings]
        with (LOGS / f"{self.name}.log").open("a") as log:
            self.job = subprocess.Popen(command, stdout=log, stderr=log)

    def stored(self):
        # SQLite would resolve the path on this side, and so miss the head's file.
        store = Path(f"{self.site.hosts['head'].files}{self.workdir}/store.db")
        with suppress(OSError, sqlite3.Error), closing(sqlite3.connect(":memory:")) as db:
            db.deserialize(store.read_bytes() or b"\0")
            return db.execute("SELECT count(*) FROM records WHERE kind = 'solve'").fetchone()[0]
        return 0

    def await_progress(self, what, condition):
        wait_for(what, lambda: self.job.poll() is not None or condition(), 1200)
        assert self.job.poll() is None, f"the job ended before {what}; see {LOGS}/{self.name}.log"

    def after_more_solves(self):
        count = max(self.stored() for _ in range(3)) + 200  # A read can meet a write.
        self.await_progress(f"{count} solves", lambda: self.stored() >= count)
        assert self.stored() < COLLECTED, "the fault would come too late to test anything"

    def none(self):
        pass

    def worker_killed(self):
        self.after_more_solves()
        self.site.power_off("worker2")
        self.after_more_solves()
        self.site.start_worker("worker2")

    def worker_late(self):
        self.after_more_solves()
        self.site.start_worker("worker2")

    def link_cut(self):
        self.after_more_solves()
        self.site.hosts["worker2"].set_link("down")
        sleep(60)
        self.site.hosts["worker2"].set_link("up")

    def mlflow_restarted(self):
        self.await_progress("the first runs in MLflow", lambda: len(self.runs()) > 1)
        self.site.kill_mlflow()
        self.site.start_mlflow()

    def driver_killed(self):
        self.after_more_solves()
        self.after_more_solves()
        self.site.power_off("head")
        self.job.kill()
        self.site.start_head()
        for name in ("worker1", "worker2"):
            self.site.start_worker(name)
        self.submit()

    def runs(self):
        from mlflow import MlflowClient

        found = (client := MlflowClient()).get_experiment_by_name(self.name)
        return client.search_runs([found.experiment_id]) if found else []


def checked(attempt):
    """Looks only at the object store and at MLflow, as a user outside the cluster would."""
    import mlflow
    import pandas as pd

    from ae4bv_bench.runtime.backup import backed_up
    from ae4bv_bench.runtime.workdir import Workdir

    workdir = Workdir(attempt.name)
    with workdir.locked() as store, backed_up(workdir, attempt.backup):
        solves = list(store.all("solve").values())
    past = [own for own in solves if own["instance"].startswith("train")]
    assert len(past) == len({own["instance"] for own in past}) == 2000, len(past)
    assert all(own["status"] == "optimal" for own in past)
    hosts = Counter(own["node"].partition("/")[0] for own in past)
    assert hosts.keys() == {"worker1", "worker2"}, hosts
    timed = pd.read_parquet(f"{attempt.backup}/results.parquet")
    assert len(timed) == len(timed.drop_duplicates(["instance", "method"])) == TIMED
    assert timed.objective.notna().all()
    runs = attempt.runs()
    assert Counter(run.data.tags["kind"] for run in runs) == RUNS, [r.info.run_name for r in runs]
    assert {run.info.status for run in runs} == {"FINISHED"}
    timings = (run for run in runs if run.data.tags["kind"] == "timing")
    assert sum(run.data.metrics["instances"] for run in timings) == TIMED
    assert len(mlflow.search_model_versions(filter_string=f"name = '{attempt.name}'")) == 1
    model = mlflow.pyfunc.load_model(f"models:/{attempt.name}/1")
    assert model.predict(["today/test-00000.mps"]).objective.notna().all()
    counts = {"history": dict(sorted(hosts.items())), "timed": len(timed), "runs": len(runs)}
    return counts | {"submissions": attempt.submissions}


def photograph(attempt):
    from playwright.sync_api import sync_playwright

    run = next(run.info for run in attempt.runs() if run.data.tags["kind"] == "model")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for name, path, text in [
            ("runs", "runs", attempt.name),
            ("model", f"runs/{run.run_id}/artifacts", "model.ae4bv"),
        ]:
            page.goto(f"{MLFLOW}/#/experiments/{run.experiment_id}/{path}")
            page.get_by_text(text, exact=True).last.wait_for()
            page.wait_for_timeout(3000)  # The page polls, so its network is never idle.
            page.screenshot(path=LOGS / f"{name}.png")


def main(plans):
    """A plan is a fault, or several joined by `+`."""
    if unknown := {fault for plan in plans for fault in plan.split("+")} - set(FAULTS):
        sys.exit(f"unknown fault {unknown.pop()}; choose from {', '.join(FAULTS)}")
    with own_site(LOGS) as site:
        generate = "ae4bv generate unit-commitment --set generators=4 --set hours=8 --split test"
        subprocess.run([*generate.split(), "--out", "today"], check=True, capture_output=True)
        for plan in plans:
            began = monotonic()
            attempt = Attempt(site, plan.split("+"))
            found = {"seconds": round(monotonic() - began)} | checked(attempt)
            print(f"{plan}: {json.dumps(found)}", flush=True)
        if shutil.which("chromium"):
            photograph(attempt)


if __name__ == "__main__":
    main(sys.argv[1:] or FAULTS)
