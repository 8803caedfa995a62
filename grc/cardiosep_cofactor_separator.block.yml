id: cardiosep_cofactor_separator
label: Cofactor Separator
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.cofactor_separator(breath_hold=${breath_hold}, quiet_recording=${quiet_recording},
    breath_hold_weight=${breath_hold_weight}, quiet_weight=${quiet_weight}, components=${components},
    iterations=${iterations})
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_breath_hold_weight, ${breath_hold_weight})
  - cardiosep.set_or_log(self.${id}.set_quiet_weight, ${quiet_weight})
  - cardiosep.set_or_log(self.${id}.set_components, ${components})
  - cardiosep.set_or_log(self.${id}.set_iterations, ${iterations})

parameters:
- id: breath_hold
  label: Breath-hold recording
  dtype: file_open
  default: ''
- id: quiet_recording
  label: Quiet recording
  dtype: file_open
  default: ''
- id: breath_hold_weight
  label: Breath-hold weight
  dtype: real
  default: '1'
  hide: part
- id: quiet_weight
  label: Quiet weight
  dtype: real
  default: '1'
  hide: part
- id: components
  label: Components
  dtype: int
  default: '4'
  hide: part
- id: iterations
  label: Iterations
  dtype: int
  default: '100'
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
- label: noise
  domain: stream
  dtype: float
  optional: true

asserts:
- ${ 0.01 <= breath_hold_weight <= 100 }
- ${ 0.01 <= quiet_weight <= 100 }
- ${ 1 <= components <= 40 }
- ${ 1 <= iterations <= 10000 }
- ${ len(breath_hold) > 0 and len(quiet_recording) > 0 }

documentation: |-
  Separates heart sound, lung sound and noise, by NMF shared with two more recordings of the
  same subject (Shah, Koch and Papadias 2015, Algorithm 2). The latency is 5 s.

  Parameters
  Breath-hold recording: the same subject's heart alone, with the breath held. A file at any rate;
    1 to 20 s of it are used.
  Quiet recording: the same subject breathing in a quiet room, likewise.
  Breath-hold weight: of that recording in the cost. From 0.01 to 100. It can change while
    running.
  Quiet weight: of that recording in the cost. From 0.01 to 100. It can change while running.
  Components: the NMF bases for each of the three sources. From 1 to 40. It can change while
    running.
  Iterations: of NMF. From 1 to 10000. It can change while running.

  Ports
  audio: at 8000 Hz, at any scale.
  heart, lung, noise: aligned with the input; they sum to it.

file_format: 1
