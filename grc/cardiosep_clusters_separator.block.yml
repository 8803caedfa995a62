id: cardiosep_clusters_separator
label: Clusters Separator
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: >-
    cardiosep.clusters_separator(online=${online}, criteria=${criteria}, vote='${vote}',
    dictionary=${dictionary}, spectral_threshold=${spectral_threshold},
    temporal_threshold=${temporal_threshold}, components=${components}, iterations=${iterations},
    sparsity=${sparsity})

parameters:
- id: online
  label: Online
  dtype: bool
  default: 'True'
- id: criteria
  label: Criteria
  dtype: string
  default: 'spectral,rolloff'
- id: vote
  label: Vote
  dtype: enum
  default: 'majority'
  options: [any, majority, all]
- id: dictionary
  label: Dictionary
  dtype: file_open
  default: ''
  hide: part
- id: spectral_threshold
  label: Spectral threshold
  dtype: real
  default: '0.75'
  hide: part
- id: temporal_threshold
  label: Temporal threshold
  dtype: real
  default: '0.2'
  hide: part
- id: components
  label: Components
  dtype: int
  default: '32'
  hide: part
- id: iterations
  label: Iterations
  dtype: int
  default: '100'
  hide: part
- id: sparsity
  label: Sparsity
  dtype: real
  default: '0'
  hide: part

inputs:
- label: audio
  domain: stream
  dtype: float

outputs:
- label: heart
  domain: stream
  dtype: float
- label: lung
  domain: stream
  dtype: float
  optional: true

asserts:
- ${ all(name.strip() in ('spectral', 'rolloff', 'temporal') for name in criteria.split(',')) }
- ${ not (online and 'temporal' in criteria) }
- ${ 0 <= spectral_threshold <= 1 }
- ${ -1 <= temporal_threshold <= 1 }
- ${ 2 <= components <= 128 }
- ${ 1 <= iterations <= 10000 }
- ${ 0 <= sparsity <= 1000 }

documentation: |-
  Separates heart and lung sound by NMF, and sorts the bases by up to three criteria
  (Muñoz-Montoro et al. 2021).

  Online: factorise a sliding window, with a latency of 0.6 s. Otherwise the whole stream is
    factorised when it ends, and one longer than 610 s is refused.
  Criteria: any of spectral, rolloff and, unless online, temporal, joined by commas.
  Vote: how many of the criteria a heart basis must meet. The paper's rule is any, which
    leaves much of the lung sound in the heart output.
  Dictionary: a file from `cardiosep learn-dictionary`; empty for the one that ships.
  Spectral threshold: a heart basis's least cosine with a dictionary entry, from 0 to 1.
  Temporal threshold: a heart basis's least correlation with the beat, from -1 to 1.
  Components: the number of NMF bases, from 2 to 128.
  Iterations: of NMF, from 1 to 10000. An online step after the first makes a fifth of them.
  Sparsity: the weight of the activations in the cost, for magnitudes of mean 1, from 0 to 1000.

  audio: at 8000 Hz, at any scale.
  heart, lung: aligned with the input; they sum to it.

file_format: 1
