id: cardiosep_inverse_stft
label: Inverse STFT
category: '[Cardiosep]'
flags: [python, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.inverse_stft(fft_size=${fft_size}, hop=${hop})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/inverse_stft.h>']
  declarations: cardiosep::inverse_stft::sptr ${id};
  make: this->${id} = cardiosep::inverse_stft::make(${fft_size}, ${hop});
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
- label: frames
  domain: stream
  dtype: complex
  vlen: ${ fft_size // 2 }

outputs:
- label: audio
  domain: stream
  dtype: float

asserts:
- ${ 16 <= fft_size <= 8192 }
- ${ 1 <= hop <= 4096 }
- ${ 16 <= fft_size <= 8192 and fft_size & (fft_size - 1) == 0 }
- ${ 1 <= hop <= fft_size // 2 }

documentation: |-
  Turns frames back into audio, aligned with and as long as what went into the STFT Windower.

  Parameters
  FFT size: the length of a frame, a power of two; the same in every block of a chain. From 16 to
    8192 samples.
  Hop: between frames, at most half the FFT size; the same in every block of a chain. From 1 to
    4096 samples.

  Ports
  frames: from the STFT Windower or the NMF Separator.
  audio: the restored samples.

file_format: 1
