// A decoder passes over what it cannot use in silence: later parts of a file, or a damaged stretch.

const SCANNED_BYTES = 1 << 23, MOST_CHUNKS = 100000, STRAY_BYTES = 16;
const UNKNOWN_SIZE = 0x7FFF0000; // from here up: what a program writes into a pipe
// Each comes once in a file of its kind: FLAC, Ogg, MP3 and WebM. TextDecoder turns the bytes 0x82 and 0x86 into U+201A and U+2020.
const FILE_STARTS = [/fLaC.\0\0"/gs, /OggS\0\x02\0{8}/g, /(Xing|Info)\0\0\0[\x01-\x0f]/g, /\x1aE\xdf\xa3.{1,8}B[\u201a\u2020]/gs];
const USE_THE_COMMAND = "The command `cardiosep analyze` may read more.";

const viewAt = async (file, at, length) => new DataView(await file.slice(at, at + length).arrayBuffer());
const textOf = view => new TextDecoder("latin1").decode(view);

// Its pieces of audio, each with the format that it is in, and the place where sense ends.
async function chunksOfWav(file) {
  const chunks = [];
  let at = 0, format = null, isPadded = false;
  for (let count = 0; count < MOST_CHUNKS && at + 8 <= file.size; count++) {
    const header = await viewAt(file, at, 8), name = textOf(header).slice(0, 4), size = header.getUint32(4, true);
    if (isPadded && name[0] === "\0") {
      [at, isPadded] = [at + 1, false];
      continue;
    }
    if (!/^[\w ]{4}$/.test(name)) break;
    if (name === "fmt ") format = await viewAt(file, at + 8, Math.min(size, 1000));
    if (name === "data" && format) chunks.push({ format, size, audio: file.slice(at + 8, at + 8 + size) });
    isPadded = size % 2 === 1;
    at += name === "RIFF" ? 12 : 8 + size;
  }
  return { chunks, end: at };
}

async function mendedWav(file) {
  const { chunks, end } = await chunksOfWav(file), filled = chunks.filter(each => each.audio.size), notes = [];
  const withHeader = (format, audio) => new Blob([
    packed("RIFF", [4, 20 + format.byteLength + audio.size], "WAVEfmt ", [4, format.byteLength]), format, packed("data", [4, audio.size]), audio]);
  if (!filled.length) {
    const isUnclosed = chunks.length && end < file.size; // its recorder never wrote the length
    return isUnclosed ? { file: withHeader(chunks[0].format, file.slice(end)), notes: [SETTINGS.neverClosed] } : { file, notes };
  }
  const rest = file.size - end > STRAY_BYTES ? textOf(await viewAt(file, end, STRAY_BYTES)) : "";
  if (/[^\0]/.test(rest) && !/^\0*(ID3|TAG|APETAGEX)/.test(rest))
    notes.push(`${file.size - end} bytes lie beyond the end that the header states, and were not read. ${USE_THE_COMMAND}`);
  if (chunks.length === 1 && chunks[0].size < UNKNOWN_SIZE) return { file, notes };
  const [{ format }] = filled, kept = filled.filter(each => textOf(each.format) === textOf(format));
  if (kept.length > 1) notes.push(`The file is in ${kept.length} parts, which were joined.`);
  if (kept.length < filled.length) notes.push("Parts of the file in another format were left out.");
  const last = kept.at(-1);
  if (last.audio.size < last.size && last.size < UNKNOWN_SIZE) notes.push(SETTINGS.cutShort);
  return { file: withHeader(format, new Blob(kept.map(each => each.audio))), notes };
}

async function isJoined(file) {
  const counts = FILE_STARTS.map(() => 0);
  for (let at = 0; at < file.size; at += SCANNED_BYTES) {
    const text = textOf(await viewAt(file, at, SCANNED_BYTES + 16));
    FILE_STARTS.forEach((start, kind) => { counts[kind] += [...text.matchAll(start)].filter(each => each.index < SCANNED_BYTES).length; });
  }
  return Math.max(...counts) > 1;
}

// Its pages follow each other without a hole, and the last one says that it is the last.
async function isWholeOgg(file) {
  const bytes = new Uint8Array(await file.arrayBuffer()), LAST_PAGE = 4;
  let at = 0, flags = 0;
  while (textOf(bytes.subarray(at, at + 4)) === "OggS") {
    flags = bytes[at + 5];
    at += bytes.subarray(at + 27, at + 27 + bytes[at + 26]).reduce((sum, size) => sum + size + 1, 27);
  }
  return at <= bytes.length && flags & LAST_PAGE;
}

// Returns the file to decode, and notes for the summary.
async function inspected(file) {
  const start = textOf(await viewAt(file, 0, 12).catch(() => { throw new Error("it cannot be read, or it is a folder"); }));
  if (!start) throw new Error("it is empty");
  if (/^RIFF....WAVE/s.test(start)) return mendedWav(file);
  if (await isJoined(file)) return { file, notes: [`The file is several recordings in one, and some may have been left out. ${USE_THE_COMMAND}`] };
  return { file, notes: start.startsWith("OggS") && !await isWholeOgg(file) ? [SETTINGS.cutShort] : [] };
}
