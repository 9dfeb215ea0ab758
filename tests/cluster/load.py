"""`make cluster-load`: how busy the workers are, and what a result costs the driver."""

import json
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from time import monotonic, sleep

import psutil
from hosts import ROOT, wait_for
from site_under_test import DASHBOARD, MLFLOW, own_site

LOGS = ROOT / "build/cluster-load"
WORKERS = ("worker1", "worker2")
KINDS = {
    # The solver uses its whole second on each of these.
    "slow": {"family": {"kind": "job-shop"}, "methods": ["plain"]},
    "quick": {
        "family": {"kind": "set-cover", "rows": 4, "columns": 6, "density": 0.5},
        "methods": ["plain", "replay"],
    },
}


def submitted(name):
    kind, count = name.split("-")
    settings = KINDS[kind] | {
        "name": name,
        "instances": {"train": 4, "test": int(count) // len(KINDS[kind]["methods"])},
        "collect": {"solver": "highs", "time_limit": 1},
        "limits": {"time_limit": 1},
        "solvers": ["highs"],
        "networks": {},
        "backup": f"s3://ae4bv/runs/{name}",
    }
    Path(name).mkdir()
    (path := Path(name, "load.yaml")).write_text(json.dumps(settings))
    command = [ROOT / "experiments/submit.sh", DASHBOARD, path, f"/tmp/{name}"]
    with (LOGS / f"{name}.log").open("w") as log:
        return subprocess.Popen(command, stdout=log, stderr=log)


def drivers():
    return [own for own in psutil.process_iter(["name"]) if own.info["name"] == "ae4bv"]


def watched(name):
    """The clock and the driver's CPU time as the timing begins and ends, and its peak memory."""
    job, marks, peak, count = submitted(name), [], 0, name.split("-")[1]
    wait_for("the driver", drivers, 120)
    (driver,) = drivers()
    awaited = [rf"benchmark .*: {done}/{count}" for done in (0, count)]
    with suppress(psutil.NoSuchProcess, FileNotFoundError):
        while job.poll() is None:
            # The job's own log comes up to a second late.
            if awaited and re.search(awaited[0], Path(f"/proc/{driver.pid}/fd/2").read_text()):
                del awaited[0]
                marks.append((monotonic(), sum(driver.cpu_times()[:2])))
            peak = max(peak, driver.memory_info().rss)
            sleep(0.1)
    assert job.wait() == 0, f"the job failed; see {LOGS}/{name}.log"
    (began, before), (ended, after) = marks
    return ended - began, after - before, peak / 2**20, monotonic() - ended


def opening_seconds(name):
    """Until each page shows its figures."""
    import mlflow
    from playwright.sync_api import sync_playwright
    from pyarrow import fs

    fs.copy_files(f"s3://ae4bv/runs/{name}/report.html", str(report := LOGS / f"{name}.html"))
    runs = mlflow.search_runs(experiment_names=[name], filter_string="tags.kind = 'timing'")
    assert runs["metrics.instances"].sum() == int(name.split("-")[1])
    home = f"{MLFLOW}/#/experiments/{runs.experiment_id[0]}/runs"
    pages = {
        "report": (report.as_uri(), ".js-plotly-plot .main-svg"),
        "runs": (home, f"text='{name}'"),
        "run": (f"{home}/{runs.run_id[0]}", "text=mean_seconds"),
        "instances": (f"{home}/{runs.run_id[0]}/artifacts/instances.csv", "text=test-00000"),
    }
    seconds = {}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for title, (address, shown) in pages.items():
            page, began = browser.new_page(), monotonic()
            page.goto(address)
            page.locator(shown).last.wait_for()
            seconds[title] = round(monotonic() - began, 1)
            page.screenshot(path=LOGS / f"{name}-{title}.png")
            page.close()
    return seconds


def measured(name):
    import pandas as pd

    seconds, cpu_seconds, megabytes, publishing = watched(name)
    solves = pd.read_parquet(f"s3://ae4bv/runs/{name}/results.parquet")
    count, in_solver = len(solves), (solves.seconds - solves.overhead_seconds).sum()
    assert count == len(solves.drop_duplicates(["instance", "method"])) == int(name.split("-")[1])
    return {
        "workers' time in the solver (%)": round(100 * in_solver / len(WORKERS) / seconds, 1),
        "results a second": round(count / seconds, 1),
        "driver's CPU a result (ms)": round(1000 * cpu_seconds / count, 2),
        "driver's peak memory (MB)": round(megabytes),
        "report and MLflow written in (s)": round(publishing, 1),
    }


def main(names):
    """A name is a kind of instance, and how many results it is to give."""
    if not all(re.fullmatch(rf"({'|'.join(KINDS)})-\d+", name) for name in names):
        sys.exit(f"a run is named like quick-1000; the kinds are {', '.join(KINDS)}")
    if not shutil.which("chromium"):
        sys.exit("This needs chromium on the PATH.")
    with own_site(LOGS) as site:
        for worker in WORKERS:
            site.start_worker(worker)
        for name in names:
            print(f"{name}: {json.dumps(measured(name))}", flush=True)
            print(f"{name}: pages open in (s) {json.dumps(opening_seconds(name))}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or ["slow-200", "quick-10000", "quick-100000"])
