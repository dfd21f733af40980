// Builds a section for each recording, with its viewer and the list of its parts.

const CLOSE_UP_S = 0.08; // a few cycles
const data = JSON.parse(document.getElementById("data").textContent);
const choices = new Map(data.choices);
const unsaved = new Set();

function copyOf(template) {
  return document.getElementById(template).content.firstElementChild.cloneNode(true);
}

// A button whose action is null has nothing to do here, and goes.
function wire(element, actions) {
  for (const button of element.querySelectorAll(":scope > .buttons > button")) {
    const action = actions[button.dataset.does];
    if (action) button.onclick = action;
    else button.remove();
  }
}

function lineOf(part, viewer, onChange) {
  const { recording } = viewer;
  const line = copyOf("part");
  const times = `${part.start_s.toFixed(1)} to ${part.end_s.toFixed(1)} s`;
  const marks = recording.marks.filter((time_s) => time_s >= part.start_s && time_s <= part.end_s);
  const middle_s = marks[marks.length >> 1];
  line.classList.toggle("used", part.is_used);
  line.querySelector(".times").textContent = times;
  line.querySelector(".use").textContent = `${part.is_used ? "Used" : "Left out"}: ${part.use}`;
  wire(line, {
    play: recording.media.sound && (() => viewer.play(part.start_s, part.end_s)),
    cycles: marks.length && (() => viewer.show(middle_s - CLOSE_UP_S / 2, middle_s + CLOSE_UP_S / 2)),
  });
  for (const button of line.querySelectorAll("button")) button.ariaLabel = `${button.textContent}, ${times}`;

  const [task, speaker] = line.querySelectorAll("select");
  if (!choices.has(part.choice)) choices.set(part.choice, { label: part.use, sound: "", task: part.choice });
  for (const [name, choice] of choices) task.add(new Option(choice.label, name));
  const found = { ...part };
  for (const [select, key, label] of [[task, "choice", "Task"], [speaker, "speaker", "Speaker"]]) {
    select.value = part[key];
    select.ariaLabel = `${label}, ${times}`;
    select.onchange = () => {
      part[key] = select.value;
      line.classList.toggle("changed", part.choice !== found.choice || part.speaker !== found.speaker);
      onChange();
    };
    if (!recording.textgrid) select.remove();
  }
  return line;
}

function save(recording, status) {
  download(recording.textgrid, textGridOf(recording.parts, choices, recording.end_s));
  unsaved.delete(recording);
  const where = recording.has_textgrid ? "in place of its present TextGrid, whose other tiers it lacks" : "in the same folder";
  status.textContent =
    `Your browser has saved ${recording.textgrid}. Put it beside ${recording.name}, ${where}, and run voicereport visit again. ` +
    "The numbers on this page do not change until then.";
}

function listen(canvas, viewer, actions) {
  const keys = { "+": "in", "=": "in", "-": "out", ArrowLeft: "earlier", ArrowRight: "later", 0: "all", " ": "play" };
  canvas.onkeydown = (event) => {
    const action = actions[keys[event.key]];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
  canvas.onclick = (event) => {
    const time_s = viewer.timeAt(event.offsetX);
    const part = viewer.recording.parts.find((each) => each.start_s <= time_s && time_s <= each.end_s);
    if (part) viewer.play(part.start_s, part.end_s);
  };
  // A plain wheel scrolls the page. A pinch on a touchpad arrives as a wheel with Ctrl.
  canvas.onwheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    viewer.zoom(event.deltaY > 0 ? 1.25 : 0.8, viewer.timeAt(event.offsetX));
  };
}

function addSection(recording) {
  const section = copyOf("recording");
  const [canvas, view, status] = ["canvas", ".view", ".saved"].map((each) => section.querySelector(each));
  section.querySelector("h3").textContent = recording.name;
  canvas.ariaLabel = `The waveform, spectrogram and pitch of ${recording.name}`;
  document.getElementById("recordings").append(section);
  const viewer = new Viewer(canvas, recording, (shown, marks, isPlaying) => {
    const words = [`${shown.from_s.toFixed(2)} to ${shown.to_s.toFixed(2)} s`, marks && `${marks} cycles marked`, isPlaying && "playing"];
    const text = words.filter(Boolean).join(", ");
    if (view.value !== text) view.value = text;
  });
  const actions = {
    play: recording.media.sound && (() => viewer.play(viewer.from_s, viewer.to_s)),
    in: () => viewer.zoom(0.4),
    out: () => viewer.zoom(2.5),
    earlier: () => viewer.move(-0.5),
    later: () => viewer.move(0.5),
    all: () => viewer.show(recording.start_s, recording.end_s),
    save: recording.textgrid && recording.parts.length && (() => save(recording, status)),
  };
  wire(section, actions);
  listen(canvas, viewer, actions);
  const onChange = () => {
    unsaved.add(recording);
    status.textContent = "The corrections are not saved yet.";
  };
  section.querySelector(".parts").append(...recording.parts.map((part) => lineOf(part, viewer, onChange)));
  return viewer.ready;
}

Promise.all(data.recordings.map(addSection)).then(() => (document.body.dataset.drawn = Math.round(performance.now())));
addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());
addEventListener("keydown", (event) => event.key === "Escape" && stopPlaying());
