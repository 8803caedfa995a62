// Waveforms, drawn afresh for each view from the samples that the page holds.

const [BOX_WIDTH, BOX_HEIGHT] = DRAWING.box;

function bytesOf(base64) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function expandMuLaw(byte) {
  const code = 255 - byte, size = (((code & 15) * 8 + 132) << ((code >> 4) & 7)) - 132;
  return code & 128 ? -size : size;
}

// From -1 to 1. The file is a mono WAV, of 16-bit or of µ-law samples.
function samplesOf(uri) {
  const file = new DataView(bytesOf(uri.slice(uri.indexOf(",") + 1)).buffer);
  const DATA = 0x64617461, isMuLaw = file.getUint16(20, true) === 7;
  let chunk = 12;
  while (file.getUint32(chunk) !== DATA) chunk += 8 + file.getUint32(chunk + 4, true);
  const first = chunk + 8, samples = new Float32Array(file.getUint32(chunk + 4, true) / (isMuLaw ? 1 : 2));
  for (let i = 0; i < samples.length; i++)
    samples[i] = (isMuLaw ? expandMuLaw(file.getUint8(first + i)) : file.getInt16(first + 2 * i, true)) / 32768;
  return samples;
}

// Through the highest and the lowest sample of each pixel's width; close up, through every sample.
// `sound` has `samples`, their `rate`, the time `start` of the first, and the `peak` that fills a
// chart. If it `isLevels`, they have no sign and are mirrored.
function drawWaveform(plot, sound, view) {
  const { samples, rate, peak } = sound;
  const first = (view.start - sound.start) * rate, count = view.seconds * rate;
  const step = Math.max(1, Math.floor(count / (plot.clientWidth * devicePixelRatio || BOX_WIDTH)));
  const end = Math.min(samples.length, first + count + 2 * step), tops = [], bottoms = [];
  const height = value => (BOX_HEIGHT / 2 * (1 - value / peak)).toFixed(2);
  // Columns start at multiples of the step, or the shape would shimmer as it moves.
  for (let at = Math.max(0, Math.floor(first / step) - 1) * step; at < end; at += step) {
    let low = samples[at], high = low;
    for (let i = at + 1; i < Math.min(at + step, samples.length); i++) {
      low = Math.min(low, samples[i]);
      high = Math.max(high, samples[i]);
    }
    const x = (BOX_WIDTH * (at + (step - 1) / 2 - first) / count).toFixed(2);
    tops.push(`${x} ${height(high)}`);
    bottoms.push(`${x} ${height(sound.isLevels ? -high : low)}`);
  }
  plot.querySelector(".wave").setAttribute("d", `M${tops.join(" ")} ${bottoms.reverse().join(" ")}z`);
}
