id: cardiosep_simulated_patient
label: Simulated Patient
category: '[Cardiosep]'
flags: [python, throttle, cpp]

templates:
  imports: from gnuradio import cardiosep
  make: cardiosep.simulated_patient(sample_rate=${sample_rate}, heart_bpm=${heart_bpm}, variability=${variability},
    breaths_per_min=${breaths_per_min}, lung_level=${lung_level}, murmur=${murmur}, noise=${noise},
    seed=${seed}, duration_s=${duration_s}, paced=${paced}, s2_fade=${s2_fade}, s3=${s3}, s4=${s4},
    diastolic_murmur=${diastolic_murmur}, continuous_murmur=${continuous_murmur}, irregularity=${irregularity},
    wheeze=${wheeze}, crackles=${crackles}, wheeze_hz=${wheeze_hz})
  callbacks:
  - cardiosep.set_or_log(self.${id}.set_heart_bpm, ${heart_bpm})
  - cardiosep.set_or_log(self.${id}.set_variability, ${variability})
  - cardiosep.set_or_log(self.${id}.set_breaths_per_min, ${breaths_per_min})
  - cardiosep.set_or_log(self.${id}.set_lung_level, ${lung_level})
  - cardiosep.set_or_log(self.${id}.set_murmur, ${murmur})
  - cardiosep.set_or_log(self.${id}.set_noise, ${noise})
  - cardiosep.set_or_log(self.${id}.set_s2_fade, ${s2_fade})
  - cardiosep.set_or_log(self.${id}.set_s3, ${s3})
  - cardiosep.set_or_log(self.${id}.set_s4, ${s4})
  - cardiosep.set_or_log(self.${id}.set_diastolic_murmur, ${diastolic_murmur})
  - cardiosep.set_or_log(self.${id}.set_continuous_murmur, ${continuous_murmur})
  - cardiosep.set_or_log(self.${id}.set_irregularity, ${irregularity})
  - cardiosep.set_or_log(self.${id}.set_wheeze, ${wheeze})
  - cardiosep.set_or_log(self.${id}.set_crackles, ${crackles})
  - cardiosep.set_or_log(self.${id}.set_wheeze_hz, ${wheeze_hz})

cpp_templates:
  includes: ['#include <gnuradio/cardiosep/simulated_patient.h>', '#include <gnuradio/cardiosep/parameter.h>']
  declarations: cardiosep::simulated_patient::sptr ${id};
  make: this->${id} = cardiosep::simulated_patient::make(${str(sample_rate).replace('/', '*1.0/')},
    ${str(heart_bpm).replace('/', '*1.0/')}, ${str(variability).replace('/', '*1.0/')}, ${str(breaths_per_min).replace('/',
    '*1.0/')}, ${str(lung_level).replace('/', '*1.0/')}, ${str(murmur).replace('/', '*1.0/')}, ${str(noise).replace('/',
    '*1.0/')}, ${seed}, ${str(duration_s).replace('/', '*1.0/')}, ${str(bool(paced())).lower()}, ${str(s2_fade).replace('/',
    '*1.0/')}, ${str(s3).replace('/', '*1.0/')}, ${str(s4).replace('/', '*1.0/')}, ${str(diastolic_murmur).replace('/',
    '*1.0/')}, ${str(continuous_murmur).replace('/', '*1.0/')}, ${str(irregularity).replace('/', '*1.0/')},
    ${str(wheeze).replace('/', '*1.0/')}, ${str(crackles).replace('/', '*1.0/')}, ${str(wheeze_hz).replace('/',
    '*1.0/')});
  packages: [gnuradio-cardiosep]
  link: ['gnuradio::gnuradio-cardiosep']
  callbacks:
  - cardiosep::set_or_log([&] { this->${id}->set_heart_bpm(${str(heart_bpm).replace('/', '*1.0/')});
    })
  - cardiosep::set_or_log([&] { this->${id}->set_variability(${str(variability).replace('/', '*1.0/')});
    })
  - cardiosep::set_or_log([&] { this->${id}->set_breaths_per_min(${str(breaths_per_min).replace('/',
    '*1.0/')}); })
  - cardiosep::set_or_log([&] { this->${id}->set_lung_level(${str(lung_level).replace('/', '*1.0/')});
    })
  - cardiosep::set_or_log([&] { this->${id}->set_murmur(${str(murmur).replace('/', '*1.0/')}); })
  - cardiosep::set_or_log([&] { this->${id}->set_noise(${str(noise).replace('/', '*1.0/')}); })
  - cardiosep::set_or_log([&] { this->${id}->set_s2_fade(${str(s2_fade).replace('/', '*1.0/')}); })
  - cardiosep::set_or_log([&] { this->${id}->set_s3(${str(s3).replace('/', '*1.0/')}); })
  - cardiosep::set_or_log([&] { this->${id}->set_s4(${str(s4).replace('/', '*1.0/')}); })
  - cardiosep::set_or_log([&] { this->${id}->set_diastolic_murmur(${str(diastolic_murmur).replace('/',
    '*1.0/')}); })
  - cardiosep::set_or_log([&] { this->${id}->set_continuous_murmur(${str(continuous_murmur).replace('/',
    '*1.0/')}); })
  - cardiosep::set_or_log([&] { this->${id}->set_irregularity(${str(irregularity).replace('/', '*1.0/')});
    })
  - cardiosep::set_or_log([&] { this->${id}->set_wheeze(${str(wheeze).replace('/', '*1.0/')}); })
  - cardiosep::set_or_log([&] { this->${id}->set_crackles(${str(crackles).replace('/', '*1.0/')});
    })
  - cardiosep::set_or_log([&] { this->${id}->set_wheeze_hz(${str(wheeze_hz).replace('/', '*1.0/')});
    })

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
- id: s2_fade
  label: S2 fade
  dtype: real
  default: '0'
  hide: part
- id: s3
  label: S3
  dtype: real
  default: '0'
  hide: part
- id: s4
  label: S4
  dtype: real
  default: '0'
  hide: part
- id: diastolic_murmur
  label: Diastolic murmur
  dtype: real
  default: '0'
  hide: part
- id: continuous_murmur
  label: Continuous murmur
  dtype: real
  default: '0'
  hide: part
- id: irregularity
  label: Irregularity
  dtype: real
  default: '0'
  hide: part
- id: wheeze
  label: Wheeze
  dtype: real
  default: '0'
- id: crackles
  label: Crackles
  dtype: real
  default: '0'
- id: wheeze_hz
  label: Wheeze pitch (Hz)
  dtype: real
  default: '400'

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
- ${ -2147483648 <= seed <= 2147483647 }
- ${ 0 <= duration_s <= 1000000000 }
- ${ 0 <= s2_fade <= 1 }
- ${ 0 <= s3 <= 1 }
- ${ 0 <= s4 <= 1 }
- ${ 0 <= diastolic_murmur <= 1 }
- ${ 0 <= continuous_murmur <= 1 }
- ${ 0 <= irregularity <= 1 }
- ${ 0 <= wheeze <= 1 }
- ${ 0 <= crackles <= 1 }
- ${ 100 <= wheeze_hz <= 1500 }

documentation: |-
  A made-up chest recording whose truth is known.

  Parameters
  Sample rate: of the audio. From 1000 to 192000 Hz.
  Heart rate: the mean rate of the beats. From 25 to 250 a minute; 0 for no heart. It can change
    while running.
  Variability: the spread of the beat intervals, as a share of their mean. From 0 to 0.3. It can
    change while running.
  Breathing rate: 0 holds the breath. From 0 to 100 a minute. It can change while running.
  Lung level: at 1 the lungs have about half the power of the heart. From 0 to 10. It can change
    while running.
  Murmur: the loudness of a murmur in systole. From 0 to 1. It can change while running.
  Noise: white noise; at 1 it has about the power of the heart. From 0 to 10. It can change while
    running.
  Seed: the same seed gives the same samples. From -2147483648 to 2147483647.
  Duration: 0 for no end. From 0 to 1000000000 s.
  Real time: give the samples as a device would, 20 ms at once. No Throttle is needed then.
  S2 fade: the share of S2 that is lost at high rates, as after exercise: none of it at 90 a
    minute, all of it from 130. From 0 to 1. It can change while running.
  S3: the loudness of a third sound, early in diastole. From 0 to 1. It can change while running.
  S4: the loudness of a fourth sound, just before S1. From 0 to 1. It can change while running.
  Diastolic murmur: the loudness of a murmur that starts at S2 and fades. From 0 to 1. It can
    change while running.
  Continuous murmur: the loudness of a murmur through the whole cycle. From 0 to 1. It can change
    while running.
  Irregularity: at 1 the intervals follow no order, and have a spread of 25 %. From 0 to 1. It can
    change while running.
  Wheeze: the loudness of a wheeze in each breath out. From 0 to 1. It can change while running.
  Crackles: the loudness of crackles in each breath in. From 0 to 1. It can change while running.
  Wheeze pitch: in the middle of the wheeze. One near or over half the sample rate is not heard.
    From 100 to 1500 Hz. It can change while running.

  Ports
  mixture: heart, lungs and noise.
  heart, lung: the true sources.
  beats: the true time of each S1 and S2.

file_format: 1
