"use strict";
// Sorts and filters the lines of the index.

const body = document.querySelector("tbody");
const [byName, byVerdict, byFlag] = ["name", "verdict", "flag"].map((id) => document.getElementById(id));

function filter() {
  const name = byName.value.toLowerCase();
  for (const line of body.rows) {
    const names = [...line.querySelectorAll("[dir]")].map((cell) => cell.textContent.toLowerCase());
    const verdicts = ["", line.dataset.verdict, "changed" in line.dataset ? "changed" : ""];
    const flags = ["", ...line.dataset.flags.split(" ")];
    line.hidden = !(names.some((each) => each.includes(name)) && verdicts.includes(byVerdict.value) && flags.includes(byFlag.value));
  }
  const shown = [...body.rows].filter((line) => !line.hidden).length;
  document.getElementById("count").value = `${shown} of ${body.rows.length} shown`;
}

// An empty cell comes last, whichever way the column is sorted.
function compare(first, second, direction) {
  const [one, other] = [first, second].map((cell) => cell.dataset.value ?? cell.textContent);
  if (one === "" || other === "") return (one === "") - (other === "");
  return direction * ("value" in first.dataset ? one - other : one.localeCompare(other, undefined, { numeric: true }));
}

function sortBy(heading) {
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const each of heading.parentElement.cells) each.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const at = heading.cellIndex;
  const lines = [...body.rows].sort((first, second) => compare(first.cells[at], second.cells[at], direction));
  for (const line of lines) body.append(line);
}

for (const control of [byName, byVerdict, byFlag]) control.addEventListener("input", filter);
for (const heading of document.querySelectorAll("thead th")) heading.firstElementChild.onclick = () => sortBy(heading);
filter();
