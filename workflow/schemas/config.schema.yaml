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
      answers: {type: [string, array], minLength: 1, items: {type: string, minLength: 1}}
      by: {type: string}
      classes: {type: string, minLength: 1}
      rename: {type: object, additionalProperties: {type: string, minLength: 1}}
      audit: {type: integer, minimum: 0, maximum: 10000}
      promise: {type: number, minimum: 50, maximum: 100}
      find: {type: [string, integer], minLength: 1, pattern: '\S'}
      class_shares:
        type: object
        additionalProperties: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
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

  # gbflow.config.schema completes this from the table of options in gbflow.readers.options.
  data:
    type: object
    properties:
      dataset: {enum: [two_moons, slashed_o, wbc, ionosphere]}

  graph:
    type: object
    additionalProperties: false
    properties:
      k: {$ref: "#/$defs/count"}
      radius: {$ref: "#/$defs/positive"}
      gaussian: {$ref: "#/$defs/positive"}
      laplacian: {enum: [normalized, standard, adjacency]}
      solver: {enum: [auto, dense, sparse]}

  # gbflow.config.schema completes these two from the tables of kernels and priors.
  kernel: {type: object, required: [type]}
  prior: {type: object, required: [type]}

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
