# Trained predictors against those without a network. A series has half an hour of offline work
# for its samples and one predictor, and twelve minutes for each further predictor.
extends: standard
offline: {days: 20, seconds: 1800, samples: 3000}
methods: [plain, rens, knn-search, ae4bv-search, ae4bv-graph, predict-and-search]

# Each of their instances is drawn anew, and the predictors see only smaller ones.
series:
  drawn-set-cover:
    family: {kind: set-cover, mode: distribution, rows: 3000, columns: 2000}
    smaller: {rows: 500, columns: 700}
  drawn-auction:
    family: {kind: auction, mode: distribution, items: 600, bids: 3000}
    smaller: {items: 100, bids: 500}
  drawn-independent-set:
    family: {kind: independent-set, mode: distribution, nodes: 175}
    smaller: {nodes: 70}
