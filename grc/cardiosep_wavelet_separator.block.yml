id: cardiosep_wavelet_separator
label: Wavelet Separator
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.wavelet_separator(method='${method}')

parameters:
- id: method
  label: Method
  dtype: enum
  default: cwt-sobi
  options: [swt-pca, cwt-pca, cwt-sobi, cwt-pica]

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
- label: noise
  domain: stream
  dtype: float
  optional: true

documentation: |-
  Separates heart sound, lung sound and noise with filters fitted to each 10 s of audio, which is
  also the latency. Wavelet sub-bands are unmixed into components, and a classifier with
  machine-labelled examples sorts them (Fattahi et al. 2022).

  Parameters
  Method: the stationary (swt) or continuous (cwt) wavelet transform, then principal components
    (pca), second-order blind identification (sobi) or periodic components (pica).

  Ports
  audio: at 8000 Hz, at any scale.
  heart, lung, noise: aligned with the input; they sum to it.

file_format: 1
