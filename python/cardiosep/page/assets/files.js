// WAV and ZIP files, as Blobs, which a browser may keep on its disk.

// Each field is text, or else a number of bytes and the whole number to put in them, low byte first.
function packed(...fields) {
  const bytesOfField = field => typeof field === "string" ? [...new TextEncoder().encode(field)]
    : Array.from({ length: field[0] }, (_, i) => Math.floor(field[1] / 256 ** i) % 256);
  return Uint8Array.from(fields.flatMap(bytesOfField));
}

// Mono. `samples` is a Blob of floats, or with a `width` of 2, of 16-bit numbers.
function wavOf(samples, rate, width = 4) {
  const format = [[2, width === 4 ? 3 : 1], [2, 1], [4, rate], [4, rate * width], [2, width], [2, 8 * width], [2, 0]];
  const header = packed("RIFF", [4, 50 + samples.size], "WAVEfmt ", [4, 18], ...format,
    "fact", [4, 4], [4, samples.size / width], "data", [4, samples.size]);
  return new Blob([header, samples], { type: "audio/wav" });
}

const CRC_OF_BYTE = Int32Array.from({ length: 256 }, (_, rest) => {
  for (let bit = 0; bit < 8; bit++) rest = (rest >>> 1) ^ (rest & 1 ? 0xEDB88320 : 0);
  return rest;
});

async function checksumOf(blob) {
  const step = 1 << 22;
  let rest = -1;
  for (let first = 0; first < blob.size; first += step) {
    const bytes = new Uint8Array(await blob.slice(first, first + step).arrayBuffer());
    for (let i = 0; i < bytes.length; i++) rest = (rest >>> 8) ^ CRC_OF_BYTE[(rest ^ bytes[i]) & 255];
  }
  return ~rest >>> 0;
}

// Not compressed. `files` has a Blob for each name.
async function zipOf(folder, files) {
  const now = new Date(), UTF_8 = 0x800, stored = [], index = [];
  const time = now.getHours() << 11 | now.getMinutes() << 5 | now.getSeconds() >> 1;
  const date = Math.max(now.getFullYear() - 1980, 0) << 9 | now.getMonth() + 1 << 5 | now.getDate();
  let offset = 0;
  for (const [name, blob] of Object.entries(files)) {
    const path = `${folder}/${name}`;
    const facts = [[2, 20], [2, UTF_8], [2, 0], [2, time], [2, date], [4, await checksumOf(blob)],
      [4, blob.size], [4, blob.size], [2, packed(path).length], [2, 0]];
    const header = packed("PK\x03\x04", ...facts, path);
    index.push(packed("PK\x01\x02", [2, 20], ...facts, [10, 0], [4, offset], path));
    stored.push(header, blob);
    offset += header.length + blob.size;
  }
  const end = packed("PK\x05\x06", [4, 0], [2, index.length], [2, index.length], [4, new Blob(index).size], [4, offset], [2, 0]);
  return new Blob([...stored, ...index, end], { type: "application/zip" });
}

function download(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 600000);
}
