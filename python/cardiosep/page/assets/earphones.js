// Plays a part live. From a loudspeaker it would reach the microphone again, and howl or pass for
// another beat, so a beep first finds out whether the microphone hears what is played.

const BEEP_HZ = [880, 2640], BEEP_MS = 900, BEEP_LEVEL = 0.08, LOOK_MS = 50;
const HEARD_DB = 12, HEARD_LOOKS = 4; // over the pitches beside it
const FED_BACK = "The microphone hears what is played, so the sound stays off. Use earphones, or turn them down.";

// For each look: how far each of the beep's pitches stands out.
async function looksAt(analyser, milliseconds) {
  const levels = new Float32Array(analyser.frequencyBinCount), looks = [];
  const levelAt = hertz => Math.max(levels[Math.round(hertz * analyser.fftSize / analyser.context.sampleRate)], -200);
  while (looks.length < milliseconds / LOOK_MS) {
    await new Promise(resolve => setTimeout(resolve, LOOK_MS));
    analyser.getFloatFrequencyData(levels);
    looks.push(BEEP_HZ.map(hertz => levelAt(hertz) - Math.max(...[-120, -90, 90, 120].map(away => levelAt(hertz + away)))));
  }
  return looks;
}

async function hearsTheOutput({ context, source }) {
  const analyser = new AnalyserNode(context, { fftSize: 4096, smoothingTimeConstant: 0 });
  source.connect(analyser);
  const beep = n => BEEP_HZ.reduce((sum, hertz) => sum + Math.sin(2 * Math.PI * hertz * n / SOUND_RATE), 0);
  const length = 0.45 * SOUND_RATE, fade = n => Math.min(1, n / 200, (length - n) / 200);
  const buffer = audio.createBuffer(1, length, SOUND_RATE);
  buffer.copyToChannel(Float32Array.from({ length }, (_, n) => BEEP_LEVEL * fade(n) * beep(n)), 0);
  const tone = new AudioBufferSourceNode(audio, { buffer });
  tone.connect(audio.destination);
  tone.start();
  const looks = await looksAt(analyser, BEEP_MS);
  source.disconnect(analyser);
  return looks.filter(look => Math.max(...look) > HEARD_DB).length >= HEARD_LOOKS;
}

class Earphones {
  constructor(microphone, engine) {
    Object.assign(this, { microphone, engine, part: "", choices: 0 });
    this.show("", "It starts with a beep, to check that the microphone cannot hear them.");
  }

  async choose(part) {
    const choice = ++this.choices;
    if (part && !this.part) {
      audio ??= new AudioContext({ sampleRate: SOUND_RATE });
      this.show(part, "Checking with a beep…");
      await audio.resume();
      const isHeard = await hearsTheOutput(this.microphone);
      if (choice !== this.choices) return;
      if (isHeard) return this.stop(FED_BACK);
    }
    this.play(part, part ? "The sound comes half a second late. Keep the volume low." : "");
  }

  stop(cause = "") {
    this.choices++;
    this.play("", cause);
  }

  play(part, note) {
    this.part = part;
    const sound = { heart: "audibleHeart", lung: "audibleLung" }[part];
    this.engine.ask("play", { part: sound, higher: document.getElementById("higher-live").checked }).catch(() => {});
    this.show(part, note);
  }

  show(part, note) {
    for (const button of document.querySelectorAll("[data-part]")) button.setAttribute("aria-pressed", button.dataset.part === part);
    put("feedback", note);
  }

  take({ heard, status }) {
    if (!this.part || !heard) return;
    if (status.reason === "clipped") this.stop("The microphone is overloaded, as by a howl, so the sound was turned off.");
    else if (audio.state === "running") schedule(heard);
    else this.stop("The sound was interrupted. Tap a part to hear it again.");
  }
}
