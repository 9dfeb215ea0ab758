# What stopping early saves and loses. Choose series with --only, as each takes about nine minutes.
extends: standard
instances: {warm_up: 30}
methods:
  - knn-search
  - {name: knn-search, variant: budget, gap_budget_percent: 0.1}
