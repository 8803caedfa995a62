id: cardiosep_analyzer
label: Cardiosep Analyzer
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: >-
    cardiosep.analyzer(${sample_rate}, method='${method}', beats='${beats}', min_bpm=${min_bpm},
    max_bpm=${max_bpm}, min_confidence=${min_confidence}, weights=${weights},
    **${method_options})

parameters:
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '8000'
- id: method
  label: Method
  dtype: enum
  default: 'guided'
  options: [guided, rolloff, clusters, reference-spectra, cofactor, swt-pca, cwt-pca, cwt-sobi,
    cwt-pica]
- id: method_options
  label: Method options
  dtype: raw
  default: '{}'
  hide: ${ 'none' if method in ('clusters', 'reference-spectra', 'cofactor') else 'part' }
- id: beats
  label: Beats
  dtype: enum
  default: 'guided'
  options: [guided, dissimilarity, none]
- id: min_bpm
  label: Slowest rate
  dtype: raw
  default: 'None'
  hide: part
- id: max_bpm
  label: Fastest rate
  dtype: raw
  default: 'None'
  hide: part
- id: min_confidence
  label: Least confidence
  dtype: raw
  default: 'None'
  hide: part
- id: weights
  label: Weights
  dtype: file_open
  default: ''
  hide: part

inputs:
- label: audio
  domain: stream
  dtype: float

outputs:
- label: heart
  domain: stream
  dtype: float
  optional: true
- label: lung
  domain: stream
  dtype: float
  optional: true
- label: bpm
  domain: stream
  dtype: float
  optional: true
- label: noise
  domain: stream
  dtype: float
  optional: true
  hide: ${ method in ('guided', 'rolloff', 'clusters', 'reference-spectra') }
- id: rate
  domain: message
  optional: true
- id: beats
  domain: message
  optional: true
- id: breathing
  domain: message
  optional: true

asserts:
- ${ 1000 <= sample_rate <= 192000 }
- ${ min_bpm is None or 25 <= min_bpm <= 270 }
- ${ max_bpm is None or 35 <= max_bpm <= 280 }
- ${ min_confidence is None or 0 <= min_confidence <= 1 }

documentation: |-
  The whole chain in one block: a chest recording in; heart sound, lung sound, heart rate, beats
  and breathing rate out. Not a medical device.

  Sample rate: of the audio, in Hz, from 1000 to 192000.
  Method: how heart and lung are separated. guided is the most accurate; the others are
    published methods.
  Method options: a dictionary of the parameters of that method's own block. For example
    {'online': True} for clusters, which otherwise gives nothing until the stream ends, or
    {'breath_hold': 'held.wav', 'quiet_recording': 'quiet.wav'}, which cofactor needs.
  Beats: how S1 and S2 are found.
  Slowest rate: beats a minute; None is 30, or 40 for the published methods.
  Fastest rate: beats a minute; None is 240, or 190 for the published methods.
  Least confidence: there is no heart rate under this; None is 0.6, or 0 for the published
    methods.
  Weights: a weights file of your own for the guide; empty for the one that ships.

  audio: the recording, at any scale.
  heart, lung: at the input's rate, aligned with it; they sum to it.
  bpm: each second's heart rate 16 times over, for a QT GUI Number Sink; 0 for none.
  noise: from cofactor and the wavelet methods only; heart, lung and noise then sum to the input.
  rate, breathing: a dictionary a second with time_s, confidence, final, and bpm or reason.
  beats: a dictionary for each S1 and S2.

file_format: 1
