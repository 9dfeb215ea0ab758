"""What an experiment and a registered model are called on a given server."""

import os
import re

from ae4bv_bench.errors import InputError

SCHEMA_VARIABLE = "AE4BV_MODEL_SCHEMA"


def experiment_name(own: str, server: str | None) -> str:
    """MLflow's own variable wins. On Databricks, an experiment is a path in the workspace."""
    name = os.environ.get("MLFLOW_EXPERIMENT_NAME") or own
    is_databricks = (server or "").startswith("databricks")
    return f"/Shared/{name}" if is_databricks and not name.startswith("/") else name


def registered_name(own: str, registry: str | None) -> str:
    """Unity Catalog wants `catalog.schema.model`; Databricks allows few characters in a name."""
    if not (registry or "").startswith(("databricks", "uc:")):
        return re.sub("[/:]", "_", own)
    if re.fullmatch(r"[\w-]+\.[\w-]+\.[\w-]+", own):
        return own
    name = re.sub(r"[^\w-]", "_", own, flags=re.ASCII)
    if not (registry or "").startswith(("databricks-uc", "uc:")):
        return name
    if schema := os.environ.get(SCHEMA_VARIABLE):
        return f"{schema}.{name}"
    raise InputError(f"Unity Catalog needs {SCHEMA_VARIABLE}=catalog.schema to register {name}")
