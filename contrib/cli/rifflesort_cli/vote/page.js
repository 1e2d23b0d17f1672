// Items reach the page only through textContent and attributes, so that they stay text.
"use strict";

const KEYS = { ArrowLeft: "a", ArrowRight: "b", ArrowDown: "tie", ArrowUp: "skip", Backspace: "undo" };
const REFRESH_MILLISECONDS = 3000;
const element = (id) => document.getElementById(id);
const token = document.querySelector("meta[name=token]").content;

let pair = null;
let isWaiting = false;

function showSide(button, side) {
  if (!side.picture) {
    button.textContent = side.text;
    return;
  }
  button.replaceChildren(Object.assign(new Image(), { src: side.picture, alt: side.text }));
}

function show(state) {
  pair = state.pair;
  element("pair").hidden = !pair;
  element("message").textContent = pair ? "" : "You have seen every pair. Thank you.";
  if (pair) {
    showSide(element("a"), state.a);
    showSide(element("b"), state.b);
  }
  Object.assign(element("progress"), { max: state.goal, value: state.votes });
  element("count").textContent = `${state.votes} of about ${state.goal} votes, ${state.own} by you`;
}

async function send(path, fields) {
  // A second click must not answer a pair that the voter has yet to see.
  if (isWaiting) return;
  isWaiting = true;
  try {
    const response = await fetch(path, {
      method: "POST", headers: { "X-Token": token }, body: new URLSearchParams(fields),
    });
    if (!response.ok) throw new Error(response.statusText);
    show(await response.json());
  } catch {
    element("message").textContent = "That did not reach the poll. Try again, or reload the page.";
  } finally {
    isWaiting = false;
  }
}

function choose(choice) {
  if (pair || choice === "undo") send("answer", { pair, choice });
}

async function showStandings() {
  if (!element("standings").open || document.hidden) return;
  const rows = await fetch("standings").then((response) => response.json()).catch(() => null);
  if (!rows) return;
  element("rows").replaceChildren();
  for (const row of rows) {
    const line = element("rows").insertRow();
    const cells = [row.rank, row.item, row.rating, `${row.rating_low}–${row.rating_high}`,
      `${row.rank_low}–${row.rank_high}`];
    for (const text of cells) line.insertCell().textContent = text;
  }
}

async function keepStandingsFresh() {
  await showStandings();
  setTimeout(keepStandingsFresh, REFRESH_MILLISECONDS);
}

for (const button of document.querySelectorAll("[data-choice]")) {
  button.addEventListener("click", () => choose(button.dataset.choice));
}
document.addEventListener("keydown", (event) => {
  if (!(event.key in KEYS) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  if (!event.repeat) choose(KEYS[event.key]);
});
element("standings").addEventListener("toggle", showStandings);
keepStandingsFresh();
send("next", {});
