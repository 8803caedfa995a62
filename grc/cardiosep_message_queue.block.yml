id: cardiosep_message_queue
label: Message Queue
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.message_queue()

inputs:
- id: in
  domain: message

documentation: |-
  Keeps messages for Python code, and loses none when a run ends. Its take(timeout_s) returns
  those so far as plain values. The queue grows until it is taken from.

  in: messages from any number of blocks.

file_format: 1
