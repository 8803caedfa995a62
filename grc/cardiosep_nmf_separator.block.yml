id: cardiosep_nmf_separator
label: NMF Separator
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.nmf_separator(sample_rate=${sample_rate}, fft_size=${fft_size}, hop=${hop}, components=${components},
    iterations=${iterations}, sparsity=${sparsity}, tolerance=${tolerance}, window_s=${window_s},
    step_s=${step_s}, cutoff_hz=${cutoff_hz}, heart_share=${heart_share}, refinement=${refinement},
    threads=${threads})
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_iterations, ${iterations})
  - cardiosep.set_or_log(self.${id}.set_sparsity, ${sparsity})
  - cardiosep.set_or_log(self.${id}.set_tolerance, ${tolerance})
  - cardiosep.set_or_log(self.${id}.set_cutoff_hz, ${cutoff_hz})
  - cardiosep.set_or_log(self.${id}.set_heart_share, ${heart_share})
  - cardiosep.set_or_log(self.${id}.set_refinement, ${refinement})
  - cardiosep.set_or_log(self.${id}.set_threads, ${threads})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/nmf_separator.h>', '#include <gnuradio/cardiosep/parameter.h>']
  declarations: cardiosep::nmf_separator::sptr ${id};
  make: this->${id} = cardiosep::nmf_separator::make(${str(sample_rate).replace('/', '*1.0/')}, ${fft_size},
    ${hop}, ${components}, ${iterations}, ${str(sparsity).replace('/', '*1.0/')}, ${str(tolerance).replace('/',
    '*1.0/')}, ${str(window_s).replace('/', '*1.0/')}, ${str(step_s).replace('/', '*1.0/')}, ${str(cutoff_hz).replace('/',
    '*1.0/')}, ${str(heart_share).replace('/', '*1.0/')}, ${str(refinement).replace('/', '*1.0/')},
    ${threads});
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']
  callbacks:
  - cardiosep::set_or_log([&] { this->${id}->set_iterations(${iterations}); })
  - cardiosep::set_or_log([&] { this->${id}->set_sparsity(${str(sparsity).replace('/', '*1.0/')});
    })
  - cardiosep::set_or_log([&] { this->${id}->set_tolerance(${str(tolerance).replace('/', '*1.0/')});
    })
  - cardiosep::set_or_log([&] { this->${id}->set_cutoff_hz(${str(cutoff_hz).replace('/', '*1.0/')});
    })
  - cardiosep::set_or_log([&] { this->${id}->set_heart_share(${str(heart_share).replace('/', '*1.0/')});
    })
  - cardiosep::set_or_log([&] { this->${id}->set_refinement(${str(refinement).replace('/', '*1.0/')});
    })
  - cardiosep::set_or_log([&] { this->${id}->set_threads(${threads}); })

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
- id: components
  label: Components
  dtype: int
  default: '32'
  hide: part
- id: iterations
  label: Iterations
  dtype: int
  default: '100'
  hide: part
- id: sparsity
  label: Sparsity
  dtype: real
  default: '0'
  hide: part
- id: tolerance
  label: Tolerance
  dtype: real
  default: '0.01'
  hide: part
- id: window_s
  label: Window (s)
  dtype: real
  default: '10'
  hide: part
- id: step_s
  label: Step (s)
  dtype: real
  default: '1'
  hide: part
- id: cutoff_hz
  label: Cut-off (Hz)
  dtype: real
  default: '260'
  hide: part
- id: heart_share
  label: Heart share
  dtype: real
  default: '0.85'
  hide: part
- id: refinement
  label: Refinement
  dtype: real
  default: '0.4'
  hide: part
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part
- id: noise
  label: Noise
  dtype: bool
  default: 'False'

inputs:
- label: frames
  domain: stream
  dtype: complex
  vlen: ${ fft_size // 2 }
- label: mask
  domain: stream
  dtype: float
  vlen: ${ fft_size // 2 }
  optional: ${ not noise }
- label: noise mask
  domain: stream
  dtype: float
  vlen: ${ fft_size // 2 }
  hide: ${ not noise }

outputs:
- label: heart
  domain: stream
  dtype: complex
  vlen: ${ fft_size // 2 }
- label: lung
  domain: stream
  dtype: complex
  vlen: ${ fft_size // 2 }
  optional: true
- label: noise
  domain: stream
  dtype: complex
  vlen: ${ fft_size // 2 }
  optional: true
  hide: ${ not noise }

asserts:
- ${ 400 <= sample_rate <= 192000 }
- ${ 16 <= fft_size <= 8192 }
- ${ 1 <= hop <= 4096 }
- ${ 2 <= components <= 128 }
- ${ 1 <= iterations <= 10000 }
- ${ 0 <= sparsity <= 1000 }
- ${ 0 <= tolerance <= 1 }
- ${ 1 <= window_s <= 600 }
- ${ 0.05 <= step_s <= 600 }
- ${ 1 <= cutoff_hz <= 96000 }
- ${ 0 <= heart_share <= 1 }
- ${ 0 <= refinement <= 1 }
- ${ 1 <= threads <= 256 }
- ${ 16 <= fft_size <= 8192 and fft_size & (fft_size - 1) == 0 }
- ${ 1 <= hop <= fft_size // 2 }
- ${ 0.05 <= step_s <= window_s }
- ${ 1 <= cutoff_hz <= sample_rate / 2 }

documentation: |-
  Splits frames into heart and lung. Without a mask it is the published roll-off method: KL-NMF
  on a sliding window from an SVD start, bases sorted by roll-off, Wiener masks. With the
  Guide's mask it refines that mask and adds no delay; of the parameters after Hop only
  Refinement applies then.

  Parameters
  Sample rate: of the audio. From 400 to 192000 Hz.
  FFT size: the length of a frame, a power of two; the same in every block of a chain. From 16 to
    8192 samples.
  Hop: between frames, at most half the FFT size; the same in every block of a chain. From 1 to
    4096 samples.
  Components: the number of NMF bases. From 2 to 128.
  Iterations: the most NMF iterations a step. From 1 to 10000. It can change while running.
  Sparsity: the weight of the activations in the cost, for magnitudes of mean 1. From 0 to 1000.
    It can change while running.
  Tolerance: a step stops when an iteration changes the activations by less than this share. With
    0 each starts afresh from the SVD and makes all its iterations. From 0 to 1. It can change
    while running.
  Window: the audio that is factorised. From 1 to 600 s.
  Step: the time between factorisations, and so the latency; at most the window. From 0.05 to 600
    s.
  Cut-off: the top of the heart's band; at most half the sample rate. From 1 to 96000 Hz. It can
    change while running.
  Heart share: a basis with this share of its energy in that band is heart. From 0 to 1. It can
    change while running.
  Refinement: with a mask only: the share of NMF's mask in the blend. From 0 to 1. It can change
    while running.
  Threads: for each factorisation; the result does not depend on it. From 1 to 256. It can change
    while running.
  Noise: show the ports that take the noise out, which need both masks.

  Ports
  frames: from the STFT Windower.
  mask: optional, from the Guide.
  noise mask: from the Guide, if Noise is on.
  heart, lung, noise: frames that sum to the input.

file_format: 1
