seed: 0
source: offline
experiments:
  path:
    data: {table: nodes.csv, label: side, edges: edges.csv}
    graph: {}
    priors:
      cut: {type: spectral_cut}
    kernel: {type: diffusion, t: 2}
    gamma: 0.001
