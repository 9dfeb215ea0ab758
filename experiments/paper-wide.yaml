# The paper's 10% and 20% rows on the full plant, cut to fit two cores: one core and two hours for
# each history, whose answers stay unproved. Run the two levels side by side.
name: paper-wide
family: {kind: batch, vary: times-and-prices}
perturbations: [0.1, 0.2]
instances: {train: 1000, validation: 100, test: 10}
collect: {solver: gurobi, seconds: 7200}
cluster: {max_workers: 1}

networks:
  paper: {latent: 20}
  d10:  # The authors' training script, with the ten added columns of the paper's Table 1.
    {latent: 10, rectified: true, dropout: 0, epochs: 1000, batch_size: 4, learning_rate: 0.0002,
     one_cycle: false}
  tight: {latent: 4}
quality: {history_sizes: [200, 500, 1000], skip: [true, false]}
selection: {gap_budget_percent: 0.1, seconds: 360}

limits: {time_limit: 120}
solvers: [gurobi]
typical_seconds: {gurobi: 90}
methods:
  - plain
  - {name: ae4bv-paper, instances: 1}
  - {name: ae4bv-paper, variant: script-d10, options: {variant: script, network: d10}, instances: 3}
  - {name: fix-constant, instances: 2}
  - {name: ae4bv, instances: 2}
  - ae4bv-local
  - knn-fix
  - replay
  - trust-region
  - auto
