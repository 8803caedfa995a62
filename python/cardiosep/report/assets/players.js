// The players, of which one plays at a time. Times are those of the recording.

class Players {
  constructor(section, viewers) {
    this.start = Number(section.dataset.start);
    this.end = Number(section.dataset.end);
    this.viewers = viewers;
    this.byName = playersIn(section);
    this.current = this.byName[document.getElementById("close-up") ? "heart" : "mixture"];
    this.frame = 0;
    this.until = Infinity;
    const all = Object.values(this.byName);
    const onPage = [...document.querySelectorAll("audio")];
    for (const player of onPage)
      player.addEventListener("play", () => onPage.forEach(other => other !== player && other.pause()));
    for (const player of all) {
      for (const type of ["play", "seeked"]) {
        player.addEventListener(type, () => {
          if (player !== this.current || this.time > this.until) this.until = Infinity;
          this.current = player;
          this.follow(true);
        });
      }
      player.addEventListener("pause", () => {
        if (player === this.current && player.paused) this.until = Infinity;
        this.follow(false);
      });
      player.addEventListener("timeupdate", () => this.stopIfDue()); // a hidden tab has no frames
    }
  }

  get time() { return this.start + this.current.currentTime; }

  // False if the page holds no sound of that time.
  playFrom(time, name, until = Infinity) {
    if (time < this.start || time > this.end) return false;
    this.current = this.byName[name] ?? this.current;
    this.current.currentTime = time - this.start;
    this.until = until;
    play(this.current);
    return true;
  }

  stopIfDue() {
    if (this.time >= this.until && !this.current.seeking) this.current.pause();
  }

  // Pauses, or plays what is in view: from the cursor if that is there.
  toggle(viewer, name) {
    if (!this.current.paused) return this.current.pause();
    const goesOn = viewer.shows(this.time) && !this.current.ended;
    const time = goesOn ? this.time : Math.max(viewer.start, this.start);
    const sound = name ?? (viewer.plots.length === 1 ? viewer.plots[0].dataset.sound : undefined);
    if (time > viewer.end || !this.playFrom(time, sound)) viewer.say("The page holds no sound there.");
  }

  swapPitch() {
    for (const player of Object.values(this.byName).filter(each => each.dataset.other)) {
      const { currentTime, paused } = player;
      [player.src, player.dataset.other] = [player.dataset.other, player.src];
      if (player === this.current) player.currentTime = currentTime;
      if (!paused) play(player);
    }
  }

  follow(hasJumped) {
    this.stopIfDue();
    const { paused } = this.current, label = paused ? "Play" : "Pause";
    for (const viewer of this.viewers) viewer.follow(this.time, hasJumped);
    for (const button of document.querySelectorAll("button.play"))
      if (button.textContent !== label) button.textContent = label;
    cancelAnimationFrame(this.frame);
    if (!paused) this.frame = requestAnimationFrame(() => this.follow(false));
  }
}

function playersIn(section) {
  return Object.fromEntries([...section.querySelectorAll("audio")].map(each => [each.getAttribute("aria-label"), each]));
}

// A pause that comes before the sound has begun is no fault.
function play(player) {
  player.play().catch(error => { if (error.name !== "AbortError") throw error; });
}
