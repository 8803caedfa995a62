id: cardiosep_breathing_estimator
label: Breathing Rate Estimator
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.breathing_estimator(min_confidence=${min_confidence}, method='${method}')
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_min_confidence, ${min_confidence})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/breathing_estimator.h>', '#include <gnuradio/cardiosep/parameter.h>']
  declarations: cardiosep::breathing_estimator::sptr ${id};
  make: this->${id} = cardiosep::breathing_estimator::make(${str(min_confidence).replace('/', '*1.0/')},
    "${method}");
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']
  callbacks:
  - cardiosep::set_or_log([&] { this->${id}->set_min_confidence(${str(min_confidence).replace('/',
    '*1.0/')}); })

parameters:
- id: min_confidence
  label: Least confidence
  dtype: real
  default: '0.3'
- id: method
  label: Method
  dtype: enum
  default: learned
  options: [learned, envelope]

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
  A breathing rate each second, from 6 to 80 a minute, over about the last 20 s. It needs two or
  three breaths to start, and gives no rate for a held breath. Not a medical device.

  Parameters
  Least confidence: there is no rate under this. From 0 to 1. It can change while running.
  Method: learned is a small network, and the more accurate; envelope counts the peaks of the
    power from 300 to 450 Hz (Fattahi et al. 2022).

  Ports
  lung: lung sound at 8000 Hz, at any level. Audio that is tagged "lost" is left out.
  heart: optional, from the same separator. Connect it if you have it: a rate that is only the
    pulse, or half of it, is withheld, and that is hard to tell from the lung sound alone.
  bpm: each second's rate 16 times over, so that a QT GUI Number Sink shows it at once; 0 for none.
  rate: a dictionary a second with time_s, confidence, final, and bpm or reason. The final one is
    the mean over the whole stream.

file_format: 1
