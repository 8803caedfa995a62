// Spectrograms, worked out for each view as media.py does it, since a stretched picture is a blur.

const MOST_COLUMNS = 1000, SHORTEST_HOP = 32;

const tabulate = (length, value) => Float64Array.from({ length }, (_, i) => value(i));
const HANN = tabulate(DRAWING.size, i => Math.sin(Math.PI * i / (DRAWING.size - 1)) ** 2);
const COSINES = tabulate(DRAWING.size, i => Math.cos(2 * Math.PI * i / DRAWING.size));
const SINES = tabulate(DRAWING.size, i => -Math.sin(2 * Math.PI * i / DRAWING.size));
const BIT_REVERSED = Uint16Array.from(HANN, (_, i) =>
  parseInt([...i.toString(2).padStart(Math.log2(DRAWING.size), "0")].reverse().join(""), 2));
const BIN_OF_ROW = tabulate(DRAWING.rows, row => {
  const [low, high] = DRAWING.hertz;
  return high * (low / high) ** (row / (DRAWING.rows - 1)) * DRAWING.size / DRAWING.rate;
});
const PALETTE = Array.from({ length: 256 }, (_, shade) => {
  const { colours } = DRAWING, at = shade / 256 * (colours.length - 1), below = Math.floor(at);
  return [...colours[below].map((part, i) => part + (at - below) * (colours[below + 1][i] - part)), 255];
});

// A radix-2 Fourier transform, in place. Its input is in bit-reversed order.
function transform(real, imaginary) {
  const size = real.length;
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      const turn = k * size / (2 * half) | 0, cosine = COSINES[turn], sine = SINES[turn];
      for (let even = k; even < size; even += 2 * half) {
        const odd = even + half;
        const x = cosine * real[odd] - sine * imaginary[odd], y = sine * real[odd] + cosine * imaginary[odd];
        real[odd] = real[even] - x;
        imaginary[odd] = imaginary[even] - y;
        real[even] += x;
        imaginary[even] += y;
      }
    }
  }
}

const REAL = new Float64Array(DRAWING.size), IMAGINARY = new Float64Array(DRAWING.size);

// In decibels, for each row of the column that is centred on that sample.
function levelsAt(samples, centre) {
  const first = centre - DRAWING.size / 2;
  for (let i = 0; i < REAL.length; i++) REAL[BIT_REVERSED[i]] = HANN[i] * (samples[first + i] ?? 0);
  transform(REAL, IMAGINARY.fill(0));
  const decibels = bin => 10 * Math.log10(REAL[bin] ** 2 + IMAGINARY[bin] ** 2 + 1e-60);
  return BIN_OF_ROW.map(bin => (1 - bin % 1) * decibels(Math.floor(bin)) + (bin % 1) * decibels(Math.floor(bin) + 1));
}

class Spectrogram {
  constructor(plot, sound) {
    this.sound = sound;
    this.topDb = Number(plot.dataset.topDb);
    this.canvas = plot.querySelector(".window").appendChild(document.createElement("canvas"));
    this.columns = new Map();
  }

  // Hops are powers of two, so that most columns of the next view are known already.
  draw(view) {
    const { canvas, sound } = this;
    const first = (view.start - sound.start) * sound.rate, count = view.seconds * sound.rate;
    const hop = Math.max(SHORTEST_HOP, 2 ** Math.ceil(Math.log2(count / MOST_COLUMNS)));
    const left = Math.floor(first / hop), width = Math.ceil(count / hop) + 2;
    const image = new ImageData(width, DRAWING.rows), pixels = image.data;
    for (let x = 0; x < width; x++) {
      const shades = this.columnAt((left + x) * hop);
      for (let row = 0; row < shades.length; row++)
        for (let part = 0; part < 4; part++) pixels[4 * (row * width + x) + part] = PALETTE[shades[row]][part];
    }
    Object.assign(canvas, { width, height: DRAWING.rows });
    canvas.getContext("2d").putImageData(image, 0, 0);
    canvas.style.left = `${100 * ((left - 0.5) * hop - first) / count}%`;
    canvas.style.width = `${100 * width * hop / count}%`;
  }

  columnAt(centre) {
    if (this.columns.has(centre)) return this.columns.get(centre);
    const shades = Uint8ClampedArray.from(levelsAt(this.sound.samples, centre), level => 255 * (1 + (level - this.topDb) / DRAWING.rangeDb));
    this.columns.set(centre, shades);
    return shades;
  }
}
