id: cardiosep_conditioner
label: Conditioner
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.conditioner(sample_rate=${sample_rate})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/conditioner.h>']
  declarations: cardiosep::conditioner::sptr ${id};
  make: this->${id} = cardiosep::conditioner::make(${str(sample_rate).replace('/', '*1.0/')});
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']

parameters:
- id: sample_rate
  label: Sample rate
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
- ${ 400 <= sample_rate <= 192000 }

documentation: |-
  Readies audio for analysis, with no delay.

  Parameters
  Sample rate: of the audio. From 400 to 192000 Hz.

  Ports
  in: audio at any scale.
  out: the audio without its DC offset. Samples that were not finite are zero and tagged lost;
    flat tops are tagged clipped. Zeros at the start are tagged only_zeros, which the estimators
    give as their reason. When the stream ends, it warns of each of these faults.

file_format: 1
