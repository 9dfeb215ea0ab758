# The plant of Qu, Dong, Wei and Shang, after Ierapetritou and Floudas (1998).
format: 1
events: 9
horizon: 48

units:
  heater1: {capacity: 100, time: 4}
  heater2: {capacity: 120, time: 4}
  reactor1: {capacity: 70, time: 4}
  reactor2: {capacity: 80, time: 3}
  reactor3: {capacity: 70, time: 4}
  reactor4: {capacity: 120, time: 5}
  still1: {capacity: 200, time: 5}
  still2: {capacity: 150, time: 5}

states:
  feed_a: {storage: 10000, initial: 1000}
  feed_b: {storage: 10000, initial: 800}
  feed_c: {storage: 10000, initial: 800}
  hot_a: {storage: 100}
  int_ab: {storage: 200}
  int_bc: {storage: 150}
  impure_e: {storage: 200}
  product_1: {storage: 10000, price: 25}
  product_2: {storage: 10000, price: 30}

recipes:
  heating:
    units: [heater1, heater2]
    consumes: {feed_a: 1}
    produces: {hot_a: 1}
  reaction_1:
    units: [reactor1, reactor2, reactor3, reactor4]
    consumes: {feed_b: 0.5, feed_c: 0.5}
    produces: {int_bc: 1}
  reaction_2:
    units: [reactor1, reactor2, reactor3, reactor4]
    consumes: {hot_a: 0.4, int_bc: 0.6}
    produces: {product_1: 0.4, int_ab: 0.6}
  reaction_3:
    units: [reactor1, reactor2, reactor3, reactor4]
    consumes: {feed_c: 0.2, int_ab: 0.8}
    produces: {impure_e: 1}
  separation:
    units: [still1, still2]
    consumes: {impure_e: 1}
    produces: {product_2: 0.9, int_ab: 0.05}
