id: cardiosep_reading_value
label: Reading to Value
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.reading_value(value='${value}')

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/reading_value.h>']
  declarations: cardiosep::reading_value::sptr ${id};
  make: this->${id} = cardiosep::reading_value::make("${value}");
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']

parameters:
- id: value
  label: Value
  dtype: enum
  default: rate
  options: [rate, confidence, reliable, systole]

inputs:
- id: in
  domain: message

outputs:
- id: out
  domain: message
  optional: true

documentation: |-
  Turns readings into the messages that Qt's Digital Number Control, Dial Gauge and LED Indicator take.

  Parameters
  Value: rate is a whole number, 0 for none; confidence is in per cent; reliable is whether there
    is a rate; systole is true at each S1 and false at each S2.

  Ports
  in: from one port named rate, breathing or beats. A rhythm, a murmur or added_sounds is a word, so
    it has only confidence and reliable: Rate Display shows it.
  out: a pair of a name and a value.

file_format: 1
