id: cardiosep_murmur_detector
label: Murmur Detector
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.murmur_detector()

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/murmur_detector.h>']
  declarations: cardiosep::murmur_detector::sptr ${id};
  make: this->${id} = cardiosep::murmur_detector::make();
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']

inputs:
- label: audio
  domain: stream
  dtype: float
- label: states
  domain: stream
  dtype: float
  vlen: 5

outputs:
- id: murmur
  domain: message
  optional: true

documentation: |-
  Says each second whether the last 12 s of beats have a murmur: a rushing sound between the heart
  sounds. It is at times wrong: Rate Display and the manual's page on murmurs say how often. Many
  murmurs are harmless. This describes a sound, and is no diagnosis. It has no parameters.

  Ports
  audio: the recording at 8 kHz, the same as goes into the STFT Windower before the Guide. Put no
    filter or delay on this branch alone: a late S1 passes for a murmur. The block cannot tell that,
    nor that the sound was recorded at under 1 kHz, which is too low.
  states: from that Guide.
  murmur: a dictionary each second, and one with final set at the end. It has murmur ("heard" or
    "not heard") and likelihood, or else a reason. For one that is heard it also has timing,
    loudness_db and pitch_hz. Rate Display shows it, and Result Sink sums it up.

file_format: 1
