id: cardiosep_message_queue
label: Message Queue
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.message_queue()

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/message_queue.h>']
  declarations: cardiosep::message_queue::sptr ${id};
  make: this->${id} = cardiosep::message_queue::make();
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']

inputs:
- id: in
  domain: message

documentation: |-
  Keeps messages for Python code, and loses none when a run ends. Its take(timeout_s) returns
  those so far as plain values. The queue grows until it is taken from.

  in: messages from any number of blocks.

file_format: 1
