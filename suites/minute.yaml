# Five series of `standard` with a minute for each solve: about 50 minutes on two cores.
extends: standard
instances: {warm_up: 4, test: 5}
limits: {time_limit: 60}
methods: [knn-search, balans]
series:
  mipcc23-obj1: null
  mipcc23-bnd2: null
  mipcc23-rhs1: null
  mipcc23-rhs2: null
  mipcc23-all1: null
  plant: null
  set-cover: null
  independent-set: null
  job-shop: null
  roster: null
  routing: null
  easy: null
