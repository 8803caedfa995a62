id: cardiosep_resampler
label: Aligned Resampler
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.resampler(input_rate=${input_rate}, output_rate=${output_rate})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/resampler.h>']
  declarations: cardiosep::resampler::sptr ${id};
  make: this->${id} = cardiosep::resampler::make(${str(input_rate).replace('/', '*1.0/')}, ${str(output_rate).replace('/',
    '*1.0/')});
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']

parameters:
- id: input_rate
  label: Input rate (Hz)
  dtype: real
  default: '44100'
- id: output_rate
  label: Output rate (Hz)
  dtype: real
  default: '8000'

inputs:
- label: in
  domain: stream
  dtype: float

outputs:
- label: out
  domain: stream
  dtype: float

asserts:
- ${ input_rate == 0 or 400 <= input_rate <= 192000 }
- ${ 400 <= output_rate <= 192000 }

documentation: |-
  Changes the sample rate by any ratio, keeping the start, the end and the tags in place.

  Parameters
  Input rate: of the audio that comes in. From 400 to 192000 Hz; 0 takes it from the stream's
    rx_rate tag.
  Output rate: of the audio that goes out. From 400 to 192000 Hz.

  Ports
  in: audio at the input rate.
  out: audio at the output rate.

file_format: 1
