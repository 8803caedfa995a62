// On the audio thread: passes the microphone's samples on in blocks, with the time of each.

const BLOCK_S = 0.05, QUANTUM = 128;
// The browser's resampling ripples the flat tops by which the engine knows an overload.
const FULL_SCALE = 0.98;

registerProcessor("blocks", class extends AudioWorkletProcessor {
  constructor() {
    super();
    this.size = QUANTUM * Math.ceil(BLOCK_S * sampleRate / QUANTUM);
    this.block = new Float32Array(this.size);
    this.filled = 0;
  }

  process([[samples]]) {
    if (!samples) return true;
    samples.forEach((sample, n) => { this.block[this.filled + n] = Math.max(-FULL_SCALE, Math.min(sample, FULL_SCALE)); });
    if ((this.filled += samples.length) === this.size) {
      this.port.postMessage({ samples: this.block, at_ms: Date.now() }, [this.block.buffer]);
      this.block = new Float32Array(this.size);
      this.filled = 0;
    }
    return true;
  }
});
