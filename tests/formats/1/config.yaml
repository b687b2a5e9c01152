trials: 2
experiments:
  path:
    data: {table: nodes.csv, label: side, edges: edges.csv}
    kernel: {type: diffusion, t: 2}
    gamma: 0.001
    priors:
      cut: {type: spectral_cut}
    predict: true
    evaluate: {labels: [1], draw: per_class}
