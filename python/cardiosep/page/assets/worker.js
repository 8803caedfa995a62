// Off the main thread: the engine, for one recording. lib/page/bindings.cc has what it calls.

const BLOCK_FRAMES = 65536, AUDIBLE_RATE = 8000;
let engine, settings, analysis, earphones = null;

class Refusal extends Error {}

function putInBlock(samples) {
  engine.blockOf(samples.length).set(samples);
}

// The block holds `input`.
function analyse(input, last, progress) {
  const piece = { ...JSON.parse(analysis.processBlock(last)), input, progress };
  for (const [name, samples] of Object.entries(analysis.sounds())) piece[name] = samples.slice();
  if (earphones) {
    putInBlock(piece[earphones.part]);
    piece.heard = earphones.earpiece.playBlock().slice();
  }
  const sounds = Object.values(piece).filter(each => each instanceof Float32Array);
  postMessage({ piece }, sounds.map(each => each.buffer));
}

function conclude(notes, mixer) {
  putInBlock([]);
  analyse(new Float32Array(0), true, 1);
  return analysis.summarise(notes, mixer);
}

// A source's `next` puts its next frames into the block, and returns their number.
function sourceOfFile(bytes) {
  const file = new engine.SoundFile(bytes);
  if (!file.channels || !file.readBlock(1)) return null;
  const { rate, channels } = file;
  return { rate, channels, frames: file.declaredFrames(), next: () => file.readBlock(BLOCK_FRAMES), rewind: () => file.rewind() };
}

function sourceOfChannels({ rate, channels }) {
  const frames = channels[0].length;
  let done = 0;
  function next() {
    const count = Math.min(BLOCK_FRAMES, frames - done), block = engine.blockOf(count * channels.length);
    channels.forEach((samples, channel) => {
      for (let n = 0; n < count; n++) block[n * channels.length + channel] = samples[done + n];
    });
    done += count;
    return count;
  }
  return { rate, channels: channels.length, frames, next, rewind: () => { done = 0; } };
}

function surveyed(source) {
  const { rate, channels } = source, [lowest, highest] = settings.rates;
  if (rate < lowest || rate > highest) throw new Refusal(`its sample rate, ${rate} Hz, is outside ${lowest} to ${highest} Hz`);
  if (channels > settings.mostChannels) throw new Refusal(`it has ${channels} channels, and the limit is ${settings.mostChannels}`);
  const mixer = new engine.Mixer(rate, channels);
  let frames = 0;
  source.rewind();
  for (let count; (count = source.next());) {
    if ((frames += count) > (60 * settings.longestMinutes + 0.5) * rate) throw new Refusal(settings.tooLong);
    mixer.surveyBlock();
  }
  return { mixer, frames };
}

const jobs = {
  async load(given) {
    settings = given.settings;
    engine = await loadEngine({ wasmBinary: given.wasm });
  },

  // Returns null for a file that the browser must decode.
  async open({ file, decoded, describe, channel, gaps, notes }) {
    const source = decoded ? sourceOfChannels(decoded) : sourceOfFile(await file.arrayBuffer());
    if (!source) return null;
    const { mixer, frames } = surveyed(source), { rate, channels } = source;
    mixer.choose(channel);
    analysis = new engine.Analysis(rate, describe);
    for (const { start, length } of gaps) analysis.noteGap(start, length);
    source.rewind();
    for (let done = 0, count; (count = source.next());) analyse(mixer.mixBlock().slice(), false, (done += count) / frames);
    if (frames < source.frames) notes.push(settings.cutShort);
    if (rate < settings.fullRate) notes.push(settings.narrow.replace("{}", rate).replace("{}", Math.floor(rate / 2)));
    return { rate, channels, summary: conclude([...new Set(notes)], mixer) };
  },

  listen({ rate, describe }) {
    analysis = new engine.Analysis(rate, describe);
  },

  hear({ samples, gap }) {
    if (gap) analysis.noteGap(gap.start, gap.length);
    putInBlock(samples);
    analyse(undefined, false);
  },

  stop: ({ notes }) => conclude(notes, null),

  play({ part, higher }) {
    earphones?.earpiece.delete();
    earphones = part && { part, earpiece: new engine.Earpiece(AUDIBLE_RATE, higher * settings.shiftHz) } || null;
  },

  raise({ samples }) {
    putInBlock(samples);
    return new engine.Earpiece(AUDIBLE_RATE, settings.shiftHz).playBlock().slice();
  },
};

let latest = Promise.resolve(); // one job at a time, and in order
onmessage = ({ data: { job, id, ...given } }) => {
  latest = latest.then(() => jobs[job](given)).then(
    result => postMessage({ id, result }),
    error => postMessage({ id, error: error instanceof Refusal ? error.message : `the analysis failed, perhaps for lack of memory (${error.message ?? error})` }));
};
