id: cardiosep_breathing_estimator
label: Breathing Rate Estimator
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.breathing_estimator(min_confidence=${min_confidence})

parameters:
- id: min_confidence
  label: Least confidence
  dtype: real
  default: '0.3'

inputs:
- label: lung
  domain: stream
  dtype: float
- label: heart
  domain: stream
  dtype: float
  optional: true

outputs:
- label: bpm
  domain: stream
  dtype: float
  optional: true
- id: rate
  domain: message
  optional: true

asserts:
- ${ 0 <= min_confidence <= 1 }

documentation: |-
  A breathing rate each second, from 6 to 80 a minute, over the last 30 to 60 s. It needs about
  three breaths to start, and gives no rate for a held breath. Not a medical device.

  Least confidence: there is no rate under this, from 0 to 1. The confidence is how closely one
    breath repeats the others.

  lung: lung sound at 8000 Hz, at any level. Audio that is tagged "lost" is left out.
  heart: optional, from the same separator. Connect it if you have it: without it, what is left of
    a slow pulse in the lung sound can pass for fast breathing.
  bpm: each second's rate 16 times over, so that a QT GUI Number Sink shows it at once; 0 for none.
  rate: a dictionary a second with time_s, confidence, final, and bpm or reason. The final one is
    the mean over the whole stream.

file_format: 1
