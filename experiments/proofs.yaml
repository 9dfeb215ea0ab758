# The time to a proof, with a model from `ae4bv fit --prove`:
#   ae4bv run proofs --set family.path=history --set family.test_path=test --set model=my.ae4bv
name: proofs
family: {kind: folder, path: history}
limits: {time_limit: 600}
methods: [plain, plain-tuned, {name: auto, prove: true}]
