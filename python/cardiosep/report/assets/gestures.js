// What fingers, the mouse and the keyboard do to a viewer.

const SLIP_PIXELS = 5; // a press that moves less is a click
const KEYS = {
  ArrowLeft: "earlier", ArrowRight: "later", Home: "first", End: "last",
  "+": "in", "=": "in", "-": "out", 0: "all", " ": "play", Enter: "play",
};

function addGestures(viewer, players) {
  const wasDragged = viewer.tools ? addDragging(viewer) : () => false;
  for (const plot of viewer.plots) {
    plot.addEventListener("click", click => {
      if (wasDragged()) return;
      const event = eventAt(plot, click);
      if (event) playEvent(event, players);
      else if (!players.playFrom(viewer.timeAt(click.clientX), plot.dataset.sound))
        viewer.say("The page holds no sound there.");
    });
  }
  if (!viewer.tools) return;
  addWheel(viewer);
  addRail(viewer);
  addButtonsAndKeys(viewer, players);
}

// One pointer drags, and two pinch. Returns a function that tells if the last press moved.
function addDragging(viewer) {
  const pointers = new Map(); // the x of each
  let hasMoved = false;
  const middle = () => [...pointers.values()].reduce((sum, x) => sum + x) / pointers.size;
  const spread = () => Math.max(20, Math.max(...pointers.values()) - Math.min(...pointers.values()));

  function press(event) {
    if (event.button !== 0) return;
    pointers.set(event.pointerId, event.clientX);
    hasMoved = pointers.size > 1;
    event.currentTarget.setPointerCapture(event.pointerId);
  }

  function move({ pointerId, clientX }) {
    if (!pointers.has(pointerId)) return;
    hasMoved ||= Math.abs(clientX - pointers.get(pointerId)) > SLIP_PIXELS;
    if (!hasMoved) return;
    viewer.element.classList.add("dragged");
    const grasped = viewer.timeAt(middle()), spreadBefore = spread();
    pointers.set(pointerId, clientX);
    const reached = viewer.timeAt(middle());
    viewer.zoom(spread() / spreadBefore, reached, grasped - reached);
  }

  function release({ pointerId }) {
    pointers.delete(pointerId);
    if (!pointers.size) viewer.element.classList.remove("dragged");
  }

  for (const plot of viewer.plots) {
    plot.addEventListener("pointerdown", press);
    plot.addEventListener("pointermove", move);
    for (const type of ["pointerup", "pointercancel"]) plot.addEventListener(type, release);
  }
  return () => hasMoved;
}

// The plain wheel is left to scroll the page. A touchpad's pinch comes as the wheel with Ctrl.
function addWheel(viewer) {
  function turn(event) {
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    const across = pixels * event.deltaX, down = pixels * event.deltaY;
    if (event.ctrlKey || event.metaKey)
      viewer.zoom(2 ** (-clamp(down, -40, 40) / 80), viewer.timeAt(event.clientX));
    else if (event.shiftKey || Math.abs(across) > Math.abs(down))
      viewer.show(viewer.start + viewer.seconds * (across || down) / event.currentTarget.clientWidth);
    else return;
    event.preventDefault();
  }
  for (const plot of viewer.plots) plot.addEventListener("wheel", turn, { passive: false });
}

function addRail(viewer) {
  const rail = viewer.tools.querySelector(".rail");
  function slide({ pointerId, clientX }) {
    if (!rail.hasPointerCapture(pointerId)) return;
    const box = rail.getBoundingClientRect();
    viewer.show(viewer.from + viewer.length * (clientX - box.left) / box.width - viewer.seconds / 2);
  }
  rail.addEventListener("pointerdown", ({ pointerId }) => rail.setPointerCapture(pointerId));
  for (const type of ["pointerdown", "pointermove"]) rail.addEventListener(type, slide);
}

function addButtonsAndKeys(viewer, players) {
  const actions = {
    earlier: () => viewer.show(viewer.start - viewer.seconds / 2),
    later: () => viewer.show(viewer.start + viewer.seconds / 2),
    first: () => viewer.show(viewer.from),
    last: () => viewer.show(viewer.to),
    in: () => viewer.zoom(2, viewer.shows(viewer.cursorTime) ? viewer.cursorTime : undefined),
    out: () => viewer.zoom(1 / 2),
    all: () => viewer.show(viewer.from, viewer.length),
    play: target => players.toggle(viewer, target.closest("[data-sound]")?.dataset.sound),
  };
  for (const button of viewer.tools.querySelectorAll("button"))
    button.addEventListener("click", () => actions[button.dataset.action](button));
  for (const plot of viewer.plots) {
    plot.tabIndex = plot.matches(".spectrogram") ? -1 : 0;
    plot.setAttribute("role", "group");
    plot.setAttribute("aria-label", "Chart. Arrow keys move, plus and minus zoom, and the space bar plays.");
  }
  viewer.element.addEventListener("keydown", event => {
    const action = KEYS[event.key], { target } = event;
    // A player, a button and the browser each keep their own keys.
    const isTaken = target.matches("audio") || (action === "play" && target.matches("button"));
    if (!action || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[action](target);
  });
}
