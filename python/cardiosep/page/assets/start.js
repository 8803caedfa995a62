// The buttons, and which of listening, analysing and showing is going on.
{
  const byId = id => document.getElementById(id), on = (id, type, act) => byId(id).addEventListener(type, act);
  let recording = null, listening = null, working = null, isBusy = false;

  function showControls() {
    const isIdle = !listening && !isBusy;
    put("listen", listening ? "Stop" : "Listen");
    byId("listen").disabled = isBusy;
    for (const id of ["open", "describe", "microphone", "channel", "save", "save-recording"]) byId(id).disabled = !isIdle;
    byId("working").hidden = !working;
    byId("saving").hidden = !recording || !!listening;
    byId("save").hidden = !recording?.results;
    byId("save-recording").hidden = !recording?.isLive;
    byId("channel-choice").hidden = !(recording?.channels > 1) || !!listening;
    byId("state").hidden = !listening && !recording?.results;
    document.body.classList.toggle("listening", !!listening);
    document.body.classList.toggle("describing", byId("describe").checked);
  }

  // One at a time. What goes wrong is said after `trouble`.
  async function busyWith(task, trouble = "") {
    isBusy = true;
    put("message", "");
    showControls();
    try {
      await task();
    } catch (error) {
      if (!(error instanceof Cancelled)) put("message", trouble ? `${trouble}: ${error.message}.` : error.message);
    }
    isBusy = false;
    working = null;
    if (!listening && recording?.choices) {
      byId("describe").checked = recording.choices.describe;
      byId("channel").value = recording.choices.channel;
    }
    showControls();
  }

  const mayDiscard = () => !recording?.isUnsaved || confirm("The recording has not been saved. Discard it?");

  const analyse = (next, channel) => busyWith(async () => {
    byId("progress").removeAttribute("value");
    await next.analyse({ describe: byId("describe").checked, channel }, share => { byId("progress").value = share; }, engine => {
      working = engine;
      showControls();
    });
    recording = next;
    const numbers = Array.from({ length: next.channels }, (_, index) => new Option(index + 1, index + 1));
    byId("channel").replaceChildren(new Option("The best", 0), ...numbers);
    await showResults(next);
  }, `${next.name} cannot be analysed`);

  async function listMicrophones(inUse) {
    const inputs = (await navigator.mediaDevices.enumerateDevices()).filter(each => each.kind === "audioinput" && each.label);
    byId("microphone").replaceChildren(...inputs.map(({ label, deviceId }) => new Option(label, deviceId, false, deviceId === inUse)));
    byId("microphone-choice").hidden = inputs.length < 2;
  }

  const listen = () => busyWith(async () => {
    const microphone = await Microphone.open(byId("microphone").value);
    clearResults();
    recording = null;
    listening = new Listening(microphone, byId("describe").checked, stop);
    listMicrophones(microphone.track.getSettings().deviceId);
  });

  async function stop(cause = "") {
    const ended = listening;
    if (!ended) return;
    listening = null;
    recording = ended.stop();
    clearResults();
    await busyWith(async () => {
      if (!recording) throw new Error("no sound came from the microphone");
      await ended.finish(recording);
      await showResults(recording);
    }, "There are no results");
    if (cause) put("message", cause);
  }

  const save = (blobOf, suffix) => busyWith(async () => {
    download(await blobOf(recording), recording.stem + suffix);
    recording.isUnsaved = false;
  }, "It cannot be saved");

  function open(file) {
    if (!file) return;
    if (listening || isBusy) put("message", `${file.name} was not opened, since the page was ${listening ? "listening" : "busy"}.`);
    else if (mayDiscard()) analyse(new Recording(file.name, file), 0);
  }

  function addControls() {
    on("listen", "click", () => listening ? stop() : mayDiscard() && listen());
    on("open", "click", () => byId("file").click());
    on("file", "change", ({ target }) => {
      open(target.files[0]);
      target.value = ""; // or the same file could not be chosen again
    });
    on("cancel", "click", () => working.end());
    for (const id of ["describe", "channel"])
      on(id, "change", () => recording ? analyse(recording, Number(byId("channel").value) * (recording.channels > 1)) : showControls());
    on("save", "click", () => save(({ stem, results }) => zipOf(stem, results.files()), ".zip"));
    on("save-recording", "click", () => save(({ file }) => file, ".wav"));
    on("parts", "click", ({ target }) => "part" in target.dataset && listening?.earphones.choose(target.dataset.part));
    on("higher-live", "change", () => listening?.earphones.choose(listening.earphones.part));
  }

  function watchTheDevice() {
    addEventListener("beforeunload", event => {
      if (listening || recording?.isUnsaved) event.returnValue = event.preventDefault() ?? "unsaved";
    });
    // Dropped anywhere else, a file would take the page's place.
    addEventListener("dragover", event => event.preventDefault());
    addEventListener("drop", event => event.preventDefault() ?? open(event.dataTransfer.files[0]));
    document.addEventListener("visibilitychange", () => {
      listening?.watch();
      listening?.keepAwake();
    });
    document.addEventListener("click", () => listening?.microphone.wake());
    navigator.mediaDevices?.addEventListener("devicechange", () => {
      if (listening?.earphones.part) listening.earphones.stop("Something was plugged in or out, so the sound was turned off.");
      listMicrophones(byId("microphone").value);
    });
  }

  function offerToInstall() {
    if (!location.protocol.startsWith("http") || !navigator.serviceWorker) return;
    for (const [rel, href] of [["manifest", "manifest.json"], ["apple-touch-icon", "icon-192.png"]])
      document.head.append(Object.assign(document.createElement("link"), { rel, href }));
    navigator.serviceWorker.register("offline.js").catch(() => put("message", "The page works, but it could not be stored for use offline."));
  }

  put("message", "");
  unpackEngine().then(canRun => {
    if (!canRun) return put("message", TOO_OLD);
    addControls();
    watchTheDevice();
    offerToInstall();
    showControls();
    requestAnimationFrame(animate);
  }, () => put("message", "This page is damaged. Download it again."));
}
