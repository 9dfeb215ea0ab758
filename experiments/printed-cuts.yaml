# Why do the printed cuts gain nothing here? This comes nearer to the authors' set-up: a row for
# each pair of tasks, two threads, and their script's variant. It is too large for the bundled
# Gurobi and COPT licences.
name: printed-cuts
family: {kind: batch, compact: false}
instances:
  history_table: data/batch-5pct/train.csv
  test_table: data/batch-5pct/test.csv
  test: 4
networks:
  paper: {latent: 20}
limits: {time_limit: 600, threads: 2}
solvers: [{name: scip, gap: 0.02}, highs]
methods:
  - plain
  - ae4bv-paper
  - {name: ae4bv-paper, variant: script, options: {variant: script}}
  - fix-constant
