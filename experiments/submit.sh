#!/usr/bin/env bash
# Run an experiment as a Ray job: submit.sh DASHBOARD_URL EXPERIMENT WORKDIR [more `ae4bv run` flags]
#
# EXPERIMENT is a bundled name or a YAML file, whose folder is uploaded with the job. WORKDIR is an
# absolute path on the head node; submitting again resumes there, or from the experiment's `backup`.
# Every node needs ae4bv-bench, and this machine the cluster's token in RAY_AUTH_TOKEN or
# ~/.ray/auth_token.
set -euo pipefail
if (($# < 3)) || [[ $3 != /* ]]; then
  sed -n '2,7s/^# \{0,1\}//p' "$0" >&2
  exit 2
fi
dashboard=$1 experiment=$2 workdir=$3
shift 3

upload=()
if [[ -f $experiment ]]; then
  upload=(--working-dir "$(dirname "$experiment")")
  experiment=$(basename "$experiment")
fi
# Ray hands the command to a shell, so it travels as one quoted string.
command=$(printf '%q ' ae4bv run "$experiment" --workdir "$workdir" "$@")
PYTHONUNBUFFERED=1 exec ray job submit --address "$dashboard" "${upload[@]}" -- bash -c "$command"
