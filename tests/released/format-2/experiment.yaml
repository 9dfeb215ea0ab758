# Everything beside this file was made by commit 49ce604, less MLflow's files: `work` from this
# file, and `fit/own.ae4bv` with its `.solves` folder by
#   ae4bv fit --instances history --out own.ae4bv --solver highs
name: released
family: {kind: batch, events: 4, horizon: 14}
perturbations: [0.2]
instances: {train: 12, validation: 4, test: 3}
collect: {solver: highs}
networks:
  paper: {latent: 3, widths: [4], epochs: 40, rectified: true}
tune: {trials: 2, epochs: [20, 40], blocks: [1, 1], width: [4, 8], latent: [2, 3]}
solvers: [highs]
methods: [plain, ae4bv-paper, ae4bv-local, replay, auto]
