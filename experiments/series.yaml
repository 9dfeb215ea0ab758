# The three searches at 10 s against the solver alone at 100 s, on instances that follow a history:
#   ae4bv run series --set family.path=history --set family.test_path=test --set model=out/model.ae4bv
name: series
family: {kind: folder, path: history}
limits: {time_limit: 10}
solvers: [highs, scip]
methods: [{name: plain, time_limit: 100}, rens, knn-search, ae4bv-search]
