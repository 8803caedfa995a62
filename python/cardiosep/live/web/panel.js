// Shows a status, as `listen --json` has it, and draws the trace. The page brings both.

const SHOWN_S = 5, KEPT_S = 8, MOST_BEHIND_S = 1.5, LUNGS_SHOWN_S = 30;
const EMPTY_TRACE = { column_s: 0.01, end: 0, columns: [], beats: [], lung_sounds: [] };
let trace = EMPTY_TRACE, cursor_s = 0, lastFrame_ms = 0;

function put(id, text) {
  const element = document.getElementById(id);
  if (element.textContent !== text) element.textContent = text;
}

function quality({ heart_rate_bpm: rate, confidence, loss_percent }) {
  if (rate == null) return "Poor";
  return confidence >= 0.8 && (loss_percent ?? 0) < 10 ? "Good" : "Fair";
}

const REMARKS = {
  rhythm: (status) => `${Math.round(100 * status.uneven_share)} % of intervals uneven`,
  murmur: ({ murmur_timing: timing, murmur_likelihood: likelihood }) =>
    (timing ? `${timing === "both" ? "systolic and diastolic" : timing}, ` : "") +
    `likelihood ${Math.min(Math.max(Math.round(100 * likelihood), 1), 99)} %`,
  added_sounds: (status) => `${status.state ? "last 10 s" : "of the time"}: wheeze ${Math.round(100 * status.wheeze_share)}\u00a0%, crackles ${Math.round(100 * status.crackles_share)}\u00a0%`,
};

function remark({ remark: kind, unit }, figures) {
  if (figures?.[`${kind}_reason`]) return `not judged: ${figures[`${kind}_reason`]}`;
  return unit || (figures && `${kind}_reason` in figures && REMARKS[kind]?.(figures)) || "";
}

// Of a status or a summary. With null there are none.
function showFigures(figures) {
  const whole = (value) => (typeof value === "number" ? String(Math.round(value)) : value ?? "–");
  for (const { id, dataset } of document.querySelectorAll("[data-figure]")) put(id, whole(figures?.[dataset.figure]));
  for (const { id, dataset } of document.querySelectorAll("[data-remark]")) put(id, remark(dataset, figures));
}

function showStatus(status, title) {
  const live = status.state === "live";
  document.body.dataset.state = status.state;
  put("state", title);
  showFigures(live ? status : null);
  put("reason", (live && status.reason) || "");
  put("quality", live ? quality(status) : "–");
  const loss = status.loss_percent == null ? "loss unknown" : `${status.loss_percent.toFixed(1)} % of audio lost`;
  put("loss", live ? loss : "");
  put("warnings", (status.warnings || []).join("\n"));
  if (document.getElementById("lung-sounds")) showLungSounds(live && !status.wrong_sample_rate_hz ? trace.lung_sounds : []);
}

function showLungSounds(events) {
  const from_s = trace.end * trace.column_s - LUNGS_SHOWN_S, percent = (seconds) => `${(100 * seconds) / LUNGS_SHOWN_S}%`;
  const recent = events.filter((event) => event.end_s > from_s);
  for (const lane of document.querySelectorAll("[data-lane]")) {
    lane.replaceChildren(...recent.filter((event) => event.sound === lane.dataset.lane).map(({ start_s, end_s }) => {
      const mark = document.createElement("i");
      Object.assign(mark.style, { left: percent(start_s - from_s), width: percent(end_s - start_s) });
      return mark;
    }));
  }
  const pitch_hz = recent.filter((event) => event.pitch_hz).pop()?.pitch_hz;
  put("latest-wheeze", pitch_hz ? `The latest wheeze was around ${10 * Math.round(pitch_hz / 10)} Hz.` : "");
}

function extendTrace(update) {
  const columns = trace.columns.concat(update.columns).slice(-Math.round(KEPT_S / update.column_s));
  trace = { ...update, columns };
}

function drawTrace(canvas) {
  const scale = devicePixelRatio, width = canvas.clientWidth, height = canvas.clientHeight;
  [canvas.width, canvas.height] = [width * scale, height * scale];
  if (document.body.dataset.state !== "live") return;
  const pen = canvas.getContext("2d");
  pen.scale(scale, scale);
  const xOf = (time_s) => width * (1 - (cursor_s - time_s) / SHOWN_S);
  const labelHeight = 16, half = (height - labelHeight) / 2, first = trace.end - trace.columns.length;
  const peak = Math.max(1e-4, ...trace.columns.map(([low, high]) => Math.max(-low, high)));
  const columnWidth = Math.max(1, (width * trace.column_s) / SHOWN_S);
  const colour = (name) => getComputedStyle(canvas).getPropertyValue(`--${name}`);
  pen.fillStyle = colour("heart");
  trace.columns.forEach(([low, high], index) => {
    const top = labelHeight + half * (1 - high / peak);
    pen.fillRect(xOf((first + index) * trace.column_s), top, columnWidth, Math.max(1, (half * (high - low)) / peak));
  });
  pen.font = "11px system-ui, sans-serif";
  pen.textAlign = "center";
  for (const [time_s, sound] of trace.beats) {
    pen.fillStyle = colour(sound === "S1" ? "ink" : "dim");
    pen.fillText(sound, xOf(time_s), 12);
  }
}

// Audio comes in lumps, so the right edge follows the browser's clock, a little behind the newest.
function animate(now_ms) {
  const end_s = trace.end * trace.column_s;
  cursor_s = Math.min(end_s, Math.max(end_s - MOST_BEHIND_S, cursor_s + (now_ms - lastFrame_ms) / 1000));
  lastFrame_ms = now_ms;
  drawTrace(document.getElementById("trace"));
  requestAnimationFrame(animate);
}
