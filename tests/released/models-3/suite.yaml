name: released
instances: {warm_up: 1, test: 2}
limits: {time_limit: 5}
methods: [ae4bv-graph]
offline: {days: 4, samples: 3, trials: 0, seconds: 60}
cluster: {max_workers: 1}
series:
  cover: {family: {kind: set-cover, rows: 20, columns: 30, density: 0.2}}
