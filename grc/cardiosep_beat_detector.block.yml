id: cardiosep_beat_detector
label: Beat Detector
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.beat_detector(sample_rate=${sample_rate}, min_confidence=${min_confidence})
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_min_confidence, ${min_confidence})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/beat_detector.h>', '#include <gnuradio/cardiosep/parameter.h>']
  declarations: cardiosep::beat_detector::sptr ${id};
  make: this->${id} = cardiosep::beat_detector::make(${str(sample_rate).replace('/', '*1.0/')}, ${str(min_confidence).replace('/',
    '*1.0/')});
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']
  callbacks:
  - cardiosep::set_or_log([&] { this->${id}->set_min_confidence(${str(min_confidence).replace('/',
    '*1.0/')}); })

parameters:
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '8000'
- id: min_confidence
  label: Least confidence
  dtype: real
  default: '0.25'

inputs:
- label: states
  domain: stream
  dtype: float
  vlen: 5
- label: audio
  domain: stream
  dtype: float
  optional: true

outputs:
- label: tagged
  domain: stream
  dtype: float
  optional: true
- id: beats
  domain: message
  optional: true
- id: rhythm
  domain: message
  optional: true

asserts:
- ${ 400 <= sample_rate <= 192000 }
- ${ 0 <= min_confidence <= 1 }

documentation: |-
  Finds the first and second heart sounds, 2 to 3 s after they are heard. A sound that only later
  ones bear out comes up to 10 s late, as a message alone.

  Parameters
  Sample rate: of the audio. From 400 to 192000 Hz.
  Least confidence: sounds under this are left out. From 0 to 1. It can change while running.

  Ports
  states: from the Guide.
  audio: optional; the heart sound, or any sound that is aligned with the Guide's input. It times
    each S1 to about a millisecond, which the variability of the pulse needs.
  tagged: that audio, with S1 and S2 tags that a QT GUI Time Sink shows. A tag's value is the
    confidence in per cent. With no audio in, it is 1 during S1, 0.5 during S2 and 0 between.
  beats: a dictionary a sound, with time_s, sound, start_s, end_s and confidence. With audio, an
    S1 also has correlation: how like the typical S1 it is, from 0 to 1.
  rhythm: a dictionary each second, on the last 30 s. It has rhythm ("steady" or "uneven") and
    uneven_share, or else a reason.

file_format: 1
