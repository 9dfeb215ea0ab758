# The paper's grid on a smaller plant, for two cores: an hour of timed solves, after learning.
name: paper-small
family: {kind: batch, events: 5, horizon: 20, vary: times-and-prices}
perturbations: [0.05, 0.1, 0.2]
instances: {train: 1000, validation: 30, test: 200}
collect: {solver: gurobi, time_limit: 120}

networks:
  paper: {latent: 20}
  script:  # The authors' training script, with a quarter of its epochs.
    {latent: 20, rectified: true, dropout: 0, epochs: 250, batch_size: 4, learning_rate: 0.0002,
     one_cycle: false}
  d3: {latent: 3}
quality: {history_sizes: [200, 500, 1000], skip: [true, false]}

limits: {time_limit: 60}
solvers:
  - gurobi
  - {name: copt, instances: 30}
  - {name: scip, gap: 0.02, instances: 15}
typical_seconds: {gurobi: 1.2, copt: 2.5, scip: 10}
methods:
  - plain
  - ae4bv-paper
  - {name: ae4bv-paper, variant: script, options: {variant: script, network: script}}
  - ae4bv
  - ae4bv-local
  - fix-constant
  - knn-fix
  - replay
  - trust-region
  - tree
  - auto
