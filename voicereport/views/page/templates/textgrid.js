"use strict";
// Writes the corrected parts as the TextGrid that `voicereport visit` reads.

// Praat's intervals tile the sound, so each pause is an interval with no label.
function intervalsOf(parts, labelOf, end_s) {
  const intervals = [];
  let reached_s = 0;
  for (const part of parts) {
    const stop_s = Math.min(part.end_s, end_s);
    if (stop_s <= reached_s) continue;
    if (part.start_s > reached_s) intervals.push([reached_s, part.start_s, ""]);
    intervals.push([Math.max(part.start_s, reached_s), stop_s, labelOf(part)]);
    reached_s = stop_s;
  }
  if (reached_s < end_s) intervals.push([reached_s, end_s, ""]);
  return intervals;
}

// `choices` maps a part's choice to its labels in the tiers `parts` and `task`.
function textGridOf(parts, choices, end_s) {
  const tiers = Object.entries({
    parts: (part) => choices.get(part.choice).sound || part.sound,
    speaker: (part) => part.speaker,
    task: (part) => choices.get(part.choice).task,
  });
  const extent = ["xmin = 0", `xmax = ${end_s}`];
  const lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", ...extent];
  lines.push("tiers? <exists>", `size = ${tiers.length}`, "item []:");
  tiers.forEach(([name, labelOf], at) => {
    const intervals = intervalsOf(parts, labelOf, end_s);
    lines.push(`item [${at + 1}]:`, 'class = "IntervalTier"', `name = "${name}"`, ...extent);
    lines.push(`intervals: size = ${intervals.length}`);
    intervals.forEach(([start_s, stop_s, label], number) => {
      lines.push(`intervals [${number + 1}]:`, `xmin = ${start_s}`, `xmax = ${stop_s}`, `text = "${label}"`);
    });
  });
  return lines.join("\n") + "\n";
}

function download(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
