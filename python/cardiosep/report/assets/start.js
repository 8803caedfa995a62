// Bring the page to life. It is complete without this, but cannot be zoomed.
{
  document.documentElement.classList.add("has-script");
  const section = document.getElementById("sounds"), sounds = {};
  for (const [name, player] of Object.entries(playersIn(section))) {
    const { rate, peak } = DRAWING;
    sounds[name] = { samples: samplesOf(player.src), start: Number(section.dataset.start), rate, peak };
  }
  const viewers = [...document.querySelectorAll(".viewer")].map(element => new Viewer(element, sounds));
  const players = new Players(section, viewers);
  for (const viewer of viewers) addGestures(viewer, players);
  addEventList(players);
  document.getElementById("higher").addEventListener("change", () => players.swapPitch());
}
