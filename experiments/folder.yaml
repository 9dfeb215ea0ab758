# Every method on your own files, with a model from `ae4bv fit`:
#   ae4bv run folder --set family.path=history --set family.test_path=test --set model=my.ae4bv
# Without `model`, the experiment learns its own from `family.path`.
name: folder
family: {kind: folder, path: history}
instances: {validation: 10}
limits: {time_limit: 60}
methods:
  [plain, ae4bv-paper, ae4bv, ae4bv-local, fix-constant, knn-fix, knn-start, replay, trust-region,
   tree, auto]
