# Every stage on a cluster without shared files. docs/cluster.md has the recipe.
name: cluster
family: {kind: unit-commitment, generators: 4, hours: 8}
perturbations: [0.2]
instances: {train: 2000, validation: 12, test: 20}
collect: {solver: highs, time_limit: 60}
solvers: [highs]

networks:
  tight: {latent: 3, widths: [32], epochs: 10}
training: {workers: 2, storage_path: s3://ae4bv/checkpoints}
tune:
  trials: 6
  blocks: [1, 3]
  width: [16, 48]
  latent: [2, 8]
  learning_rate: [0.001, 0.02]
  epochs: [5, 20]
  cutoff_seconds: 1

limits: {time_limit: 30}
methods: [plain, ae4bv, replay]
backup: s3://ae4bv/runs/cluster
