# A Ray Tune search on a small plant: under 15 minutes on two cores.
name: tune
family: {kind: batch, events: 5, horizon: 20}
perturbations: [0.1]
instances: {train: 250, validation: 36, test: 20}
collect: {time_limit: 60}

networks: {}
tune:
  method: ae4bv
  trials: 50
  latent: [3, 30]
  epochs: [100, 600]
  cutoff_seconds: 2

limits: {time_limit: 30}
methods: [plain, ae4bv, fix-constant, knn-fix, replay]

without_gurobi:
  family.events: 4
  family.horizon: 14
  instances.train: 120
  instances.validation: 12
  tune.trials: 30
  tune.cutoff_seconds: 4
