# Every method on a second family: about four minutes on two cores.
name: unit-commitment
family: {kind: unit-commitment, generators: 8, hours: 24}
perturbations: [0.05]
instances: {train: 120, validation: 16, test: 12}
collect: {time_limit: 60}
limits: {time_limit: 30}
methods:
  [plain, ae4bv-paper, ae4bv, ae4bv-local, fix-constant, knn-fix, knn-start, replay, trust-region,
   tree, auto]
