// On the audio thread: passes the microphone's samples on in blocks, with the time of each.

const BLOCK_S = 0.05, QUANTUM = 128;

registerProcessor("blocks", class extends AudioWorkletProcessor {
  constructor() {
    super();
    this.size = QUANTUM * Math.ceil(BLOCK_S * sampleRate / QUANTUM);
    this.block = new Float32Array(this.size);
    this.filled = 0;
  }

  process([[samples]]) {
    if (!samples) return true;
    this.block.set(samples, this.filled);
    if ((this.filled += samples.length) === this.size) {
      this.port.postMessage({ samples: this.block, at_ms: Date.now() }, [this.block.buffer]);
      this.block = new Float32Array(this.size);
      this.filled = 0;
    }
    return true;
  }
});
