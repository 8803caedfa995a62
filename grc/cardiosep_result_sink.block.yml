id: cardiosep_result_sink
label: Result Sink
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.result_sink(folder=${folder}, sample_rate=${sample_rate}, noise=${noise}, overwrite=${overwrite})

parameters:
- id: folder
  label: Folder
  dtype: dir_select
  default: results
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '0'
  hide: part
- id: noise
  label: Noise
  dtype: bool
  default: 'False'
- id: overwrite
  label: Overwrite
  dtype: bool
  default: 'False'

inputs:
- label: heart
  domain: stream
  dtype: float
- label: lung
  domain: stream
  dtype: float
- label: noise
  domain: stream
  dtype: float
  hide: ${ not noise }
- id: in
  domain: message

asserts:
- ${ sample_rate == 0 or 400 <= sample_rate <= 192000 }

documentation: |-
  Writes the folder that `cardiosep analyze` writes: the sounds, the CSV files and
  summary.json. The summary has the warnings of any Recording Source, Analyzer or Conditioner before it.

  Parameters
  Folder: where the result files go; it is made if need be.
  Sample rate: of the audio. From 400 to 192000 Hz; 0 takes it from the stream's rx_rate tag.
  Noise: whether there is a third input, for noise.wav.
  Overwrite: replace an earlier result in the folder; otherwise that is an error.

  Ports
  heart, lung, noise: the separated sounds.
  in: the Analyzer's rate, beats and breathing, all three. Its rhythm fills rhythm.csv, and its
    murmur adds murmur.csv and the murmur's part of the summary. Its lung_sounds and added_sounds, both,
    add their two files and the shares of wheezes and crackles.

file_format: 1
