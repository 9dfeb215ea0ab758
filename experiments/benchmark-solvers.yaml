# The headline benchmark's first ten instances on the other solvers.
name: benchmark-solvers
family: batch
model: batch.ae4bv
instances: {test_table: data/batch-5pct/test.csv, test: 10}
limits: {time_limit: 30}
solvers: [scip, highs, copt]
methods: [plain, ae4bv-local, knn-fix, auto]
