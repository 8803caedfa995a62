id: cardiosep_rate_display
label: Rate Display
category: '[Cardiosep]'
flags: [python, need_qt_gui]

templates:
  imports: from gnuradio import cardiosep
  make: |-
    cardiosep.rate_display(title=${title}, stale_s=${stale_s})
    ${gui_hint() % f'self.{id}.qwidget()'}

parameters:
- id: title
  label: Title
  dtype: string
  default: ''
- id: stale_s
  label: Stale after (s)
  dtype: real
  default: '4'
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  default: ''
  hide: part

inputs:
- id: in
  domain: message

asserts:
- ${ 1 <= stale_s <= 3600 }

documentation: |-
  Shows the heart rate, the breathing rate, the rhythm, the murmur and the added lung sounds in the
  window, or why there is none. Not a medical device.

  Parameters
  Title: shown above the rates.
  Stale after: a rate is no longer shown once none has come for this long. Raise it for a method
    that answers in batches. From 1 to 3600 s.
  GUI Hint: its row and column in the window, as for any Qt widget.

  Ports
  in: any of the ports named rate, breathing, rhythm, murmur and added_sounds.

file_format: 1
