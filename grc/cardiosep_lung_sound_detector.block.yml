id: cardiosep_lung_sound_detector
label: Lung Sound Detector
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.lung_sound_detector()

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/lung_sound_detector.h>']
  declarations: cardiosep::lung_sound_detector::sptr ${id};
  make: this->${id} = cardiosep::lung_sound_detector::make();
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']

inputs:
- label: frames
  domain: stream
  dtype: complex
  vlen: 256
- label: mask
  domain: stream
  dtype: float
  vlen: 256
- label: noise
  domain: stream
  dtype: float
  vlen: 256
  optional: true

outputs:
- id: lung_sounds
  domain: message
  optional: true
- id: added_sounds
  domain: message
  optional: true

documentation: |-
  Marks wheezes, which are whistles or hums in a breath, and crackles, which are brief pops. It is
  often wrong: Rate Display and the manual's page on lung sounds say how often. This describes a
  sound, and is no diagnosis. It has no parameters.

  Ports
  frames: those that the Guide gets: of the recording itself, not of the lung sound. The block
    cannot tell that the sound was recorded at under 2 kHz, which is too low.
  mask, noise: from that Guide. Wire both: they help to tell a voice from a wheeze.
  lung_sounds: a dictionary for each event, within 2 s of its end. It has sound ("wheeze" or
    "crackles"), start_s, end_s and confidence, and for a wheeze pitch_hz.
  added_sounds: a dictionary each second, and one with final set at the end. It has added_sounds,
    which is a word, and the wheeze_share and crackles_share of the last 10 s; or else a reason.
    Rate Display shows it. Result Sink needs both ports.

file_format: 1
