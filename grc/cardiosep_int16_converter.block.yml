id: cardiosep_int16_converter
label: PCM to Float
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.int16_converter(format='${format}', gain=${gain})
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_gain, ${gain})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/int16_converter.h>', '#include <gnuradio/cardiosep/parameter.h>']
  declarations: cardiosep::int16_converter::sptr ${id};
  make: this->${id} = cardiosep::int16_converter::make("${format}", ${str(gain).replace('/', '*1.0/')});
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']
  callbacks:
  - cardiosep::set_or_log([&] { this->${id}->set_gain(${str(gain).replace('/', '*1.0/')}); })

parameters:
- id: format
  label: Format
  dtype: enum
  default: s16
  options: [s16, s16le, s16be, s32]
  option_labels: [16-bit native, 16-bit little-endian, 16-bit big-endian, 32-bit I2S slots]
  option_attributes:
    item: [short, short, short, int]
- id: gain
  label: Gain
  dtype: real
  default: '1'

inputs:
- domain: stream
  dtype: ${ format.item }

outputs:
- domain: stream
  dtype: float

asserts:
- ${ 0.001 <= gain <= 65536 }

documentation: |-
  Converts integer PCM to float audio, with full scale at ±1. Tags pass through.

  Parameters
  Format: how the input is stored. The UDP Multicast Source gives s16, in this machine's byte
    order. An I2S slot has its sample in the top bits of an s32.
  Gain: a factor; the result saturates at ±1. From 0.001 to 65536. It can change while running.

  Ports
  in: shorts, or ints for I2S slots.
  out: float audio at the same rate.

file_format: 1
