# Every stage on a small plant: about five minutes on two cores.
name: quickstart
family: {kind: batch, events: 5, horizon: 20}
perturbations: [0.05]
instances: {train: 100, validation: 24, test: 12}
collect: {time_limit: 60}

networks:
  tight: {latent: 3}
tune:
  method: ae4bv-local
  trials: 6
  blocks: [1, 3]
  width: [16, 96]
  latent: [2, 8]
  learning_rate: [0.001, 0.02]
  epochs: [100, 250]
  starts: [40]
  cutoff_seconds: 1
selection: {gap_budget_percent: 0.05}

limits: {time_limit: 30}
methods:
  [plain, auto, ae4bv-local, ae4bv, {name: ae4bv-search, options: {patience: 3}}, knn-fix,
   fix-constant, replay]

# SCIP needs a smaller plant to finish in minutes.
without_gurobi:
  family.events: 4
  family.horizon: 14
  instances.train: 60
  instances.validation: 10
  instances.test: 8
