# The full protocol: about four hours on two cores. docs/suite.md explains each key.
format: 1
instances: {take: last, warm_up: 10, test: 20}
limits: {time_limit: 10, threads: 1}
solver: highs
methods:
  - plain
  - rens
  - knn-search
  - ae4bv-search
  - {name: knn-search, variant: no-outside, options: {neighbourhoods: [-outside]}}
references: [references.csv]

series:
  mipcc23-obj1: {folder: mipcc23-obj1, source: mipcc23-obj1}
  mipcc23-bnd1: {folder: mipcc23-bnd1, source: mipcc23-bnd1}
  mipcc23-bnd2: {folder: mipcc23-bnd2, source: mipcc23-bnd2}
  mipcc23-rhs1: {folder: mipcc23-rhs1, source: mipcc23-rhs1}
  mipcc23-rhs2: {folder: mipcc23-rhs2, source: mipcc23-rhs2}
  mipcc23-rhs-obj2: {folder: mipcc23-rhs-obj2, source: mipcc23-rhs-obj2}
  mipcc23-all1: {folder: mipcc23-all1, source: mipcc23-all1}
  grid:
    source: rts-gmlc
    # Without carry-over no solver has a say in the instances, so they are the same everywhere.
    family: {kind: grid, fleet: rts-gmlc/2020-01-27.json, profiles: rts-gmlc, carry_over: false}
  plant: {family: batch, perturbation: 0.05}
  set-cover: {family: set-cover}
  auction: {family: auction}
  independent-set: {family: independent-set}
  job-shop: {family: job-shop}
  lot-sizing: {family: lot-sizing}
  roster: {family: roster}
  routing: {family: routing}
  easy: {family: {kind: unit-commitment, generators: 4}, perturbation: 0.1}

sources:
  mipcc23-obj1:
    credit: &competition >-
      The mipcc23 series are from the MIP Workshop 2023 competition on reoptimization (Bolusani et
      al., arXiv:2311.14834). But for rhs2, their references are the values of Krunal Patel's
      solutions (github.com/krooonal/mipcc2023).
    downloads:
      - repository: &mipcc https://github.com/ambros-gleixner/MIPcc23
        commit: 9864b2579f7d123582fdc5f081991693dcfea734
        files: datasets/vary_obj/series_1/*.mps.gz
        sha256: 2d0b641491c48f8fc1559a0d69643a91e2cf214241b3ac649e362e4bee914e52
  mipcc23-bnd1:
    credit: *competition
    downloads:
      - repository: *mipcc
        commit: a5565331a8ee42cd0658e0b0f392eb945d2ed8c5
        files: datasets/vary_bounds/series_1/*.mps.gz
        sha256: 0a20bbbe7e71441c6b5e59ccfc524c885908bda704f00c886576f2b91eeb1c42
  mipcc23-bnd2:
    credit: *competition
    downloads:
      - repository: *mipcc
        commit: e1b1f475fecea569d862aaf0132834ef7d8ebcc7
        files: datasets/vary_bounds/series_2/*.mps.gz
        sha256: 7221ff444519911f1522fc57b8f03be1435b1a466def816493c59ad9c47fae18
  mipcc23-rhs1:
    credit: *competition
    downloads:
      - repository: *mipcc
        commit: 2561a45ef02c34adc09b30096caab538d43a11e5
        files: datasets/vary_rhs/series_1/*.mps.gz
        sha256: 7729cd85c6bc1def991ca52059786baaf9227f0e5dabafb0002db109b66dcdd6
  mipcc23-rhs2:
    credit: *competition
    downloads:
      - repository: *mipcc
        commit: 9864b2579f7d123582fdc5f081991693dcfea734
        files: datasets/vary_rhs/series_2/*.mps.gz
        sha256: a0d96c8ec59dceb950492d838e6c03d8763905d410e6807cf68a48de494e180e
  mipcc23-rhs-obj2:
    credit: *competition
    downloads:
      - repository: *mipcc
        commit: 9864b2579f7d123582fdc5f081991693dcfea734
        files: datasets/vary_rhs_obj/series_2/*.mps.gz
        sha256: 19aa3dbacc195ea9045dea20e622451136aa4b88698d10b9878c7e6403b926d9
  mipcc23-all1:
    credit: *competition
    downloads:
      - repository: *mipcc
        commit: 792779ca07f8b3fd760cee284c604620d65d3f2c
        files: datasets/vary_matrix_rhs_bounds_obj/series_1/*.mps.gz
        sha256: 9b74e73f6d7c6987453bf039bcd58d7657eaf51c3cc4f0507276b8c59e712a9d
  rts-gmlc:
    credit: >-
      The grid is RTS-GMLC (Barrows et al.), by DOE/NREL/ALLIANCE, under the data use disclaimer
      at github.com/GridMod/RTS-GMLC. Its fleet file is from PGLib-UC, under CC BY 4.0.
    downloads:
      - repository: https://github.com/power-grid-lib/pglib-uc
        commit: fb3bd622be753053d207b364a6428256c9c072fb
        files: rts_gmlc/2020-01-27.json
        sha256: f0705051eb94893fc9a0627a9d43096a46409d7326afdc9d62fae638f7d3c7c0
      - repository: &rts https://github.com/GridMod/RTS-GMLC
        commit: &rts-commit bbadcf8b863b4e5d1809d8a579c1e9e468886e4b
        files: RTS_Data/timeseries_data_files/Load/DAY_AHEAD_regional_Load.csv
        sha256: 87b49285ab0bf8f1e398f1e7de18e2fc09160be531bfcff39242e6a9ccfa5e9d
      - repository: *rts
        commit: *rts-commit
        files: RTS_Data/timeseries_data_files/Hydro/DAY_AHEAD_hydro.csv
        sha256: f7ef1908f7108063c5f03255ebe0336986792524a677b42ed189b294fa5b4e93
      - repository: *rts
        commit: *rts-commit
        files: RTS_Data/timeseries_data_files/PV/DAY_AHEAD_pv.csv
        sha256: 07b18f6b1d94fbe67890ec2837a426426739c1d0b82e8af41656ea4a47dffe98
      - repository: *rts
        commit: *rts-commit
        files: RTS_Data/timeseries_data_files/RTPV/DAY_AHEAD_rtpv.csv
        sha256: c861b0fdf4733caedbb1d3a28257686a6fea8c1baa5c3a76b934b46a21ab52cf
      - repository: *rts
        commit: *rts-commit
        files: RTS_Data/timeseries_data_files/WIND/DAY_AHEAD_wind.csv
        sha256: fb3d2ebe8ca4a4ca222a06c0b109fcc9878acddfb4ac69cdf31e6e1cba3906a8
