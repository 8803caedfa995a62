// The browser's own decoder, for files that are neither WAV nor FLAC.

const GUESSED_RATE = 48000, METADATA_WAIT_MS = 5000;

// Infinity or NaN if the file does not say.
function declaredSecondsOf(file) {
  const player = Object.assign(new Audio(), { preload: "metadata", src: URL.createObjectURL(file) });
  return new Promise(resolve => {
    player.onloadedmetadata = player.onerror = resolve;
    setTimeout(resolve, METADATA_WAIT_MS);
  }).then(() => {
    URL.revokeObjectURL(player.src);
    return player.duration;
  });
}

// Returns the sample rate and the channels, and notes for the summary.
async function decodedByBrowser(file) {
  // The decoder holds all the samples at once, so a long file must not even get there.
  const seconds = await declaredSecondsOf(file);
  if (Number.isFinite(seconds) && seconds > 60 * SETTINGS.longestMinutes + 1) throw new Error(TOO_LONG);
  const bytes = await file.arrayBuffer(), found = trueRateOf(new DataView(bytes)), rate = Math.round(found ?? GUESSED_RATE);
  let sound;
  try {
    sound = await new OfflineAudioContext(1, 1, rate).decodeAudioData(bytes);
  } catch {
    throw new Error("it is not a sound that this browser can decode. It may be damaged; if not, try the cardiosep command");
  }
  const channels = Array.from({ length: sound.numberOfChannels }, (_, channel) => sound.getChannelData(channel).slice());
  const notes = found ? [] : [`The file's own sample rate could not be read, so it was converted to ${rate} Hz.`];
  if (sound.duration < 0.98 * seconds - 0.3 && Number.isFinite(seconds)) notes.push(SETTINGS.cutShort);
  return { decoded: { rate, channels }, notes };
}
