# Every key and every choice that the config of this release takes.
source: offline
mirror: null
trials: 2
seed: 1
shard_size: 50
suite_data: null
suite_trials: 2
suite_only: [iris]
experiments:
  table:
    title: A table
    data:
      table: table.csv
      label: kind
      id: 1
      features: features.npy
      ignore: [a]
      numeric: [b]
      categorical: [3]
      unlabeled: ["?", -1]
      exact_classes: true
      scale: none
      header: true
      sheet: first
      separator: ;
      encoding: cp1252
      decimal: ","
      dates: dmy
      text: [c]
      new_label: true
      keep_rows: true
      metric: cosine
    graph: {k: 5, laplacian: normalized, solver: auto}
    kernel:
      type: auto
      weights: {graph: 1, attributes: 1, relevant: 1, density: 1, context: 1, embedding: 1, cut: 1}
      noise: 0.1
      rounds: 1
      balance: 0.5
      without: [density]
      links: null
      revision: 2
    gamma: null
    priors:
      cut: {type: spectral_cut, threshold: ncut, alpha: 0.2}
      median: {type: spectral_cut, threshold: median}
      mean: {type: spectral_cut, threshold: mean}
      number: {type: spectral_cut, threshold: 0.1}
      spectral: {type: spectral_clusters, groups: 3, alpha: 0}
      kmeans: {type: clusters, groups: 3, method: kmeans, alpha: 0}
      mixture: {type: clusters, groups: 3, method: gaussian_mixture}
      tree: {type: clusters, groups: 3, method: agglomerative}
      site: {type: column, column: site, alpha: 0}
      depth: {type: similarity, column: 4, alpha: 1}
      side: {type: split, axis: 1, threshold: zero, alpha: 0}
      ring: {type: circle, radius: 1, decay: 2, centre: [0, 0], alpha: 1}
      slash: {type: line, normal: [1, -1], decay: 2, offset: 0.5, alpha: 1}
    methods:
      diffusion:
        title: Diffusion
        kernel: {type: diffusion, t: 5, normalize: true, constant: 1}
        gamma: 0.01
        priors: [cut]
        published: {2: 0.9}
        note: A note.
      spline: {kernel: {type: spline, epsilon: 0.1, s: 2, normalize: true, constant: 1}}
      polynomial: {kernel: {type: polynomial, coefficients: [2, -1], normalize: true, constant: 1}}
      alone: {unsupervised: cut}
    predict: true
    next_labels: 5
    answers: answers.csv
    audit: 10
    class_shares: {rare: 0.02}
    evaluate: {labels: [2], draw: per_class, score: hidden}
    figures:
      all:
        caption: Every kind of panel.
        labelled: [1, 2]
        subdivide: cut
        panels:
          - {show: truth, title: Truth}
          - {show: prior, priors: [cut]}
          - {show: solution}
          - {show: classes}
  network:
    data: {table: table.csv, label: -1, edges: edges.csv, scale: auto, decimal: ., dates: mdy}
    graph: {laplacian: standard, solver: dense}
  pairs:
    data:
      table: table.csv
      label: kind
      edges: edges.xlsx
      source: from
      target: 2
      weight: none
      edge_sheet: links
      edge_layout: pairs
      repeated_edges: once
      bipartite: false
    methods:
      smooth: {kernel: {type: auto, links: smooth}}
      alone: {kernel: {type: auto, links: alone}}
      ignored: {kernel: {type: auto, links: ignored}}
      neighbours: {kernel: {type: auto, links: neighbours}}
      only_neighbours: {kernel: {type: auto, links: only_neighbours}}
      two_steps: {kernel: {type: auto, links: two_steps}}
  matrix:
    data: {table: table.csv, label: kind, edges: edges.csv, edge_layout: matrix, repeated_edges: sum}
  lists:
    data: {table: table.csv, label: kind, edges: edges.txt, edge_layout: neighbours}
  cells:
    data:
      table: cells.h5ad
      label: cell_type
      representation: X_pca
      metric: euclidean
      obs: [batch]
      stored_graph: true
  parts: {data: {table: parts/*.csv, label: kind}}
  moons:
    data: {dataset: two_moons, scale: none}
    graph: {radius: 0.5, laplacian: adjacency, solver: sparse}
    kernel: {type: diffusion, t: 1}
    priors: {cut: {type: spectral_cut}}
    evaluate: {labels: [2], draw: uniform, score: all}
    sweep: {gamma: [0.1, 1], kernel.t: [1, 2], priors.cut.alpha: [0, 0.5], graph.radius: [0.4, 0.5]}
  ring: {data: {dataset: slashed_o}, graph: {gaussian: 2}}
  radar: {data: {dataset: ionosphere}}
  tumours: {data: {dataset: wbc}}
  wbc: {gamma: 0.01}
