id: cardiosep_hr_estimator
label: Heart Rate Estimator
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: >-
    cardiosep.hr_estimator(sample_rate=${sample_rate}, fft_size=${fft_size}, hop=${hop},
    min_bpm=${min_bpm}, max_bpm=${max_bpm}, window_s=${window_s},
    min_confidence=${min_confidence}, threshold=${threshold},
    min_periodicity=${min_periodicity})

parameters:
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '8000'
- id: fft_size
  label: FFT size
  dtype: int
  default: '512'
  hide: part
- id: hop
  label: Hop
  dtype: int
  default: '128'
- id: min_bpm
  label: Slowest rate
  dtype: real
  default: '30'
- id: max_bpm
  label: Fastest rate
  dtype: real
  default: '240'
- id: window_s
  label: Window (s)
  dtype: real
  default: '10'
  hide: part
- id: min_confidence
  label: Least confidence
  dtype: real
  default: '0.6'
  hide: part
- id: threshold
  label: Envelope threshold
  dtype: real
  default: '0.2'
  hide: part
- id: min_periodicity
  label: Least periodicity
  dtype: real
  default: '0'
  hide: part

inputs:
- label: heart
  domain: stream
  dtype: complex
  vlen: ${ fft_size // 2 }
- label: states
  domain: stream
  dtype: float
  vlen: 5
  optional: true

outputs:
- label: bpm
  domain: stream
  dtype: float
  optional: true
- id: rate
  domain: message
  optional: true

asserts:
- ${ 1000 <= sample_rate <= 192000 }
- ${ 16 <= fft_size <= 8192 and fft_size & (fft_size - 1) == 0 }
- ${ 1 <= hop <= fft_size // 2 }
- ${ 25 <= min_bpm <= max_bpm - 10 }
- ${ max_bpm <= 280 }
- ${ 4 <= window_s <= 15 }
- ${ 0 <= min_confidence <= 1 }
- ${ 0 <= threshold <= 1 }
- ${ 0 <= min_periodicity <= 1 }

documentation: |-
  A heart rate each second. With the Guide's states it counts beats; without them it takes the
  tallest autocorrelation peak of the energy envelope. Not a medical device.

  Sample rate: of the audio, in Hz, from 1000 to 192000.
  FFT size: as in the STFT Windower.
  Hop: as in the STFT Windower.
  Slowest rate: beats a minute, from 25.
  Fastest rate: beats a minute, up to 280 and at least 10 over the slowest.
  Window (s): the past that a reading covers, from 4 to 15 s.
  Least confidence: with states: there is no rate under this, from 0 to 1.
  Envelope threshold: without states: the envelope is zeroed under this share of its peak.
  Least periodicity: without states: there is no rate under this autocorrelation. 0 is the
    published method, which answers even for noise.

  heart: frames from the NMF Separator.
  states: optional, from the Guide.
  bpm: each second's rate 16 times over, so that a QT GUI Number Sink shows it at once; 0 for none.
  rate: a dictionary a second with time_s, confidence, final, and bpm or reason.

file_format: 1
