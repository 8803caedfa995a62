// A browser decodes to whatever sample rate it is asked for, so the true one is read from the file.

const AAC_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];
const OPUS_RATE = 48000; // whatever went in

// Undefined if it cannot be told. `file` is a DataView.
function trueRateOf(file) {
  const textAt = (at, length) => String.fromCharCode(...new Uint8Array(file.buffer.slice(at, at + length)));

  function rateOfMp4(at, end) {
    for (let size; at + 8 <= end; at += size) {
      const isLarge = file.getUint32(at) === 1, type = textAt(at + 4, 4), inside = at + (isLarge ? 16 : 8);
      size = isLarge ? Number(file.getBigUint64(at + 8)) : file.getUint32(at) || end - at;
      if (type === "mp4a" || type === "alac" || type === "fLaC") return file.getUint16(inside + 24) > 1 ? file.getUint16(inside + 24) : undefined;
      if (type === "Opus") return OPUS_RATE;
      const isParent = ["moov", "trak", "mdia", "minf", "stbl", "stsd"].includes(type);
      const found = isParent && rateOfMp4(inside + 8 * (type === "stsd"), at + size);
      if (found) return found;
    }
  }

  function rateOfFrames(at) {
    while (textAt(at, 3) === "ID3") at += 10 + [6, 7, 8, 9].reduce((size, i) => 128 * size + file.getUint8(at + i), 0);
    while (file.getUint8(at) === 0) at++;
    const header = file.getUint32(at), version = header >> 19 & 3, isAac = (header >> 17 & 3) === 0;
    if (header >>> 21 !== 0x7FF) return undefined;
    return isAac ? AAC_RATES[header >> 10 & 15] : [44100, 48000, 32000][header >> 10 & 3] / [4, NaN, 2, 1][version] || undefined;
  }

  try {
    const start = textAt(0, 8192), after = pattern => start.match(pattern)?.index;
    if (textAt(4, 4) === "ftyp") return rateOfMp4(0, file.byteLength);
    if (start.startsWith("RIFF")) return file.getUint32(after(/fmt /) + 12, true);
    if (start.startsWith("OggS") || start.startsWith("\x1aE\xdf\xa3")) {
      if (start.includes("OpusHead")) return OPUS_RATE;
      if (start.includes("\x01vorbis")) return file.getUint32(after(/\x01vorbis/) + 12, true);
      if (start.includes("fLaC")) return file.getUint32(after(/fLaC/) + 18) >>> 12;
      return start.includes("\xb5\x88") ? file.getFloat64(after(/\xb5\x88/) + 2) : undefined; // Matroska's own field
    }
    return rateOfFrames(0);
  } catch {
    return undefined; // it is cut short
  }
}
