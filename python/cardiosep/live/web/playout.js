// Plays sound as it comes: each piece is put at the end of the one before.

const SOUND_RATE = 8000, CUSHION_S = 0.16, MOST_AHEAD_S = 0.5, WATCHED_MS = 2000;
let audio = null, playedTo = 0, leastAhead_s = Infinity, watched_ms = 0;

function schedule(samples) {
  const now = Math.ceil(audio.currentTime * SOUND_RATE), cushion = CUSHION_S * SOUND_RATE;
  if (playedTo < now) playedTo = now + cushion;
  leastAhead_s = Math.min(leastAhead_s, (playedTo - now) / SOUND_RATE);
  // If this clock is slower than the sender's, queued sound builds up. Skip what is over the cushion.
  let excess = playedTo + samples.length - now - MOST_AHEAD_S * SOUND_RATE;
  if (performance.now() - watched_ms > WATCHED_MS) {
    if (leastAhead_s > CUSHION_S + 0.03) excess = Math.max(excess, (leastAhead_s - CUSHION_S) * SOUND_RATE);
    [leastAhead_s, watched_ms] = [Infinity, performance.now()];
  }
  samples = samples.subarray(Math.max(0, Math.ceil(excess)));
  if (!samples.length) return;
  const piece = audio.createBufferSource();
  piece.buffer = audio.createBuffer(1, samples.length, SOUND_RATE);
  piece.buffer.getChannelData(0).set(samples);
  piece.connect(audio.destination);
  piece.start(playedTo / SOUND_RATE);
  playedTo += samples.length;
}
