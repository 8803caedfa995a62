// A click on a wheeze or on crackles plays just that.

const REACH_PIXELS = 6; // a brief one is narrower than a finger

// The framed event at that point of a plot, if there is one. Of two, the one whose label is nearer.
function eventAt(plot, { clientX, clientY }) {
  const distance = frame => {
    const { left, right, top, height } = frame.getBoundingClientRect();
    const isOtherLane = frame.matches(".wheeze") !== clientY < top + height / 2;
    return Math.max(left - clientX, clientX - right, 0) + isOtherLane / 2;
  };
  const near = [...plot.querySelectorAll(".event")].filter(frame => distance(frame) < REACH_PIXELS);
  return near.sort((one, other) => distance(one) - distance(other))[0];
}

function playEvent({ dataset }, players) {
  players.playFrom(Number(dataset.from), "lung", Number(dataset.to));
}

function addEventList(players) {
  for (const button of document.querySelectorAll(".event-list button"))
    button.addEventListener("click", () => playEvent(button, players));
}
