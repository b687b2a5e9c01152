seed: 0
source: offline
experiments:
  tickets:
    data: {table: ../tickets.csv, label: topic, new_label: true}
    graph: {}
    priors: {}
    kernel:
      type: auto
      revision: 2
      weights: {graph: 0.404, embedding: 0.596}
      noise: 0.103
      rounds: 3
      balance: 1.0
      links: null
    gamma: null
    next_labels: 10
    answers: answers.csv
