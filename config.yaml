# The four experiments of W. Erb, "Semi-Supervised Learning on Graphs with Feature-Augmented
# Graph Basis Functions". docs/configuration.md lists every key; `gbflow init` writes a config
# for your own files.

# offline: the UCI tables that come with gbflow, and fresh draws of the synthetic sets.
# original: the author's four files, downloaded and checked.
source: offline
# A folder or a URL that stands in for the author's repository.
mirror: null
# Random draws of labelled nodes for each cell of a table.
trials: 100
seed: 0

experiments:
  two_moons:
    title: Two moons
    data: {dataset: two_moons}
    # The radii give the paper's edge counts; those in its prose do not.
    graph: {radius: 0.5}
    kernel: {type: diffusion, t: 50}
    gamma: 1.0e-4
    priors:
      cut: {type: spectral_cut, threshold: median, alpha: -1}
      side: {type: split, axis: 1, threshold: mean, alpha: 0.1}
      sign_of_x: {type: split, axis: 1, threshold: zero}
    # The paper draws labels uniformly, and scores the labelled nodes too.
    evaluate: {labels: [2, 4, 8, 16, 32, 64], draw: uniform, score: all}
    # `published` holds the paper's cells. They are shown beside the results, and never used.
    methods:
      spectral:
        title: Spectral clustering
        unsupervised: cut
        published: {2: 0.9967, 4: 0.9967, 8: 0.9967, 16: 0.9967, 32: 0.9967, 64: 0.9967}
      gbf:
        title: GBF-RLS
        published: {2: 0.7110, 4: 0.9350, 8: 0.9860, 16: 0.9993, 32: 0.9999, 64: 1.0000}
      psi_gbf:
        title: ψ-GBF-RLS
        priors: [cut]
        published: {2: 0.9905, 4: 0.9958, 8: 0.9959, 16: 0.9967, 32: 0.9967, 64: 0.9967}
    figures:
      graph:
        caption: The two-moon graph, its spectral cut, and the GBF-RLS solution from two labels.
        labelled: [5, 6]
        panels:
          - {show: truth, title: Given classes}
          - {show: prior, priors: [cut], title: Spectral clustering}
          - {show: solution, title: GBF-RLS solution}
      augmented:
        caption: The same two labels, without and with the spectral cut as a feature.
        labelled: [5, 6]
        panels:
          - {show: classes, title: GBF-RLS classes}
          - {show: solution, priors: [cut], title: ψ-GBF-RLS solution}
          - {show: classes, priors: [cut], title: ψ-GBF-RLS classes}
      four_classes:
        caption: Four classes from four labels, without features and with two.
        labelled: [6, 7, 11, 12]
        subdivide: sign_of_x
        panels:
          - {show: truth, title: Given classes}
          - {show: classes, title: GBF-RLS}
          - {show: classes, priors: [cut, side], title: ψ-GBF-RLS}

  slashed_o:
    title: Ø
    data: {dataset: slashed_o}
    graph: {radius: 0.2}
    kernel: {type: diffusion, t: 5}
    gamma: 1.0e-4
    # A fixed circle and line: fitting them to labelled nodes would leak labels into small budgets.
    priors:
      circle: {type: circle, radius: 0.95, decay: 20, alpha: 10}
      line: {type: line, normal: [-1, 1], decay: 5, alpha: 10}
    evaluate: {labels: [2, 4, 8, 16, 32, 64], draw: uniform, score: all}
    methods:
      gbf:
        title: GBF-RLS
        published: {2: 0.5624, 4: 0.6347, 8: 0.7511, 16: 0.8322, 32: 0.8843, 64: 0.9152}
      psi_gbf_1:
        title: ψ-GBF-RLS, one feature
        priors: [circle]
        published: {2: 0.6164, 4: 0.6934, 8: 0.7861, 16: 0.8260, 32: 0.8666, 64: 0.8936}
        note: &reference The paper does not give its reference circle and line, so ours may differ.
      psi_gbf_2:
        title: ψ-GBF-RLS, two features
        priors: [circle, line]
        published: {2: 0.6870, 4: 0.8054, 8: 0.8723, 16: 0.8844, 32: 0.9001, 64: 0.9101}
        note: *reference
    figures:
      features:
        caption: The Ø graph and its two geometric features.
        panels:
          - {show: truth, title: Given classes}
          - {show: prior, priors: [circle], title: "ψ₁, near the circle"}
          - {show: prior, priors: [line], title: "ψ₂, near the line"}
      augmented:
        caption: Classes from 18 labels, with no, one and two features.
        labelled: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18]
        panels:
          - {show: classes, title: GBF-RLS}
          - {show: classes, priors: [circle], title: With ψ₁}
          - {show: classes, priors: [circle, line], title: With ψ₁ and ψ₂}

  wbc:
    title: Wisconsin breast cancer
    data: {dataset: wbc}
    graph: {gaussian: 0.05}
    kernel: {type: diffusion, t: 10}
    gamma: 1.0e-3
    priors:
      cut: {type: spectral_cut, threshold: zero, alpha: -0.5}
    evaluate: {labels: [2, 4, 8, 16, 32, 64], draw: uniform, score: all}
    methods:
      spectral:
        title: Spectral clustering
        unsupervised: cut
        published: {2: 0.9605, 4: 0.9605, 8: 0.9605, 16: 0.9605, 32: 0.9605, 64: 0.9605}
        note: >-
          The paper gives no threshold for its cut. We cut at zero; neither that, nor the mean,
          nor the median gives the paper's figure.
      gbf:
        title: GBF-RLS
        published: {2: 0.7273, 4: 0.8914, 8: 0.9576, 16: 0.9635, 32: 0.9640, 64: 0.9643}
      psi_gbf:
        title: ψ-GBF-RLS
        priors: [cut]
        published: {2: 0.9168, 4: 0.9395, 8: 0.9554, 16: 0.9605, 32: 0.9605, 64: 0.9605}
        note: This method follows its prior, and our cut at zero is not the paper's.

  ionosphere:
    title: Ionosphere
    data: {dataset: ionosphere}
    graph: {gaussian: 1}
    kernel: {type: diffusion, t: 5}
    gamma: 1.0e-3
    priors:
      cut: {type: spectral_cut, threshold: median, alpha: -0.5}
    evaluate: {labels: [10, 20, 30, 40, 50, 60], draw: uniform, score: all}
    methods:
      spectral:
        title: Spectral clustering
        unsupervised: cut
        published: {10: 0.7179, 20: 0.7179, 30: 0.7179, 40: 0.7179, 50: 0.7179, 60: 0.7179}
      gbf:
        title: GBF-RLS
        published: {10: 0.7445, 20: 0.8049, 30: 0.8309, 40: 0.8479, 50: 0.8607, 60: 0.8718}
      psi_gbf:
        title: ψ-GBF-RLS
        priors: [cut]
        published: {10: 0.8025, 20: 0.8423, 30: 0.8684, 40: 0.8813, 50: 0.8921, 60: 0.9005}
