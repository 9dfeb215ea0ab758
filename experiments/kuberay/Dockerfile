# The image of rayjob.yaml. In the repository's root:
#   docker build -f experiments/kuberay/Dockerfile -t ae4bv-bench:0.2.0 .
FROM python:3.11-slim

# Ray's version must be the manifest's `rayVersion`.
ARG RAY_VERSION=2.61.0
# KubeRay's probes call wget.
RUN apt-get update && apt-get install -y --no-install-recommends wget && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml README.md constraints.txt /source/
COPY ae4bv_bench /source/ae4bv_bench
COPY experiments /source/experiments
COPY suites /source/suites
COPY dashboards /source/dashboards
RUN pip install --no-cache-dir --constraint /source/constraints.txt \
      "/source[copt,localmip,ortools]" "ray==${RAY_VERSION}" \
    && rm -r /source

RUN useradd --create-home --uid 1000 ray
USER ray
WORKDIR /home/ray
# With this file, a head does not ask cloud metadata services where it runs.
RUN echo '{}' > ray_bootstrap_config.yaml
ENV RAY_USAGE_STATS_ENABLED=0 RAY_worker_niceness=0
# As a pod's work directory dies with it, a job waits some minutes for MLflow's server.
ENV MLFLOW_HTTP_REQUEST_MAX_RETRIES=7
