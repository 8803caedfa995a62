id: cardiosep_stft_windower
label: STFT Windower
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.stft_windower(fft_size=${fft_size}, hop=${hop})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/stft_windower.h>']
  declarations: cardiosep::stft_windower::sptr ${id};
  make: this->${id} = cardiosep::stft_windower::make(${fft_size}, ${hop});
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']

parameters:
- id: fft_size
  label: FFT size
  dtype: int
  default: '512'
- id: hop
  label: Hop
  dtype: int
  default: '128'

inputs:
- label: audio
  domain: stream
  dtype: float

outputs:
- label: frames
  domain: stream
  dtype: complex
  vlen: ${ fft_size // 2 }

asserts:
- ${ 16 <= fft_size <= 8192 }
- ${ 1 <= hop <= 4096 }
- ${ 16 <= fft_size <= 8192 and fft_size & (fft_size - 1) == 0 }
- ${ 1 <= hop <= fft_size // 2 }

documentation: |-
  Cuts audio into overlapping frames under a periodic Hann window, and transforms each. The
  Guide needs 512 and 128 at 8 kHz; the roll-off method was published with 512 and 256.

  Parameters
  FFT size: the length of a frame, a power of two; the same in every block of a chain. From 16 to
    8192 samples.
  Hop: between frames, at most half the FFT size; the same in every block of a chain. From 1 to
    4096 samples.

  Ports
  audio: any scale. Samples that are not finite count as zero.
  frames: FFT size / 2 bins. Bin 0 holds DC as its real part and Nyquist as its imaginary part.

file_format: 1
