# The paper's whole grid on the full plant. It is work for a cluster; see `--dry-run`.
name: paper
family: {kind: batch, vary: times-and-prices}
perturbations: [0.05, 0.1, 0.2]
instances: {train: 1000, validation: 100, test: 200}
collect: {solver: gurobi, time_limit: 3600}

networks:
  paper: {latent: 20, epochs: 500, learning_rate: 0.0002, one_cycle: false}
  script:  # The authors' training script.
    {latent: 20, rectified: true, dropout: 0, epochs: 1000, batch_size: 4, learning_rate: 0.0002,
     one_cycle: false}
  d3: {latent: 3}
  d6: {latent: 6}
quality: {history_sizes: [200, 500, 1000], skip: [true, false]}

limits: {time_limit: 3600}
solvers: [gurobi, copt, {name: scip, gap: 0.02}]
typical_seconds: {gurobi: 60, copt: 120, scip: 300}
methods:
  - plain
  - ae4bv-paper
  - {name: ae4bv-paper, variant: script, options: {variant: script, network: script}}
  - ae4bv
  - ae4bv-local
  - fix-constant
  - knn-fix
  - knn-start
  - replay
  - trust-region
  - tree
  - auto
