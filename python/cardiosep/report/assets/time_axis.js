// Times as text, and the ticks under a chart.

// Such as 0:07, 0:07.25 or 1:02:07.
function clock(time, digits) {
  const rounded = Number(time.toFixed(digits));
  const hours = Math.floor(rounded / 3600), minutes = Math.floor(rounded / 60) % 60;
  const seconds = (rounded % 60).toFixed(digits).padStart(digits ? 3 + digits : 2, "0");
  return hours ? `${hours}:${String(minutes).padStart(2, "0")}:${seconds}` : `${minutes}:${seconds}`;
}

function drawTimeAxis(axis, view) {
  const digitsOf = step => (step < 1) + (step < 0.1);
  const neededPixels = step => 11 * clock(view.end, digitsOf(step)).length + 8;
  const width = Math.min(axis.clientWidth, 640); // what is chosen here must fit a printed page too
  const step = DRAWING.timeSteps.find(each => width * each / view.seconds >= neededPixels(each));
  const ticks = [];
  for (let n = Math.ceil(view.start / step - 1e-6); n * step <= view.end + 1e-6; n++) {
    const tick = document.createElement("span");
    tick.style.setProperty("--at", view.percent(n * step).toFixed(3));
    tick.appendChild(document.createElement("i")).textContent = clock(Math.abs(n) * step, digitsOf(step));
    ticks.push(tick);
  }
  axis.replaceChildren(...ticks);
}
