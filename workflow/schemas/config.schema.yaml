# Each `description` completes the sentence "<key> must be …" in an error message.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [protocols, experiments, trials, seed, data_dir, results_dir, datasets, raw_downloads]
properties:
  run:
    description: a list of dataset names, such as [mnist]
    $ref: "#/$defs/list"
    items: {$ref: "#/$defs/text"}
  protocols: {$ref: "#/$defs/protocols"}
  experiments: {$ref: "#/$defs/experiments"}
  trials: {$ref: "#/$defs/count"}
  seed: {description: "a whole number, 0 or more", type: integer, minimum: 0}
  data_dir: {$ref: "#/$defs/folder"}
  results_dir: {$ref: "#/$defs/folder"}
  datasets:
    description: a map from names to datasets
    type: object
    propertyNames:
      description: named by text of letters, digits, "_", "-" and ".", and not like a file in results
      type: string
      pattern: '^\w[\w.-]*\Z'
      not: {enum: [logs, index.html, provenance.json, README.md]}
    additionalProperties: {$ref: "#/$defs/dataset"}
  methods:
    $ref: "#/$defs/entries"
    additionalProperties:
      $ref: "#/$defs/map"
      additionalProperties: false
      properties:
        <<: &entry
          call: {description: 'a file and a function, such as "mine.py:solve"', type: string, pattern: ".:."}
          params:
            $ref: "#/$defs/map"
            propertyNames: {$ref: "#/$defs/text"}
            additionalProperties: {$ref: "#/$defs/parameter"}
          timeout: {description: a positive number of seconds, type: number, exclusiveMinimum: 0}
          conda: {$ref: "#/$defs/text"}
          files: {description: a list of paths, type: array, items: {$ref: "#/$defs/text"}}
          description: {$ref: "#/$defs/text"}
        command: {description: 'a command line, such as "Rscript theirs.R {input} {output}"', type: string, pattern: '\S'}
        tune:
          $ref: "#/$defs/map"
          propertyNames: {$ref: "#/$defs/text"}
          additionalProperties: {$ref: "#/$defs/list", items: {$ref: "#/$defs/parameter"}}
  samplers:
    $ref: "#/$defs/entries"
    additionalProperties: {$ref: "#/$defs/map", additionalProperties: false, properties: *entry}
  compare:
    description: "a map from experiments to lists of names, such as {free: [mine]}"
    type: [object, "null"]
    additionalProperties: false
    properties:
      fixed: &compared {description: "a list of names without repeats, such as [mine]", type: [array, "null"], uniqueItems: true, items: {$ref: "#/$defs/text"}}
      free: *compared
      instability: *compared
      coreset: *compared
  contaminations:
    $ref: "#/$defs/entries"
    additionalProperties:
      $ref: "#/$defs/map"
      additionalProperties: false
      properties:
        <<: *entry
        levels: {$ref: "#/$defs/list", items: {$ref: "#/$defs/zeta"}}
  scores:
    $ref: "#/$defs/entries"
    additionalProperties: {$ref: "#/$defs/map", additionalProperties: false, properties: *entry}
  raw_downloads:
    $ref: "#/$defs/map"
    additionalProperties: false
    properties:
      modelnet40: {$ref: "#/$defs/download"}
      hcp:
        $ref: "#/$defs/map"
        additionalProperties: false
        properties:
          aws_profile: {$ref: "#/$defs/text"}
          bucket: {$ref: "#/$defs/text"}
          endpoint: {description: a URL or null, type: [string, "null"]}

$defs:
  map: {description: a map of keys to values, type: object}
  list: {description: a list with at least one entry and no repeats, type: array, minItems: 1, uniqueItems: true}
  text: {description: text, type: string, minLength: 1}
  folder: {description: "a path without {, }, < or >", type: string, pattern: "^[^{}<>]+$"}
  switch: {description: true or false, type: boolean}
  count: {description: "a whole number, 1 or more", type: integer, minimum: 1}
  count_or_null: {description: "a whole number, 1 or more, or null", type: [integer, "null"], minimum: 1}
  column: {description: "a column's name, or its number from 1", type: [string, integer], minLength: 1, minimum: 1}
  positive: {description: a positive number, type: number, exclusiveMinimum: 0}
  zeta: {description: "a number from 0 up to, but not including, 1", type: number, minimum: 0, exclusiveMaximum: 1}
  shares:
    description: "auto, or a number from 0 up to, but not including, 1, or a list of two"
    anyOf: [{const: auto}, {$ref: "#/$defs/zeta"}, {type: array, minItems: 2, maxItems: 2, items: {$ref: "#/$defs/zeta"}}]
  gap: {description: "a number between 0 and 1", type: [number, "null"], exclusiveMinimum: 0, exclusiveMaximum: 1}
  # rwb.pipeline.config adds its properties, from the definitions in rwb.averaging.options.
  average: {$ref: "#/$defs/map", additionalProperties: false}
  length:
    description: a number, 0 or more, or a number of radii such as 2r
    type: [number, string]
    minimum: 0
    pattern: '^\d+(\.\d+)?r\Z'
  lengths: {$ref: "#/$defs/list", items: {$ref: "#/$defs/length"}}
  protocols:
    $ref: "#/$defs/list"
    items: {description: published or exact, enum: [published, exact]}
  experiments:
    $ref: "#/$defs/list"
    items: {description: "average, fixed, free, coreset, instability, robustness or guarantees", enum: [average, fixed, free, coreset, instability, robustness, guarantees]}
  entries:
    description: a map from names to functions
    type: [object, "null"]
    propertyNames:
      description: named by one line of text without "[" or "]"
      type: string
      pattern: '^[^\[\]\x00-\x1f]+\Z'
  parameter: {description: "a value, or a list with at least one entry", minItems: 1}
  names: {$ref: "#/$defs/list", items: {$ref: "#/$defs/text"}}
  download:
    $ref: "#/$defs/map"
    additionalProperties: false
    required: [url, checksum]
    properties:
      url: {description: an http or https address, type: string, pattern: "^https?://"}
      checksum:
        description: md5:HEX, sha256:HEX or git-blob:HEX
        type: string
        pattern: '^(md5:[0-9a-f]{32}|sha256:[0-9a-f]{64}|git-blob:[0-9a-f]{40})\Z'

  dataset:
    $ref: "#/$defs/map"
    additionalProperties: false
    required: [reader]
    properties:
      reader: {$ref: "#/$defs/text"}
      path:
        description: a file, folder or pattern, or a list of them
        type: [string, array]
        minLength: 1
        minItems: 1
        items: {$ref: "#/$defs/text"}
      sample:
        description: mnist-sample, chairs-synthetic or brain-sample
        enum: [mnist-sample, chairs-synthetic, brain-sample]
      fallback: {description: a dataset's name or null, type: [string, "null"]}
      download: {$ref: "#/$defs/map", additionalProperties: {$ref: "#/$defs/download"}}

      labels:
        description: a list of whole numbers or names, or null
        type: [array, "null"]
        minItems: 1
        items: {description: a whole number or a name, type: [integer, string]}
      count: {$ref: "#/$defs/count_or_null"}
      replace: {$ref: "#/$defs/switch"}
      k: {$ref: "#/$defs/count_or_null"}
      normalize: {$ref: "#/$defs/switch"}
      scale: {$ref: "#/$defs/positive"}
      ink: {description: "auto, light or dark", enum: [auto, light, dark]}
      threshold: {description: a number, type: number}
      intensity_scale: {$ref: "#/$defs/positive"}
      surface_points: {$ref: "#/$defs/count"}
      sampling: {description: area or farthest, enum: [area, farthest]}
      train_first: {$ref: "#/$defs/switch"}
      wide: {$ref: "#/$defs/switch"}
      rows_per_measure: {$ref: "#/$defs/count"}
      mass: {description: uniform or brightness, enum: [uniform, brightness]}
      columns: {$ref: "#/$defs/list", items: {$ref: "#/$defs/column"}}
      weight_column: {$ref: "#/$defs/column"}
      measure_column: {$ref: "#/$defs/column"}
      name: {$ref: "#/$defs/text"}
      split: {$ref: "#/$defs/text"}

      title: {$ref: "#/$defs/text"}
      description: {$ref: "#/$defs/text"}
      view: {description: "image, y-up or plain", enum: [image, y-up, plain]}
      paper: {description: "mnist, modelnet40, hcp or null", enum: [mnist, modelnet40, hcp, null]}

      protocols: {$ref: "#/$defs/protocols"}
      experiments: {$ref: "#/$defs/experiments"}
      max_trials: {$ref: "#/$defs/count"}
      average: {$ref: "#/$defs/average"}
      robustness:
        $ref: "#/$defs/map"
        additionalProperties: false
        properties:
          methods: {$ref: "#/$defs/names"}
          contaminations: {$ref: "#/$defs/names"}
          scores: {description: a list of names, type: array, uniqueItems: true, items: {$ref: "#/$defs/text"}}
          measures: {$ref: "#/$defs/count"}
          points: {$ref: "#/$defs/count"}
          min_trials: {$ref: "#/$defs/count"}
          size: {$ref: "#/$defs/count_or_null"}
      noise:
        $ref: "#/$defs/map"
        additionalProperties: false
        properties:
          zeta: {$ref: "#/$defs/list", items: {$ref: "#/$defs/zeta"}}
          std: {$ref: "#/$defs/lengths"}
          auto: {$ref: "#/$defs/switch"}
          origin:
            description: a number, a list of coordinates, or null
            type: [number, array, "null"]
            items: {description: a number, type: number}
      coreset:
        $ref: "#/$defs/map"
        additionalProperties: false
        properties:
          zeta: {$ref: "#/$defs/zeta"}
          noise_std: {$ref: "#/$defs/length"}
          shift_std: {$ref: "#/$defs/lengths"}
          shifted:
            $ref: "#/$defs/list"
            items:
              description: a whole number of measures, or a share of them below 1
              type: number
              minimum: 0
              anyOf: [{type: integer}, {exclusiveMaximum: 1}]
          per_layer: {$ref: "#/$defs/list", items: {$ref: "#/$defs/count"}}
          eps: {description: a number between 0 and 1, type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
      instability:
        $ref: "#/$defs/map"
        additionalProperties: false
        properties:
          measures: {$ref: "#/$defs/count"}
          zeta: {$ref: "#/$defs/zeta"}
          noise_mean: {$ref: "#/$defs/length"}
          noise_std: {$ref: "#/$defs/lengths"}
          gamma: {$ref: "#/$defs/list", items: {$ref: "#/$defs/positive"}}
          epsilon: {$ref: "#/$defs/positive"}
      published:
        $ref: "#/$defs/map"
        additionalProperties: false
        properties:
          epsilon: {$ref: "#/$defs/positive"}
          layer_cost: {$ref: "#/$defs/positive"}
          layer_base: {description: a number above 1, type: number, exclusiveMinimum: 1}
