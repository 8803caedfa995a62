// From Listen to Stop. The main thread keeps the recording, so it outlives a failed analysis.

const SHORTEST_GAP_S = 0.25, LONGEST_GAP_S = 60, PAUSED_AFTER_MS = 1500, WATCH_MS = 250;
const MOST_BEHIND_BLOCKS = 60;
const MAY_SLEEP = "The screen cannot be kept awake here. If it locks, the sound is lost until you unlock it.";

class Listening {
  // `onEnd` is called with the cause, if it must end by itself.
  constructor(microphone, describe, onEnd) {
    Object.assign(this, { microphone, describe, onEnd, started: new Date(), input: new Sound(), results: new Results(), gaps: [] });
    this.engine = new Engine(piece => this.take(piece));
    this.earphones = new Earphones(microphone, this.engine);
    this.ask("listen", { rate: microphone.rate, describe });
    this.notes = microphone.warnings;
    this.unfinished = new Float32Array(0);
    this.latest_ms = null;
    [trace, cursor_s] = [EMPTY_TRACE, 0];
    microphone.blocks.port.onmessage = ({ data }) => this.hear(data);
    microphone.track.onended = () => onEnd("The microphone has gone, so the recording has ended.");
    this.watcher = setInterval(() => this.watch(), WATCH_MS);
    this.keepAwake();
    this.show({ state: "waiting" });
  }

  ask(job, given) {
    this.engine.ask(job, given).catch(error => error instanceof Cancelled || this.onEnd(`The recording has ended: ${error.message}.`));
  }

  async keepAwake() {
    if (document.hidden || this.lock?.released === false) return;
    this.lock = await navigator.wakeLock?.request("screen").catch(() => null);
    this.maySleep = !this.lock;
    if (this.isOver) this.lock?.release();
  }

  // Time that has passed without sound is lost audio. Joined up, it would shorten a beat.
  hear({ samples, at_ms }) {
    if (this.microphone.track.muted) return;
    const { rate } = this.microphone, room = 60 * SETTINGS.longestMinutes * rate - this.input.length;
    const missing_s = (at_ms - (this.latest_ms ?? at_ms)) / 1000 - samples.length / rate;
    const length = missing_s > SHORTEST_GAP_S ? Math.min(Math.round(Math.min(missing_s, LONGEST_GAP_S) * rate), room) : 0;
    this.latest_ms = at_ms;
    if (length) {
      this.gaps.push({ start: this.input.length, length });
      this.pass(new Float32Array(length), this.gaps.at(-1));
    }
    this.pass(samples.subarray(0, room - length));
    if (length + samples.length >= room) this.onEnd(`The recording has reached this page's limit of ${SETTINGS.longestMinutes} minutes.`);
  }

  pass(samples, gap) {
    this.input.add(samples);
    this.ask("hear", { samples, gap });
  }

  take(piece) {
    this.results.add(piece);
    if (this.isOver) return;
    this.earphones.take(piece);
    this.extendTrace(piece);
    if (this.isPaused) return;
    const isBehind = this.engine.waiting.size > MOST_BEHIND_BLOCKS;
    this.show(isBehind ? { state: "behind" } : reworded(piece.status));
  }

  extendTrace({ audibleHeart, findings }) {
    const size = trace.column_s * SOUND_RATE, samples = new Float32Array(this.unfinished.length + audibleHeart.length), columns = [];
    samples.set(this.unfinished);
    samples.set(audibleHeart, this.unfinished.length);
    for (let end = size; end <= samples.length; end += size) {
      const column = samples.subarray(end - size, end);
      columns.push([Math.min(...column), Math.max(...column)]);
    }
    this.unfinished = samples.slice(columns.length * size);
    const fresh = kind => findings.filter(each => each.kind === kind);
    extendTrace({
      ...trace, columns, end: trace.end + columns.length,
      beats: [...trace.beats, ...fresh("beat").map(({ time_s, sound }) => [time_s, sound])].slice(-8 * KEPT_S),
      lung_sounds: [...trace.lung_sounds, ...fresh("lung_sound")].slice(-100),
    });
  }

  get isPaused() { return Date.now() - (this.latest_ms ?? this.started) > PAUSED_AFTER_MS; }

  watch() {
    this.microphone.wake();
    if (this.isPaused) this.show({ state: "lost" });
  }

  show(status) {
    const titles = {
      live: `Listening, ${clock(Math.floor(this.input.length / this.microphone.rate), 0)}`,
      waiting: "Waiting for the microphone",
      lost: "Paused: no sound is coming",
      behind: "This device is too slow to keep up. The results will come after Stop.",
    };
    const warnings = [...this.notes, ...this.maySleep ? [MAY_SLEEP] : [], ...status.warnings ?? []];
    showStatus({ ...status, warnings }, titles[status.state]);
    showAdvice(status.state !== "live" ? status.state === "lost" && "signal lost" : status.reason === "too short" ? "measuring" : status.reason);
  }

  // Returns the recording at once, or null if it has no sound. finish() then brings its results.
  stop() {
    this.isOver = true;
    clearInterval(this.watcher);
    this.earphones.stop();
    this.microphone.close();
    this.lock?.release();
    if (!this.input.length) return this.engine.end() ?? null;
    const local = new Date(this.started - 60000 * this.started.getTimezoneOffset()).toISOString();
    const name = `chest-${local.slice(0, 19).replace("T", "-").replaceAll(":", "")}`, { gaps, notes } = this;
    return new Recording(name, wavOf(this.input.blob(), this.microphone.rate), { gaps, notes, isLive: true });
  }

  async finish(recording) {
    const { results, engine } = this;
    results.finish(this.microphone.rate, await engine.ask("stop", { notes: this.notes }).finally(() => engine.end()));
    results.sounds.input = this.input;
    Object.assign(recording, { results, choices: { describe: this.describe, channel: 0 } });
  }
}
