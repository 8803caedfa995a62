// Fills in the report's charts, from results that only this page holds.

const FIRST_VIEW_S = 6, MOST_ZOOM = 2000, SLOT_S = 0.24;

function element(tag, className, style = {}, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  Object.assign(made.style, style);
  made.append(...children);
  return made;
}

const quantile = (values, share) => Float32Array.from(values).sort()[Math.floor(share * (values.length - 1))] ?? 0;

// Loud enough to hear and see. One knock on the stethoscope does not set the level, and is clipped.
function turnedUp(samples) {
  const step = Math.ceil(samples.length / 100000), largest = samples.reduce((top, each) => Math.max(top, Math.abs(each)), 0);
  const some = Array.from({ length: samples.length / step }, (_, n) => Math.abs(samples[n * step]));
  const peak = clamp(2 * quantile(some, 0.998), largest / 30, largest) + 1e-20;
  return samples.map(sample => DRAWING.peak * clamp(sample / peak, -1, 1));
}

function playerUrl(samples) {
  const whole = new Int16Array(samples.length);
  for (let n = 0; n < samples.length; n++) whole[n] = 32767 * samples[n];
  return URL.createObjectURL(wavOf(new Blob([whole]), DRAWING.rate, 2));
}

function topDbOf(samples) {
  const columns = Array.from({ length: 300 }, (_, n) => [...levelsAt(samples, Math.floor(samples.length * n / 300))]);
  return Math.max(quantile(columns.flat(), 0.999), -100); // digital silence stays dark
}

function placed(from_s, to_s, seconds) {
  return { left: `${100 * from_s / seconds}%`, width: `${100 * (to_s - from_s) / seconds}%` };
}

function markBeats(plot, beats, seconds) {
  plot.classList.toggle("marked", beats.length > 0);
  for (const { sound, time_s, start_s, end_s } of beats)
    plot.querySelector(".sheet").append(
      element("i", `mark ${sound}`, placed(start_s, end_s, seconds)),
      element("span", `slot for-${sound}`, placed(time_s - SLOT_S, time_s + SLOT_S, seconds), element("b", "", {}, sound)));
}

function markLungSounds(track, events, seconds) {
  const plot = track.querySelector(".spectrogram"), sheet = element("div", "sheet");
  plot.classList.toggle("with-events", events.length > 0);
  plot.append(element("div", "window events", {}, sheet));
  for (const { sound, start_s, end_s, pitch_hz } of events.sort((one, other) => one.start_s - other.start_s)) {
    const frame = element("i", `event ${sound}`, placed(start_s, end_s, seconds), element("b", "", {}, sound));
    const button = element("button", sound, {}, `${clock(start_s, 1)} ${sound}${pitch_hz ? `, ${10 * Math.round(pitch_hz / 10)} Hz` : ""}`);
    for (const { dataset } of [frame, button]) Object.assign(dataset, { from: start_s, to: end_s });
    sheet.append(frame);
    track.querySelector(".event-list").append(button);
  }
}

function drawRates(chart, findings, seconds) {
  const { kind, key } = chart.dataset, step = Number(chart.dataset.step);
  const readings = findings.filter(each => each.kind === kind), known = readings.map(each => each[key]).filter(Number.isFinite);
  if (!known.length) return;
  const low = Math.max(0, step * (Math.floor(Math.min(...known) / step) - 1)), high = step * (Math.ceil(Math.max(...known) / step) + 1);
  const x = time_s => (BOX_WIDTH * time_s / seconds).toFixed(2), y = value => (BOX_HEIGHT * (high - value) / (high - low)).toFixed(1);
  let line = "", gaps = "";
  readings.forEach(({ time_s, [key]: value }, index) => {
    if (value === undefined) gaps += `M${x(time_s - 1)} 0v${BOX_HEIGHT}H${x(time_s)}V0z`;
    else line += `${readings[index - 1]?.[key] === undefined ? `M${x(time_s - 1)} ${y(value)}` : ""}L${x(time_s)} ${y(value)}`;
  });
  chart.querySelector(".line").setAttribute("d", line);
  chart.querySelector(".gaps").setAttribute("d", gaps);
  chart.querySelectorAll(".value").forEach((label, index) => { label.textContent = high - index * (high - low) / 2; });
  chart.querySelector(".plot").classList.remove("empty");
  chart.querySelector(".plot p").remove();
}

// `sounds` has the samples of each track, at DRAWING.rate.
function addCharts(sounds, findings, seconds) {
  const section = document.getElementById("sounds"), drawn = {}, ofKind = kind => findings.filter(each => each.kind === kind);
  section.dataset.end = seconds;
  for (const [name, player] of Object.entries(playersIn(section))) {
    const samples = turnedUp(sounds[name]), { rate, peak } = DRAWING;
    drawn[name] = { samples, start: 0, rate, peak };
    player.src = playerUrl(samples);
    section.querySelector(`.${name} .spectrogram`).dataset.topDb = topDbOf(samples);
  }
  markBeats(section.querySelector(".waveform.heart"), ofKind("beat"), seconds);
  markLungSounds(section.querySelector(".track.lung"), ofKind("lung_sound"), seconds);
  for (const chart of document.querySelectorAll("[data-kind]")) drawRates(chart, findings, seconds);

  const viewers = [...document.querySelectorAll(".viewer")].map(each => {
    const zooms = section.contains(each);
    Object.assign(each.dataset, { from: 0, to: seconds, start: 0, end: zooms ? FIRST_VIEW_S : seconds, closest: zooms ? Math.max(0.1, seconds / MOST_ZOOM) : seconds });
    return new Viewer(each, drawn);
  });
  const players = new Players(section, viewers);
  players.current = players.byName.heart;
  for (const viewer of viewers) addGestures(viewer, players);
  addEventList(players);
  addHigherPitch(players, drawn);
}

// The higher sounds are made when they are first asked for.
function addHigherPitch(players, drawn) {
  const box = document.getElementById("higher");
  box.addEventListener("change", async () => {
    box.disabled = true;
    for (const name of ["heart", "mixture"].filter(each => !players.byName[each].dataset.other)) {
      const engine = new Engine();
      players.byName[name].dataset.other = playerUrl(await engine.ask("raise", { samples: drawn[name].samples }).finally(() => engine.end()));
    }
    players.swapPitch();
    box.disabled = false;
  });
}
