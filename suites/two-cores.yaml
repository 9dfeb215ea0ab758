# The default on two cores against the solver with two threads: about 45 minutes.
extends: standard
instances: {warm_up: 5, test: 5}
limits: {threads: 2}
methods: [knn-search]
