# The headline benchmark: the authors' 5% history and their first 100 test instances, on Gurobi.
# `ae4bv import-authors` makes the tables. docs/results.md has the full commands.
name: benchmark
family: batch
instances:
  history_table: data/batch-5pct/train.csv
  validation: 100
  test_table: data/batch-5pct/test.csv
  test: 100

networks:
  paper: {latent: 20}
  d3: {latent: 3}
  d6: {latent: 6}

limits: {time_limit: 45}
solvers: [gurobi]
typical_seconds: {gurobi: 35}
methods:
  - ae4bv
  - ae4bv-local
  - auto
  - knn-fix
  - replay
  # The slower ones run on the first instances only.
  - {name: plain, instances: 6}
  - {name: trust-region, instances: 20}
  - {name: fix-constant, instances: 6}
  - {name: ae4bv-search, time_limit: 2, instances: 6}
  # The ablation: cuts without a replayed start, and fixing without the decoder's rows.
  - {name: ae4bv, variant: no-start, options: {starts: 0}, instances: 20}
  - {name: ae4bv-local, variant: no-rows, options: {rows: false}, instances: 20}
  # Ten neighbours and no start, as MIPLearn fixes them.
  - {name: knn-fix, variant: miplearn, options: {starts: 0, neighbours: 10}, instances: 20}
