"""From instances to a model: collect, train, tune and race, as one plan."""
