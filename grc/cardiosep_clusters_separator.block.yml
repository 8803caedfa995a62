id: cardiosep_clusters_separator
label: Clusters Separator
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.clusters_separator(criteria=${criteria}, vote='${vote}', online=${online}, dictionary=${dictionary},
    spectral_threshold=${spectral_threshold}, temporal_threshold=${temporal_threshold}, components=${components},
    iterations=${iterations}, sparsity=${sparsity})
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_criteria, ${criteria})
  - cardiosep.set_or_log(self.${id}.set_vote, '${vote}')
  - cardiosep.set_or_log(self.${id}.set_spectral_threshold, ${spectral_threshold})
  - cardiosep.set_or_log(self.${id}.set_temporal_threshold, ${temporal_threshold})
  - cardiosep.set_or_log(self.${id}.set_iterations, ${iterations})
  - cardiosep.set_or_log(self.${id}.set_sparsity, ${sparsity})

parameters:
- id: criteria
  label: Criteria
  dtype: string
  default: spectral,rolloff
- id: vote
  label: Vote
  dtype: enum
  default: majority
  options: [any, majority, all]
- id: online
  label: Online
  dtype: bool
  default: 'True'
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
- ${ 0 <= spectral_threshold <= 1 }
- ${ -1 <= temporal_threshold <= 1 }
- ${ 2 <= components <= 128 }
- ${ 1 <= iterations <= 10000 }
- ${ 0 <= sparsity <= 1000 }
- ${ all(name.strip() in ('spectral', 'rolloff', 'temporal') for name in criteria.split(',')) }
- ${ not (online and 'temporal' in criteria) }

documentation: |-
  Separates heart and lung sound by NMF, and sorts the bases by up to three criteria
  (Muñoz-Montoro et al. 2021).

  Parameters
  Criteria: any of spectral, rolloff and, unless online, temporal, joined by commas; by default
    all that may be. It can change while running.
  Vote: how many of the criteria a heart basis must meet. The paper's rule is any, which leaves
    much of the lung sound in the heart output. It can change while running.
  Online: factorise a sliding window, with a latency of 0.6 s. Otherwise the whole stream is
    factorised when it ends, and one over 610 s is refused.
  Dictionary: a file from `cardiosep learn-dictionary`; by default the one that ships.
  Spectral threshold: a heart basis's least cosine with a dictionary entry. From 0 to 1. It can
    change while running.
  Temporal threshold: a heart basis's least correlation with the beat. From -1 to 1. It can change
    while running.
  Components: the number of NMF bases. From 2 to 128.
  Iterations: of NMF. An online step after the first makes a fifth of them. From 1 to 10000. It
    can change while running.
  Sparsity: the weight of the activations in the cost, for magnitudes of mean 1. From 0 to 1000.
    It can change while running.

  Ports
  audio: at 8000 Hz, at any scale.
  heart, lung: aligned with the input; they sum to it.

file_format: 1
