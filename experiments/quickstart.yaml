# Every stage on a small plant: about four minutes on two cores.
name: quickstart
family: {kind: batch, events: 5, horizon: 20}
perturbations: [0.1]
instances: {train: 200, test: 20}
collect: {time_limit: 60}

networks:
  paper: {latent: 20}
  tight: {latent: 3}

limits: {time_limit: 30}
methods:
  - plain
  - ae4bv-paper
  - {name: ae4bv, options: {starts: 20}}
  - fix-constant

# SCIP needs a smaller plant to finish in minutes.
without_gurobi:
  family.events: 4
  family.horizon: 14
  instances.train: 80
  instances.test: 10
