name: released
family: {kind: batch, events: 4, horizon: 14}
perturbations: [0.2]
instances: {train: 12, validation: 4, test: 3}
collect: {solver: highs}
networks:
  paper: {latent: 3, widths: [4], epochs: 40, rectified: true}
solvers: [highs]
methods: [plain, ae4bv-local, replay, auto]
