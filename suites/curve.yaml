# How the graph network and the neighbours learn from more instances. The series keeps its names,
# so that the neighbours can vote, and is small, so that the solver answers a draw in a moment.
format: 1
instances: {take: last, warm_up: 0, test: 10}
limits: {time_limit: 2, threads: 1}
solver: highs
offline: {days: 60, seconds: 750, samples: 3000, trials: 0, curve: [30, 300, 3000]}
methods: [plain, knn-search, ae4bv-graph]
series:
  small-set-cover:
    family: {kind: set-cover, rows: 300, columns: 600}
    draw_seconds: 0.15
    count: 70
