# Families whose instances are drawn anew each time, and so share nothing but their kind. The
# predictors are trained on far smaller ones. A series takes about an hour.
format: 1
instances: {take: last, warm_up: 10, test: 50}
limits: {time_limit: 10, threads: 1}
solver: highs
references: [references.csv]
offline: {days: 12, seconds: 300, samples: 3000, trials: 4}
methods:
  - plain
  - rens
  # Without shared names, this is the search of ae4bv-graph with the LP in place of the network.
  - {name: knn-search, options: {recreate: true}}
  - ae4bv-graph
  - predict-and-search

series:
  drawn-set-cover:
    family: {kind: set-cover, mode: distribution, rows: 3000, columns: 5000}
    smaller: {rows: 300, columns: 900}
    draw_seconds: 0.2
    count: 122  # The first 72 have shaped the search, so they are no fair tests.
  drawn-auction:
    family: {kind: auction, mode: distribution, items: 600, bids: 3000}
    smaller: {items: 40, bids: 200}
    draw_seconds: 0.8
    count: 72
  drawn-independent-set:
    family: {kind: independent-set, mode: distribution, nodes: 300}
    smaller: {nodes: 70}
    draw_seconds: 0.2
    count: 72
