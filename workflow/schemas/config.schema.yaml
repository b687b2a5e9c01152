$schema: https://json-schema.org/draft/2020-12/schema
description: The config of a gbflow run. docs/configuration.md explains each key.
type: object
additionalProperties: false
properties:
  source: {enum: [offline, original]}
  mirror: {type: [string, "null"]}
  trials: {$ref: "#/$defs/trials"}
  seed: {type: integer, minimum: 0, maximum: 2147483647}
  shard_size: {$ref: "#/$defs/count"}
  suite_data: {type: [string, "null"]}
  suite_trials: {$ref: "#/$defs/trials"}
  suite_only: {type: array, items: {type: string}, minItems: 1}
  experiments:
    type: object
    minProperties: 1
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties: {$ref: "#/$defs/experiment"}

$defs:
  name:
    description: a name of letters, digits, _ and -
    type: string
    pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,79}$"
  names: {type: array, items: {type: string}, uniqueItems: true}
  count: {type: integer, minimum: 1}
  trials: {type: integer, minimum: 1, maximum: 1000000}
  positive: {type: number, exclusiveMinimum: 0}
  vector: {type: array, items: {type: number}, minItems: 1}
  column: {type: [string, integer]}
  columns: {type: array, items: {$ref: "#/$defs/column"}}
  gamma: {type: [number, "null"], minimum: 0}

  experiment:
    type: object
    additionalProperties: false
    required: [data]
    properties:
      title: {type: string}
      data: {$ref: "#/$defs/data"}
      graph: {$ref: "#/$defs/graph"}
      kernel: {$ref: "#/$defs/kernel"}
      gamma: {$ref: "#/$defs/gamma"}
      priors:
        type: object
        propertyNames: {$ref: "#/$defs/name"}
        additionalProperties: {$ref: "#/$defs/prior"}
      methods:
        type: object
        minProperties: 1
        propertyNames: {$ref: "#/$defs/name"}
        additionalProperties: {$ref: "#/$defs/method"}
      predict: {type: boolean}
      next_labels: {type: integer, minimum: 0, maximum: 500}
      evaluate:
        type: object
        additionalProperties: false
        required: [labels]
        properties:
          labels: {type: array, items: {$ref: "#/$defs/count"}, minItems: 1, uniqueItems: true}
          draw: {enum: [uniform, per_class]}
          score: {enum: [hidden, all]}
      sweep:
        type: object
        additionalProperties: {type: array, minItems: 1, uniqueItems: true}
      figures:
        type: object
        propertyNames: {$ref: "#/$defs/name"}
        additionalProperties: {$ref: "#/$defs/figure"}

  data:
    type: object
    additionalProperties: false
    properties:
      dataset: {enum: [two_moons, slashed_o, wbc, ionosphere]}
      table: {type: string}
      label: {$ref: "#/$defs/column"}
      id: {$ref: "#/$defs/column"}
      edges: {type: string}
      features: {type: string}
      ignore: {$ref: "#/$defs/columns"}
      numeric: {$ref: "#/$defs/columns"}
      categorical: {$ref: "#/$defs/columns"}
      unlabeled: {type: array, items: {type: [string, number]}}
      exact_classes: {type: boolean}
      scale: {enum: [auto, none]}
      header: {type: boolean}
      sheet: {type: string}
      separator: {type: string}
      encoding: {type: string}
      decimal: {enum: [".", ","]}
      dates: {enum: [dmy, mdy]}

  graph:
    type: object
    additionalProperties: false
    properties:
      k: {$ref: "#/$defs/count"}
      radius: {$ref: "#/$defs/positive"}
      gaussian: {$ref: "#/$defs/positive"}
      laplacian: {enum: [normalized, standard, adjacency]}
      solver: {enum: [auto, dense, sparse]}

  kernel:
    type: object
    additionalProperties: false
    required: [type]
    properties:
      type: {enum: [auto, diffusion, spline, polynomial]}
      t: {type: number}
      epsilon: {$ref: "#/$defs/positive"}
      s: {$ref: "#/$defs/positive"}
      coefficients: {$ref: "#/$defs/vector"}
      normalize: {type: boolean}
      constant: {type: number, minimum: 0}
      weights: {type: object, minProperties: 1, additionalProperties: {type: number, minimum: 0}}
      noise: {type: number, minimum: 0}
      rounds: {type: integer, minimum: 0, maximum: 100}
      balance: {type: number, minimum: 0, maximum: 2}
      without: {$ref: "#/$defs/names"}

  prior:
    type: object
    additionalProperties: false
    required: [type]
    properties:
      type:
        enum: [spectral_cut, spectral_clusters, clusters, column, similarity, split, circle, line]
      alpha: {type: number}
      threshold:
        anyOf: [{enum: [median, mean, zero, ncut]}, {type: number}]
      groups: {type: integer, minimum: 2, maximum: 1000}
      method: {enum: [kmeans, gaussian_mixture, agglomerative]}
      column: {$ref: "#/$defs/column"}
      axis: {$ref: "#/$defs/count"}
      radius: {type: number, minimum: 0}
      centre: {$ref: "#/$defs/vector"}
      normal: {$ref: "#/$defs/vector"}
      offset: {type: number}
      decay: {$ref: "#/$defs/positive"}

  method:
    type: object
    additionalProperties: false
    properties:
      title: {type: string}
      kernel: {$ref: "#/$defs/kernel"}
      gamma: {$ref: "#/$defs/gamma"}
      priors: {$ref: "#/$defs/names"}
      unsupervised: {type: string}
      published:
        type: object
        additionalProperties: {type: number, minimum: 0, maximum: 1}
      note: {type: string}

  figure:
    type: object
    additionalProperties: false
    required: [panels]
    properties:
      caption: {type: string}
      labelled: {type: array, items: {$ref: "#/$defs/count"}, uniqueItems: true}
      subdivide: {type: string}
      panels:
        type: array
        minItems: 1
        items:
          type: object
          additionalProperties: false
          required: [show]
          properties:
            show: {enum: [truth, prior, solution, classes]}
            title: {type: string}
            priors: {$ref: "#/$defs/names"}
