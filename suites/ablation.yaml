# The search without some of its members, on days that `standard` never uses. A method takes about
# six minutes on two cores. The second seed shows how far two runs differ by chance.
extends: smoke
instances: {test: 6}
limits: {time_limit: 5}
series: {easy: null}
methods:
  - knn-search
  - {name: knn-search, variant: seed-1, seed: 1}
  - name: knn-search
    variant: lean
    options: &lean {neighbourhoods: [-repair, -predicted, -choices, -mutation]}
  - {name: knn-search, variant: lean-1, options: *lean, seed: 1}
  - name: knn-search
    variant: leaner
    options: &leaner {neighbourhoods: [-repair, -predicted, -choices, -mutation, -cheap, -local-branching]}
  - {name: knn-search, variant: leaner-1, options: *leaner, seed: 1}
