id: cardiosep_recording_sink
label: Recording Sink
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.recording_sink(path=${path}, sample_rate=${sample_rate})

parameters:
- id: path
  label: File
  dtype: file_save
  default: ''
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '0'
  hide: part

inputs:
- label: audio
  domain: stream
  dtype: float

asserts:
- ${ sample_rate == 0 or 400 <= sample_rate <= 192000 }
- ${ len(path) > 0 }

documentation: |-
  Writes a mono float WAV file, at the sample rate that the stream is tagged with. The file is whole
  at every moment.

  Parameters
  File: the WAV file, which is replaced if it exists.
  Sample rate: of the audio. From 400 to 192000 Hz; 0 takes it from the stream's rx_rate tag.

  Ports
  audio: at any scale.

file_format: 1
