// Charts that share a time axis, and the part of it that is in view. Times are in seconds.

const FEWEST_PIXELS_A_SECOND = 50; // with fewer, shading would only blur the waveform

const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

class Viewer {
  constructor(element, sounds) {
    const { from, to, start, end, closest } = element.dataset;
    this.element = element;
    this.from = Number(from);
    this.to = Number(to);
    this.closest = Math.min(Number(closest), this.length);
    this.tools = element.querySelector(".tools");
    this.plots = [...element.querySelectorAll(".plot")];
    this.painters = this.plots.map(plot => this.painterOf(plot, sounds[plot.dataset.sound]));
    this.cursors = this.plots.map(plot => plot.appendChild(document.createElement("i")));
    for (const cursor of this.cursors) cursor.className = "cursor";
    this.cursorTime = null;
    this.show(Number(start), end - start);
    let width = element.clientWidth;
    new ResizeObserver(() => {
      if (width !== element.clientWidth) this.draw();
      width = element.clientWidth;
    }).observe(element);
  }

  get length() { return this.to - this.from; }
  get end() { return this.start + this.seconds; }
  percent(time) { return 100 * (time - this.start) / this.seconds; }
  shows(time) { return time !== null && time >= this.start - 1e-3 && time <= this.end; }

  timeAt(clientX) {
    const box = this.plots[0].getBoundingClientRect();
    return this.start + this.seconds * (clientX - box.left) / box.width;
  }

  show(start, seconds = this.seconds) {
    this.seconds = clamp(seconds, this.closest, this.length);
    this.start = clamp(start, this.from, this.to - this.seconds);
    this.draw();
  }

  // `anchor` keeps its place on the screen.
  zoom(factor, anchor = this.start + this.seconds / 2, shift = 0) {
    const seconds = clamp(this.seconds / factor, this.closest, this.length);
    this.show(anchor + shift - (anchor - this.start) * seconds / this.seconds, seconds);
  }

  // The view keeps up with the sound, unless the reader has moved away from it.
  follow(time, hasJumped) {
    const mustMove = !this.shows(time) && (hasJumped || this.shows(this.cursorTime));
    this.cursorTime = time;
    if (mustMove && !this.element.classList.contains("dragged")) this.show(time - this.seconds / 20);
    this.drawCursors();
  }

  say(text) {
    if (this.tools) this.tools.querySelector("output").textContent = text;
  }

  painterOf(plot, sound) {
    if (plot.matches(".waveform"))
      return () => drawWaveform(plot, { ...sound, peak: sound.peak / plot.dataset.gain }, this);
    if (plot.matches(".spectrogram")) {
      const spectrogram = new Spectrogram(plot, sound);
      return () => spectrogram.draw(this);
    }
    if (plot.dataset.levels) {
      const rate = Number(plot.dataset.rate), samples = bytesOf(plot.dataset.levels);
      return () => drawWaveform(plot, { samples, rate, start: 0.5 / rate, peak: 255, isLevels: true }, this);
    }
    const scale = BOX_WIDTH / this.length;
    return () => plot.querySelector("svg").setAttribute(
      "viewBox", `${scale * (this.start - this.from)} 0 ${scale * this.seconds} ${BOX_HEIGHT}`);
  }

  draw() {
    const { element } = this;
    for (const paint of this.painters) paint();
    for (const axis of element.querySelectorAll(".times")) drawTimeAxis(axis, this);
    element.classList.toggle("crowded", element.clientWidth / this.seconds < FEWEST_PIXELS_A_SECOND);
    Object.assign(element.dataset, { start: this.start, end: this.end });
    for (const { style } of element.querySelectorAll(".sheet")) {
      style.left = `${this.percent(this.from)}%`;
      style.width = `${100 * this.length / this.seconds}%`;
    }
    this.drawCursors();
    if (this.tools) this.drawTools();
  }

  drawCursors() {
    for (const { style } of this.cursors) {
      style.display = this.shows(this.cursorTime) ? "block" : "none";
      style.left = `${this.percent(this.cursorTime)}%`;
    }
  }

  drawTools() {
    const digits = (this.seconds < 20) + (this.seconds < 1), tiny = 1e-6;
    this.say(`${clock(this.start, digits)} to ${clock(this.end, digits)}`);
    const thumb = this.tools.querySelector(".rail i").style, width = Math.max(3, 100 * this.seconds / this.length);
    thumb.width = `${width}%`;
    thumb.left = `${(100 - width) * (this.start - this.from) / Math.max(this.length - this.seconds, tiny)}%`;
    const room = {
      earlier: this.start - this.from,
      later: this.to - this.end,
      in: this.seconds - this.closest,
      out: this.length - this.seconds,
      all: this.length - this.seconds,
    };
    // A button that was really disabled would drop the keyboard's focus.
    for (const button of this.tools.querySelectorAll(".buttons button"))
      button.setAttribute("aria-disabled", room[button.dataset.action] < tiny);
  }
}
