// Shows what a whole recording comes to.

// The engine speaks of the wireless stethoscope.
const REWORDED = [
  [/: check the microphone's L\/R pin| With an I²S microphone, check its L\/R pin\./g, ""],
  [/The stethoscope was away for a while at (\d+) s, and may now be on another patient\./g, "The sound paused at $1 s, as when the screen locks, so the analysis started afresh."],
  [/The stream broke off/g, "The recording paused"],
];

function reworded(figures) {
  return JSON.parse(REWORDED.reduce((text, [theirs, ours]) => text.replace(theirs, ours), JSON.stringify(figures)));
}

// For a reason why there is no heart rate, which may go on after a colon. With none, it hides.
function showAdvice(reason) {
  const steps = reason ? ADVICE[reason.split(":")[0]] ?? ADVICE[""] : [], list = document.getElementById("steps");
  document.getElementById("advice").hidden = !reason;
  if (list.textContent !== steps.join("")) list.replaceChildren(...steps.map(step => element("li", "", {}, step)));
}

function clearResults() {
  for (const player of document.querySelectorAll("#results audio")) {
    player.pause();
    for (const url of [player.src, player.dataset.other]) URL.revokeObjectURL(url ?? "");
  }
  document.getElementById("results").replaceChildren();
  showStatus({ state: "idle" }, "");
}

function showTimings(summary) {
  document.getElementById("timing").hidden = summary.heart_rate_bpm === null;
  for (const box of document.querySelectorAll(".timings > div")) {
    const { key, scale, meaning } = box.dataset, figure = box.querySelector("b"), isKnown = summary[key] != null;
    if (isKnown) figure.replaceChildren(`${Math.round(scale * summary[key])} `, element("span", "", {}, "ms"));
    figure.classList.toggle("none", !isKnown);
    const note = isKnown ? meaning : summary[`${box.id}_reason`];
    if (note) box.querySelector("small").textContent = note;
  }
}

function showStretches(stretches = []) {
  document.getElementById("stretches").hidden = !stretches.length;
  for (const { start_s, end_s, heart_rate_bpm, breathing_rate_bpm } of stretches) {
    const cells = [clock(start_s, 0), clock(end_s, 0), heart_rate_bpm?.toFixed(0) ?? "–", breathing_rate_bpm?.toFixed(1) ?? "–"];
    document.querySelector("#stretches tbody").append(element("tr", "", {}, ...cells.map(cell => element("td", "", {}, cell))));
  }
}

async function showResults({ name, results }) {
  const { findings, rate, sounds } = results, summary = reworded(results.summary), seconds = sounds.input.length / rate;
  const samplesOfSound = async sound => new Float32Array(await sound.blob().arrayBuffer());
  const heart = await samplesOfSound(sounds.audibleHeart), lung = await samplesOfSound(sounds.audibleLung);
  clearResults();
  showStatus({ state: "shown", warnings: summary.warnings }, `${name}: ${clock(seconds, seconds < 10 ? 1 : 0)} at ${rate} Hz`);
  showFigures(summary);
  const reason = summary.heart_rate_reason;
  put("reason", reason ? `No reliable rate: ${reason}` : "on average");
  showAdvice(reason);
  document.getElementById("results").append(document.getElementById("charts").content.cloneNode(true));
  showTimings(summary);
  showStretches(summary.stretches);
  // Knocks get a few marks too, and with no heart they would mislead.
  const shown = findings.filter(each => each.kind !== "beat" || reason !== "no heartbeat heard");
  addCharts({ heart, lung, mixture: heart.map((sample, n) => sample + lung[n]) }, shown, seconds);
}
