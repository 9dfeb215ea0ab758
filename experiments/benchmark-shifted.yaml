# The 5% history on instances drawn at 20%, which it does not cover.
name: benchmark-shifted
family: batch
model: batch.ae4bv
perturbations: [0.05]
instances: {test: 4, test_perturbation: 0.2}
limits: {time_limit: 45}
solvers: [gurobi]
methods: [plain, auto, fix-constant, ae4bv-local, replay]
