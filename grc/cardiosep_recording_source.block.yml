id: cardiosep_recording_source
label: Recording Source
category: '[Cardiosep]'
flags: [python, throttle]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.recording_source(path=${path}, channel=${channel}, sample_rate=${sample_rate}, repeat=${repeat},
    paced=${paced}, format='${format}')
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_repeat, ${repeat})
  - cardiosep.set_or_log(self.${id}.set_paced, ${paced})

parameters:
- id: path
  label: File
  dtype: file_open
  default: ''
- id: channel
  label: Channel
  dtype: string
  default: ''
  hide: part
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '0'
  hide: part
- id: repeat
  label: Repeat
  dtype: bool
  default: 'False'
- id: paced
  label: Real time
  dtype: bool
  default: 'False'
- id: format
  label: Bare PCM format
  dtype: enum
  default: s16le
  options: [s16le, s16be, s24le, s32le, f32le, f64le, u16le, s8, u8]
  hide: part

outputs:
- label: audio
  domain: stream
  dtype: float

asserts:
- ${ sample_rate == 0 or 400 <= sample_rate <= 192000 }
- ${ len(path) > 0 }

documentation: |-
  Plays any recording that `cardiosep analyze` reads: audio, WFDB, MATLAB, EDF, NumPy or text. It tags
  the stream with its sample rate, so the Analyzer and the sinks here need none typed in.

  Parameters
  File: any recording that `cardiosep analyze` reads.
  Channel: a number from 1, left, right, or a signal's name; empty takes those with sound.
  Sample rate: only for a file that states none. From 400 to 192000 Hz; 0 takes the file's own.
  Repeat: play it over and over. It can change while running.
  Real time: give the samples as a device would, 20 ms at once. No Throttle is needed then. It can
    change while running.
  Bare PCM format: of a .raw or .pcm file.

  Ports
  audio: one channel, within ±1.

file_format: 1
