id: cardiosep_analyzer
label: Cardiosep Analyzer
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.analyzer(sample_rate=(${sample_rate}) or None, method='${method}', beats='${beats}',
    min_bpm=${min_bpm}, max_bpm=${max_bpm}, min_confidence=${min_confidence}, weights=${weights},
    noise=${noise}, breathing='${breathing}', describe=${describe}, **${method_options})
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_min_bpm, ${min_bpm})
  - cardiosep.set_or_log(self.${id}.set_max_bpm, ${max_bpm})
  - cardiosep.set_or_log(self.${id}.set_min_confidence, ${min_confidence})

parameters:
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '8000'
- id: method
  label: Method
  dtype: enum
  default: guided
  options: [guided, rolloff, clusters, reference-spectra, cofactor, swt-pca, cwt-pca, cwt-sobi, cwt-pica]
- id: beats
  label: Beats
  dtype: enum
  default: guided
  options: [guided, dissimilarity, none]
- id: min_bpm
  label: Slowest rate
  dtype: raw
  default: None
  hide: part
- id: max_bpm
  label: Fastest rate
  dtype: raw
  default: None
  hide: part
- id: min_confidence
  label: Least confidence
  dtype: raw
  default: None
  hide: part
- id: weights
  label: Weights
  dtype: file_open
  default: ''
  hide: part
- id: noise
  label: Noise
  dtype: bool
  default: 'False'
- id: breathing
  label: Breathing
  dtype: enum
  default: learned
  options: [learned, envelope]
  hide: part
- id: describe
  label: Describe
  dtype: bool
  default: 'False'
- id: method_options
  label: Method options
  dtype: raw
  default: '{}'
  hide: ${ 'none' if method in ('clusters', 'reference-spectra', 'cofactor') else 'part' }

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
  hide: ${ not (noise or method == 'cofactor' or 'wt-' in method) }
- id: rate
  domain: message
  optional: true
- id: beats
  domain: message
  optional: true
- id: breathing
  domain: message
  optional: true
- id: rhythm
  domain: message
  optional: true
- id: murmur
  domain: message
  optional: true
- id: lung_sounds
  domain: message
  optional: true
- id: added_sounds
  domain: message
  optional: true

asserts:
- ${ sample_rate == 0 or 400 <= sample_rate <= 192000 }
- ${ min_bpm is None or 25 <= min_bpm <= 270 }
- ${ max_bpm is None or 35 <= max_bpm <= 280 }
- ${ min_confidence is None or 0 <= min_confidence <= 1 }
- ${ not noise or method not in ('rolloff', 'clusters', 'reference-spectra') }

documentation: |-
  The whole chain in one block: a chest recording in; heart sound, lung sound, heart rate, beats,
  breathing rate and rhythm out, and with Describe a murmur, wheezes and crackles. Not a medical device.

  Parameters
  Sample rate: of the audio. From 400 to 192000 Hz; 0 takes it from the stream's rx_rate tag.
  Method: guided: a small network guides NMF; the most accurate; rolloff: NMF with roll-off
    clustering (Muñoz-Montoro et al.); clusters: NMF with three clustering criteria (Muñoz-Montoro
    et al. 2021); reference-spectra: NMF in small batches (Shah et al. 2015); cofactor: NMF shared
    with a breath-hold and a quiet recording (Shah et al. 2015); swt-pca: principal components of
    stationary wavelets (Fattahi et al. 2022); cwt-pca: the same of continuous wavelets; cwt-sobi:
    their second-order blind identification; cwt-pica: their periodic components.
  Beats: guided: from the network's cardiac states; dissimilarity: from the spectral dissimilarity
    of frames (Torre-Cruz et al.); none: find no beats.
  Slowest rate: the slowest heart rate; by default 30, or 40 for the published methods. From 25 to
    270 a minute. It can change while running.
  Fastest rate: the fastest heart rate; by default 240, or 190 for the published methods. From 35
    to 280 a minute. It can change while running.
  Least confidence: there is no heart rate under this; by default 0.6, or 0 for the published
    methods. From 0 to 1. It can change while running.
  Weights: a weights file of your own; empty for the one that ships.
  Noise: take voices and other noise out of the lung sound, as a third part. cofactor and the
    wavelet methods always do.
  Breathing: learned is a small network, and the more accurate; envelope counts the peaks of the
    power from 300 to 450 Hz (Fattahi et al. 2022).
  Describe: also say whether a murmur is heard, and mark wheezes and crackles. That describes the
    sound, and is no diagnosis.
  Method options: a dictionary of the parameters of that method's own block. For example
    {'online': True} for clusters, or {'breath_hold': 'held.wav', 'quiet_recording': 'quiet.wav'},
    which cofactor needs.

  Ports
  audio: the recording, at any scale.
  heart, lung: at the input's rate, aligned with it; they sum to it.
  bpm: each second's heart rate 16 times over, for a QT GUI Number Sink; 0 for none.
  noise: with Noise on, and from cofactor and the wavelet methods; heart, lung and noise then sum
    to the input.
  rate, breathing: a dictionary a second with time_s, confidence, final, and bpm or reason.
  beats: a dictionary for each S1 and S2, with time_s, sound, start_s, end_s and confidence.
  rhythm: a dictionary a second with rhythm ("steady" or "uneven") and uneven_share, or a reason.
  murmur: with Describe on, a dictionary a second, as the Murmur Detector gives it.
  lung_sounds, added_sounds: with Describe on, each wheeze or run of crackles, and a dictionary a
    second, as the Lung Sound Detector gives them.

file_format: 1
