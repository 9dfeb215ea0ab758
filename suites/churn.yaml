# What the history still gains when a tenth of the jobs is replaced every day: about six minutes.
format: 1
instances: {take: first, warm_up: 10, test: 20}
limits: {time_limit: 4, threads: 1}
solver: highs
methods: [plain, rens, knn-search]

series:
  same-jobs: {family: {kind: job-shop, churn: 0}}
  changing-jobs: {family: {kind: job-shop, churn: 0.1}}
