# The paper's 5% row on the authors' data, with the network that their training script makes and
# three readings of the cuts. The compact model fits the bundled Gurobi and COPT licences.
name: paper-5pct
family: batch
instances:
  history_table: data/batch-5pct/train.csv
  test_table: data/batch-5pct/test.csv
  test: 10
networks:
  paper: &script
    {latent: 20, rectified: true, dropout: 0, epochs: 1000, batch_size: 4, learning_rate: 0.0002,
     one_cycle: false}
  d10: {<<: *script, latent: 10}  # The paper's Table 1 has ten added columns.
limits: {time_limit: 120}
solvers:
  - gurobi
  - {name: copt, instances: 4, methods: [plain, ae4bv-paper/script-d10, fix-constant]}
typical_seconds: {gurobi: 45, copt: 60}
methods:
  - plain
  - {name: ae4bv-paper, instances: 2}
  - {name: ae4bv-paper, variant: nonnegative, options: {variant: nonnegative}, instances: 2}
  - {name: ae4bv-paper, variant: script, options: {variant: script}, instances: 4}
  - {name: ae4bv-paper, variant: script-d10, options: {variant: script, network: d10}}
  - fix-constant
