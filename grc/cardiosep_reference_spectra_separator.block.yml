id: cardiosep_reference_spectra_separator
label: Reference Spectra Separator
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.reference_spectra_separator(batch_s=${batch_s}, update_every=${update_every}, components=${components},
    iterations=${iterations})
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_update_every, ${update_every})
  - cardiosep.set_or_log(self.${id}.set_components, ${components})
  - cardiosep.set_or_log(self.${id}.set_iterations, ${iterations})

parameters:
- id: batch_s
  label: Batch (s)
  dtype: real
  default: '3.2'
- id: update_every
  label: Update every
  dtype: int
  default: '1'
- id: components
  label: Components
  dtype: int
  default: '20'
  hide: part
- id: iterations
  label: Iterations
  dtype: int
  default: '130'
  hide: part

inputs:
- label: audio
  domain: stream
  dtype: float

outputs:
- label: heart
  domain: stream
  dtype: float
- label: lung
  domain: stream
  dtype: float
  optional: true

asserts:
- ${ 1 <= batch_s <= 60 }
- ${ 0 <= update_every <= 10000 }
- ${ 3 <= components <= 128 }
- ${ 1 <= iterations <= 10000 }

documentation: |-
  Separates heart and lung sound with no training: NMF on small batches, bases clustered on
  reference spectra, binary masks (Shah, Koch and Papadias 2015, Algorithms 3 and 4).

  Parameters
  Batch: about one breath, and also the latency. From 1 to 60 s.
  Update every: the batches between learning the spectra anew; 0 keeps the first. From 0 to 10000.
    It can change while running.
  Components: the number of NMF bases. From 3 to 128. It can change while running.
  Iterations: of NMF. From 1 to 10000. It can change while running.

  Ports
  audio: at 8000 Hz, at any scale.
  heart, lung: aligned with the input; they sum to it.

file_format: 1
