id: cardiosep_guide
label: Guide
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.guide(weights=${weights})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/guide.h>']
  declarations: cardiosep::guide::sptr ${id};
  make: |-
    <%
    import json
    cpp_text = lambda text: text if str(text).isidentifier() else json.dumps(text(), ensure_ascii=False)
    %>\
    this->${id} = cardiosep::guide::make(${cpp_text(weights)});
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']

parameters:
- id: weights
  label: Weights
  dtype: file_open
  default: ''
  hide: part

inputs:
- label: frames
  domain: stream
  dtype: complex
  vlen: 256

outputs:
- label: mask
  domain: stream
  dtype: float
  vlen: 256
- label: states
  domain: stream
  dtype: float
  vlen: 5
  optional: true
- label: noise
  domain: stream
  dtype: float
  vlen: 256
  optional: true

documentation: |-
  A small network that says which time-frequency cells are heart or noise, and where in the cardiac
  cycle each frame is. It looks 208 ms ahead.

  Parameters
  Weights: a weights file of your own; empty for the one that ships.

  Ports
  frames: from an STFT Windower with FFT size 512 and hop 128, on 8 kHz audio.
  mask: the heart's share of each bin, for the NMF Separator.
  states: the probabilities of S1, systole, S2, diastole and no heart, for the Heart Rate
    Estimator and the Beat Detector.
  noise: the share of each bin that is a voice or other noise, for the NMF Separator.

file_format: 1
