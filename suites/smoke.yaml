# A quick check of all series: about a quarter of an hour on two cores. It uses each series' first
# instances, so that developing against it never touches the tests of `standard`.
extends: standard
instances: {take: first, warm_up: 3, test: 4}
limits: {time_limit: 4}
