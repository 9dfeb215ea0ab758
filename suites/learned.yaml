# The graph network against the neighbours in the same search, on the series of `standard`. With
# three seeds there are sixty pairs. A series takes about an hour, so choose some with --only.
extends: standard
offline: {days: 20, seconds: 600, samples: 3000, trials: 4}
methods:
  - plain
  - knn-search
  - {name: knn-search, variant: seed-1, seed: 1}
  - {name: knn-search, variant: seed-2, seed: 2}
  - {name: knn-search, variant: recreate, options: {recreate: true}}
  - {name: knn-search, variant: recreate-seed-1, options: {recreate: true}, seed: 1}
  - {name: knn-search, variant: recreate-seed-2, options: {recreate: true}, seed: 2}
  - ae4bv-graph
  - {name: ae4bv-graph, variant: seed-1, seed: 1}
  - {name: ae4bv-graph, variant: seed-2, seed: 2}
