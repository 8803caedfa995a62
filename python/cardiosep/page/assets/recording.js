// A recording and its results, as they grow.

const MOST_LOOSE_SAMPLES = 1 << 20;

class Sound {
  constructor() {
    this.blobs = [];
    this.loose = [];
    this.length = this.stored = 0;
  }

  add(samples) {
    this.loose.push(samples);
    if ((this.length += samples.length) - this.stored < MOST_LOOSE_SAMPLES) return;
    this.blobs.push(new Blob(this.loose.splice(0)));
    this.stored = this.length;
  }

  blob() { return new Blob([...this.blobs, ...this.loose]); }
}

// What one run of the engine has made of a recording.
class Results {
  constructor() {
    this.sounds = { input: new Sound(), heart: new Sound(), lung: new Sound(), audibleHeart: new Sound(), audibleLung: new Sound() };
    this.tables = {};
    this.findings = [];
  }

  add(piece) {
    for (const [name, sound] of Object.entries(this.sounds)) if (piece[name]) sound.add(piece[name]);
    for (const [name, lines] of Object.entries(piece.lines)) (this.tables[name] ??= []).push(lines);
    this.findings.push(...piece.findings.filter(each => !each.final));
  }

  // `summary` is the text of summary.json.
  finish(rate, summary) {
    this.rate = rate;
    this.summaryText = summary.replace("--channel picks another.", "Another can be chosen on the page.");
    this.summary = JSON.parse(this.summaryText);
  }

  wav(name) { return wavOf(this.sounds[name].blob(), this.rate); }

  // Those of a result folder.
  files() {
    return Object.fromEntries([
      ...["input", "heart", "lung"].map(name => [`${name}.wav`, this.wav(name)]),
      ...Object.entries(this.tables).map(([name, lines]) => [name, new Blob(lines)]),
      ["summary.json", new Blob([this.summaryText])],
    ]);
  }
}

class Recording {
  // A `file` is what `open` of worker.js takes, and so are the `gaps` and the `notes`.
  constructor(name, file, { gaps = [], notes = [], isLive = false } = {}) {
    Object.assign(this, { name, file, gaps, notes, isLive, isUnsaved: isLive, channels: 1, results: null });
  }

  // For files, on any system.
  get stem() {
    return this.name.replace(/\.\w{1,5}$/, "").replace(/[\x00-\x1f\\/:*?"<>|]/g, "_").slice(0, 80).replace(/^[. ]+|[. ]+$/g, "") || "recording";
  }

  // `watch` gets the engine, so as to cancel it. The earlier results stay unless this succeeds.
  async analyse(choices, showProgress, watch) {
    if (this.file.size > SETTINGS.largestMb * 1e6) throw new Error(`it is larger than this page's limit of ${SETTINGS.largestMb} MB. Use the cardiosep command`);
    const { file, notes: faults } = await inspected(this.file), { gaps } = this, results = new Results();
    const engine = new Engine(piece => {
      results.add(piece);
      showProgress(piece.progress);
    });
    watch(engine);
    try {
      let outcome = await engine.ask("open", { file, gaps, notes: [...this.notes, ...faults], ...choices });
      if (!outcome) {
        const { decoded, notes } = await decodedByBrowser(file);
        outcome = await engine.ask("open", { decoded, gaps, notes: [...faults, ...notes], ...choices }, decoded.channels.map(each => each.buffer));
      }
      results.finish(outcome.rate, outcome.summary);
      Object.assign(this, { results, choices, channels: outcome.channels });
    } finally {
      engine.end();
    }
  }
}
