id: cardiosep_dissimilarity_detector
label: Dissimilarity Beat Detector
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.dissimilarity_detector(min_confidence=${min_confidence})
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_min_confidence, ${min_confidence})

parameters:
- id: min_confidence
  label: Least confidence
  dtype: real
  default: '0'

inputs:
- label: heart
  domain: stream
  dtype: float

outputs:
- id: beats
  domain: message
  optional: true

asserts:
- ${ 0 <= min_confidence <= 1 }

documentation: |-
  Finds the first and second heart sounds by the method of Torre-Cruz et al. (2022), which needs no
  training. They come in batches: after 10 s, then every 5 s. Not a medical device.

  Parameters
  Least confidence: sounds under this are left out. Over 0.25 leaves out every sound that was
    filled in from the rhythm and not heard. From 0 to 1. It can change while running.

  Ports
  heart: heart sound, or a chest recording, at 8000 Hz. No sound is placed in audio tagged "lost".
  beats: a dictionary a sound, with time_s, sound, start_s, end_s and confidence.

file_format: 1
