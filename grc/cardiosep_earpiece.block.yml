id: cardiosep_earpiece
label: Earpiece
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.earpiece(sample_rate=${sample_rate}, shift_hz=${shift_hz})
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_shift_hz, ${shift_hz})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/earpiece.h>', '#include <gnuradio/cardiosep/parameter.h>']
  declarations: cardiosep::earpiece::sptr ${id};
  make: this->${id} = cardiosep::earpiece::make(${str(sample_rate).replace('/', '*1.0/')}, ${str(shift_hz).replace('/',
    '*1.0/')});
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']
  callbacks:
  - cardiosep::set_or_log([&] { this->${id}->set_shift_hz(${str(shift_hz).replace('/', '*1.0/')});
    })

parameters:
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '8000'
- id: shift_hz
  label: Shift (Hz)
  dtype: real
  default: '0'

inputs:
- label: in
  domain: stream
  dtype: float

outputs:
- label: out
  domain: stream
  dtype: float

asserts:
- ${ 400 <= sample_rate <= 192000 }
- ${ 0 <= shift_hz <= 500 }

documentation: |-
  Makes a chest sound fit to listen to, with no delay. The level is automatic, and a limiter keeps
  every sample under 0.7, so that a knock does not hurt.

  Parameters
  Sample rate: of the audio. From 400 to 192000 Hz.
  Shift: is added to every frequency, which keeps the timing. 200 brings heart sounds within reach
    of a small loudspeaker. From 0 to 500 Hz. It can change while running.

  Ports
  in: audio at any scale.
  out: for an Audio Sink.

file_format: 1
