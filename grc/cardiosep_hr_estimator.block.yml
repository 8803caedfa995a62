id: cardiosep_hr_estimator
label: Heart Rate Estimator
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.hr_estimator(sample_rate=${sample_rate}, fft_size=${fft_size}, hop=${hop}, min_bpm=${min_bpm},
    max_bpm=${max_bpm}, window_s=${window_s}, min_confidence=${min_confidence}, threshold=${threshold},
    min_periodicity=${min_periodicity})
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_min_bpm, ${min_bpm})
  - cardiosep.set_or_log(self.${id}.set_max_bpm, ${max_bpm})
  - cardiosep.set_or_log(self.${id}.set_window_s, ${window_s})
  - cardiosep.set_or_log(self.${id}.set_min_confidence, ${min_confidence})
  - cardiosep.set_or_log(self.${id}.set_threshold, ${threshold})
  - cardiosep.set_or_log(self.${id}.set_min_periodicity, ${min_periodicity})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/hr_estimator.h>', '#include <gnuradio/cardiosep/parameter.h>']
  declarations: cardiosep::hr_estimator::sptr ${id};
  make: this->${id} = cardiosep::hr_estimator::make(${str(sample_rate).replace('/', '*1.0/')}, ${fft_size},
    ${hop}, ${str(min_bpm).replace('/', '*1.0/')}, ${str(max_bpm).replace('/', '*1.0/')}, ${str(window_s).replace('/',
    '*1.0/')}, ${str(min_confidence).replace('/', '*1.0/')}, ${str(threshold).replace('/', '*1.0/')},
    ${str(min_periodicity).replace('/', '*1.0/')});
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']
  callbacks:
  - cardiosep::set_or_log([&] { this->${id}->set_min_bpm(${str(min_bpm).replace('/', '*1.0/')}); })
  - cardiosep::set_or_log([&] { this->${id}->set_max_bpm(${str(max_bpm).replace('/', '*1.0/')}); })
  - cardiosep::set_or_log([&] { this->${id}->set_window_s(${str(window_s).replace('/', '*1.0/')});
    })
  - cardiosep::set_or_log([&] { this->${id}->set_min_confidence(${str(min_confidence).replace('/',
    '*1.0/')}); })
  - cardiosep::set_or_log([&] { this->${id}->set_threshold(${str(threshold).replace('/', '*1.0/')});
    })
  - cardiosep::set_or_log([&] { this->${id}->set_min_periodicity(${str(min_periodicity).replace('/',
    '*1.0/')}); })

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
- ${ 400 <= sample_rate <= 192000 }
- ${ 16 <= fft_size <= 8192 }
- ${ 1 <= hop <= 4096 }
- ${ 25 <= min_bpm <= 270 }
- ${ 35 <= max_bpm <= 280 }
- ${ 4 <= window_s <= 15 }
- ${ 0 <= min_confidence <= 1 }
- ${ 0 <= threshold <= 1 }
- ${ 0 <= min_periodicity <= 1 }
- ${ 16 <= fft_size <= 8192 and fft_size & (fft_size - 1) == 0 }
- ${ 1 <= hop <= fft_size // 2 }
- ${ 25 <= min_bpm <= max_bpm - 10 }

documentation: |-
  A heart rate each second. With the Guide's states it counts beats; without them it takes the
  tallest autocorrelation peak of the energy envelope. Not a medical device.

  Parameters
  Sample rate: of the audio. From 400 to 192000 Hz.
  FFT size: the length of a frame, a power of two; the same in every block of a chain. From 16 to
    8192 samples.
  Hop: between frames, at most half the FFT size; the same in every block of a chain. From 1 to
    4096 samples.
  Slowest rate: the slowest that is reported. From 25 to 270 a minute. It can change while
    running.
  Fastest rate: the fastest that is reported; at least 10 over the slowest. From 35 to 280 a
    minute. It can change while running.
  Window: the past that a reading covers. From 4 to 15 s. It can change while running.
  Least confidence: with states: there is no rate under this. From 0 to 1. It can change while
    running.
  Envelope threshold: without states: the envelope is zeroed under this share of its peak. From 0
    to 1. It can change while running.
  Least periodicity: without states: there is no rate under this autocorrelation. 0 is the
    published method, which answers even for noise. From 0 to 1. It can change while running.

  Ports
  heart: frames from the NMF Separator.
  states: optional, from the Guide.
  bpm: each second's rate 16 times over, so that a QT GUI Number Sink shows it at once; 0 for none.
  rate: a dictionary a second with time_s, confidence, final, and bpm or reason.

file_format: 1
