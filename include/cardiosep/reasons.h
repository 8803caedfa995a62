#pragma once

//! Why a figure is withheld. docs/problems.md says what to do about each.
namespace gr::cardiosep::reasons {

inline constexpr char too_short[] = "too short";
inline constexpr char no_heartbeat[] = "no heartbeat heard";
inline constexpr char too_noisy[] = "too noisy";
inline constexpr char clipped[] = "clipped";
inline constexpr char not_a_sound[] = "not a sound: like an ECG or a pulse trace";
inline constexpr char signal_lost[] = "signal lost";
inline constexpr char half_or_whole[] = "the rate could be half or double";
inline constexpr char beats_missed[] = "some beats may have been missed";
inline constexpr char no_breathing[] = "no regular breathing heard";
inline constexpr char breathing_stopped[] = "breathing stopped or changed";
inline constexpr char only_the_pulse[] = "it cannot be told from the pulse";
inline constexpr char out_of_range[] = "out of range";
inline constexpr char only_zeros[] = "only zeros: check the microphone's L/R pin";

// Of the variability; and the first and the last also of the rhythm.
inline constexpr char too_few_beats[] = "too few clear beats";
inline constexpr char too_uneven[] = "the pulse is too uneven";
inline constexpr char too_coarse[] = "the beats cannot be timed finely enough";

// Of a murmur; and the first also of the added lung sounds.
inline constexpr char rate_too_low[] = "the sample rate is too low";
inline constexpr char like_breathing[] = "it cannot be told from the breathing";
inline constexpr char undecided[] = "too close to call";

// Of the added lung sounds.
inline constexpr char no_breath_sound[] = "no breathing heard";

// Of a summary.
inline constexpr char no_beats[] = "no beats were marked";
inline constexpr char stretches_differ[] = "the stretches differ";

// Only a receiver can know these.
inline constexpr char wrong_sample_rate[] = "wrong sample rate";
inline constexpr char unknown_sample_rate[] = "unknown sample rate";

} // namespace gr::cardiosep::reasons
