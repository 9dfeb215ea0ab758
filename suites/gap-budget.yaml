# What stopping early saves and loses. Choose series with --only, as each takes about four minutes.
extends: standard
instances: {take: first, warm_up: 6, test: 12}
methods:
  - knn-search
  - {name: knn-search, variant: budget, gap_budget_percent: 0.1}
