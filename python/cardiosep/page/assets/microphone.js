// The microphone, with as little done to its sound as the browser allows.

const PROCESSING = { echoCancellation: "echo cancellation", noiseSuppression: "noise suppression", autoGainControl: "gain control", voiceIsolation: "voice isolation" };
const REFUSALS = {
  NotAllowedError: "The microphone was refused. Allow it for this page, with the icon beside the address or in the system's settings, and tap Listen again.",
  NotFoundError: "No microphone was found. Plug one in, or open a recording.",
  OverconstrainedError: "That microphone is gone. Plug it in again, or choose another.",
  NotReadableError: "The microphone cannot be opened. Another program, or a call, may be using it.",
};

class Microphone {
  // Throws an Error that says what to do.
  static async open(deviceId) {
    if (!navigator.mediaDevices?.getUserMedia || !window.AudioWorkletNode)
      throw new Error(isSecureContext ? TOO_OLD : "A browser gives the microphone only to a page from an https address, or from a file.");
    const context = new AudioContext(); // now, since a browser allows it only during a touch
    const wanted = Object.fromEntries(Object.keys(PROCESSING).map(name => [name, false]));
    let stream;
    try {
      stream = await navigator.mediaDevices.getUserMedia({ audio: { ...wanted, ...deviceId && { deviceId: { exact: deviceId } } } });
      // A page that is a file may not load it from a Blob.
      await context.audioWorklet.addModule(`data:text/javascript,${encodeURIComponent(WORKLET)}`);
      return new Microphone(context, stream);
    } catch (error) {
      stream?.getTracks().forEach(track => track.stop());
      context.close();
      throw new Error(REFUSALS[error.name] ?? `The microphone cannot be used (${error.message}).`);
    }
  }

  constructor(context, stream) {
    this.context = context;
    [this.track] = stream.getAudioTracks();
    this.source = context.createMediaStreamSource(stream);
    this.blocks = new AudioWorkletNode(context, "blocks", { channelCount: 1, channelCountMode: "explicit" });
    this.source.connect(this.blocks);
    this.blocks.connect(context.destination); // it gives silence, and some browsers run only what leads there
  }

  get rate() { return this.context.sampleRate; }

  get warnings() {
    const settings = this.track.getSettings(), kept = Object.keys(PROCESSING).filter(name => settings[name]);
    if (!kept.length) return [];
    return [`This browser would not turn off its ${kept.map(name => PROCESSING[name]).join(", ")}. That takes heart sounds for noise, so do not rely on the results. Try another browser.`];
  }

  // A screen lock or a call suspends it.
  wake() {
    if (this.context.state !== "running" && !document.hidden) this.context.resume().catch(() => {});
  }

  close() {
    this.blocks.port.onmessage = null;
    this.track.stop();
    this.context.close();
  }
}
