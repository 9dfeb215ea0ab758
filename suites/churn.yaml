# What the history still gains when a tenth of the jobs is replaced every day: about five minutes.
format: 1
instances: {take: first, warm_up: 10, test: 20}
limits: {time_limit: 4, threads: 1}
solver: highs
methods: [plain, rens, knn-search]

# With fewer jobs, a search without a history comes so near the optimum that little is left to gain.
series:
  same-jobs: {family: {kind: job-shop, jobs: 20, churn: 0}}
  changing-jobs: {family: {kind: job-shop, jobs: 20, churn: 0.1}}
