// The main thread's side of a worker. Each recording gets a new one, whose memory goes with it.

const WORKER_URL = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));
const TOO_LONG = `it is longer than this page's limit of ${SETTINGS.longestMinutes} minutes. Cut it up, or use the cardiosep command`;

let wasm;

// Returns whether this browser can run it.
async function unpackEngine() {
  if (!window.DecompressionStream || !window.WebAssembly || !window.Worker) return false;
  const packed = new Blob([bytesOf(document.getElementById("engine").textContent)]);
  wasm = await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  return WebAssembly.validate(wasm);
}

class Cancelled extends Error {}

class Engine {
  // `onPiece` gets each piece of the results.
  constructor(onPiece) {
    this.waiting = new Map();
    this.asked = 0;
    this.worker = new Worker(WORKER_URL);
    this.worker.onmessage = ({ data }) => {
      if (this.ended) return;
      if (data.piece) onPiece(data.piece);
      else if (data.error) this.end(new Error(data.error));
      else this.waiting.get(data.id).resolve(data.result);
      this.waiting.delete(data.id);
    };
    this.worker.onerror = ({ message }) => this.end(new Error(`the analysis failed (${message})`));
    this.ask("load", { wasm, settings: { ...SETTINGS, tooLong: TOO_LONG } }).catch(() => {}); // the next job fails too
  }

  // A job of worker.js. The buffers in `moved` are handed over, and not copied.
  ask(job, given, moved = []) {
    if (this.ended) return Promise.reject(this.ended);
    this.worker.postMessage({ job, id: ++this.asked, ...given }, moved);
    return new Promise((resolve, reject) => this.waiting.set(this.asked, { resolve, reject }));
  }

  end(cause = new Cancelled()) {
    this.ended ??= cause;
    this.worker.terminate();
    for (const { reject } of this.waiting.values()) reject(this.ended);
  }
}
