id: cardiosep_resampler
label: Aligned Resampler
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: >-
    cardiosep.resampler(input_rate=${input_rate}, output_rate=${output_rate})

parameters:
- id: input_rate
  label: Input rate
  dtype: real
  default: '44100'
- id: output_rate
  label: Output rate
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
- ${ 1000 <= input_rate <= 192000 }
- ${ 1000 <= output_rate <= 192000 }

documentation: |-
  Changes the sample rate by any ratio, keeping the start, the end and the tags in place.

  Input rate: in Hz, from 1000 to 192000.
  Output rate: in Hz, from 1000 to 192000.

  in: audio at the input rate.
  out: audio at the output rate.

file_format: 1
