"""Run `ae4bv` in a fork of a process that has imported the large libraries, but none of our code.

Those imports take longer than most commands do.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

LIBRARIES = [
    "scipy.optimize", "pandas", "pyarrow.parquet", "pydantic", "mlflow", "optuna", "ray",
    "mlflow.store.tracking.sqlalchemy_store", "torch", "torch._dynamo",
]  # fmt: skip
CAN_RUN_WARM = sys.platform == "linux"


def run_warm(arguments, seconds, cwd=None):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([*LIBRARIES, __name__])
    with tempfile.TemporaryDirectory() as folder:
        outputs = [Path(folder, name) for name in ("stdout", "stderr")]
        given = (arguments, Path(cwd or ".").absolute(), dict(os.environ), outputs)
        process = context.Process(target=_as_command, args=given)
        process.start()
        try:
            process.join(seconds)
            if process.is_alive():
                raise subprocess.TimeoutExpired(arguments, seconds)
        finally:
            process.kill()
            process.join()
        texts = [path.read_text() for path in outputs]
    return subprocess.CompletedProcess(arguments, process.exitcode, *texts)


def _as_command(arguments, cwd, environment, outputs):
    for descriptor, path in enumerate(outputs, 1):
        with path.open("ab") as file:
            os.dup2(file.fileno(), descriptor)
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(cwd)
    sys.path[:] = [str(cwd), *(entry for entry in sys.path if entry != str(Path(__file__).parent))]
    sys.argv[1:] = arguments
    runpy.run_module("ae4bv_bench", run_name="__main__", alter_sys=True)
