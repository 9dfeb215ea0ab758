# The printed cuts and those of the authors' script, on the authors' own 3,431-row model. It is too
# large for the bundled Gurobi and COPT licences.
name: printed-cuts
family: {kind: batch, verbatim: true}
instances:
  history_table: data/batch-5pct/train.csv
  test_table: data/batch-5pct/test.csv
  test: 6
networks:
  paper: &script
    {latent: 20, rectified: true, dropout: 0, epochs: 1000, batch_size: 4, learning_rate: 0.0002,
     one_cycle: false}
  d10: {<<: *script, latent: 10}  # The paper's Table 1 has ten added columns.
limits: {time_limit: 120}
solvers: [{name: scip, gap: 0.02}]
typical_seconds: {scip: 70}
methods:
  - plain
  - {name: ae4bv-paper, instances: 2}
  - {name: ae4bv-paper, variant: script, options: {variant: script}}
  - {name: ae4bv-paper, variant: script-d10, options: {variant: script, network: d10}}
  - fix-constant
