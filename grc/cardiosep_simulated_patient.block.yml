id: cardiosep_simulated_patient
label: Simulated Patient
category: '[Cardiosep]'
flags: [python]

templates:
  imports: from gnuradio import cardiosep
  make: >-
    cardiosep.simulated_patient(sample_rate=${sample_rate}, heart_bpm=${heart_bpm},
    variability=${variability}, breaths_per_min=${breaths_per_min}, lung_level=${lung_level},
    murmur=${murmur}, noise=${noise}, seed=${seed}, duration_s=${duration_s}, paced=${paced})
  callbacks:
  - set_heart_bpm(${heart_bpm})
  - set_breaths_per_min(${breaths_per_min})

parameters:
- id: sample_rate
  label: Sample rate
  dtype: real
  default: '8000'
- id: heart_bpm
  label: Heart rate
  dtype: real
  default: '72'
- id: variability
  label: Variability
  dtype: real
  default: '0.03'
  hide: part
- id: breaths_per_min
  label: Breathing rate
  dtype: real
  default: '15'
- id: lung_level
  label: Lung level
  dtype: real
  default: '1'
  hide: part
- id: murmur
  label: Murmur
  dtype: real
  default: '0'
- id: noise
  label: Noise
  dtype: real
  default: '0.05'
- id: seed
  label: Seed
  dtype: int
  default: '1'
  hide: part
- id: duration_s
  label: Duration (s)
  dtype: real
  default: '0'
  hide: part
- id: paced
  label: Real time
  dtype: bool
  default: 'True'

outputs:
- label: mixture
  domain: stream
  dtype: float
- label: heart
  domain: stream
  dtype: float
  optional: true
- label: lung
  domain: stream
  dtype: float
  optional: true
- id: beats
  domain: message
  optional: true

asserts:
- ${ 1000 <= sample_rate <= 192000 }
- ${ heart_bpm == 0 or 25 <= heart_bpm <= 250 }
- ${ 0 <= variability <= 0.3 }
- ${ 0 <= breaths_per_min <= 100 }
- ${ 0 <= lung_level <= 10 }
- ${ 0 <= murmur <= 1 }
- ${ 0 <= noise <= 10 }
- ${ duration_s >= 0 }

documentation: |-
  A made-up chest recording whose truth is known.

  Sample rate: of the audio, in Hz, from 1000 to 192000.
  Heart rate: beats a minute, from 25 to 250, or 0 for no heart. It may change while running.
  Variability: the spread of the beat intervals as a share of their mean, from 0 to 0.3.
  Breathing rate: breaths a minute, up to 100; 0 holds the breath. It may change while running.
  Lung level: from 0 to 10; at 1 the lungs have about half the heart's power.
  Murmur: the loudness of a systolic murmur, from 0 to 1.
  Noise: white noise, from 0 to 10; at 1 it has about the heart's power.
  Seed: the same seed gives the same samples.
  Duration (s): 0 for no end.
  Real time: give the samples as a device would, 20 ms at once. No Throttle is needed then.

  mixture: heart, lungs and noise.
  heart, lung: the true sources. Connect heart to use lung.
  beats: the true time of each S1 and S2.

file_format: 1
