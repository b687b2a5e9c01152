// The open question, the keys, and talking to gbflow.
"use strict";

const LONG_CELL = 48; // characters, from which a cell is shown as a passage of text
const POLL_MS = 150;

let state = null;
let sent = 0; // requests so far; only the reply to the last one is shown
let acting = false;
let poll = null;
const finder = new Finder(choose);

async function send(path, body) {
  const number = ++sent;
  const post = { method: "POST", headers: { "Content-Type": "application/json" } };
  let reply;
  try {
    const options = body && { ...post, body: JSON.stringify(body) };
    const response = await fetch(path + location.search, options);
    const isState = response.headers.get("Content-Type") === "application/json";
    reply = isState ? await response.json() : { error: await response.text() };
  } catch {
    reply = {
      error: "gbflow is not answering. All that was shown as saved is safe. "
        + "Run the same command again, and open the address that it prints.",
    };
  }
  if (number !== sent) return;
  const problem = reply.error ?? reply.failure;
  if (problem || body) Object.assign($("#error"), { hidden: !problem, textContent: problem ?? "" });
  if (reply.turn) show(reply);
}

// A key pressed before the next row is on the screen was not meant for that row, and is dropped.
async function act(action, details = {}) {
  if (acting || !state) return;
  acting = true;
  document.body.ariaBusy = "true";
  await send(action, { turn: state.turn, ...details });
  acting = false;
  document.body.ariaBusy = "false";
}

function refresh() {
  if (!acting) send("state");
}

function choose(answer) {
  act("answer", { answer });
}

async function finish() {
  if (acting) return;
  setText("#last", "Writing the results…");
  await act("finish");
}

function show(next) {
  const isNewTurn = next.turn !== state?.turn;
  state = next;
  finder.classes = state.classes;
  document.title = `${state.name} · gbflow label`;
  setText("#name", state.name);
  setText("#count", `${count(state.labelled)} of ${count(state.rows)} rows labelled`);
  $("#undo").disabled = !state.last;
  const { row, answer } = state.last ?? {};
  setText("#last", answer ? `Saved. ${row}: ${answer}` : row ? `Skipped. ${row}` : "");
  $("#fitting").hidden = !state.fitting;
  if (isNewTurn) showQuestion();
  showAccuracy(state);
  showClasses(state);
  showMap(state);
  showWarnings();
  if (state.finished) {
    setText("#summary", state.finished.summary);
    setText("#folder", state.finished.in);
    $("#finished").showModal();
  }
  clearTimeout(poll);
  if (state.fitting) poll = setTimeout(refresh, POLL_MS);
}

function showQuestion() {
  const { question } = state;
  const wasChoosing = $("#choices").contains(document.activeElement);
  finder.clear();
  $("#question").hidden = $("#kind").hidden = $("#skip").disabled = !question;
  setText("#title", question ? question.title : "Every row is labelled or skipped");
  if (!question) return;
  setText("#kind", question.audit ? "Random check: no hints" : "Teaches the model most");
  $("#kind").classList.toggle("audit", question.audit);
  $("#prompt").replaceChildren("Which ", element("bdi", {}, state.column), " is it?");
  showCells(question);
  showNeighbours(question.neighbours);
  showChoices(state, choose);
  $("#row").scrollTop = 0;
  if ($("#title").getBoundingClientRect().top < 0) scrollTo(0, 0);
  if (!state.classes.length) finder.open(true);
  else if (wasChoosing) $("#title").focus({ preventScroll: true });
}

function showCells({ cells, moreCells }) {
  const isLong = ([, text]) => text.length >= LONG_CELL || text.split(/\s+/).length > 3;
  const ordered = [...cells.filter(isLong), ...cells.filter((cell) => !isLong(cell))];
  if (moreCells) ordered.push(["…", `${count(moreCells)} more columns`]);
  $("#cells").replaceChildren(...ordered.map((cell) => element(
    "div",
    { className: isLong(cell) || cells.length === 1 ? "long" : "" },
    element("dt", { dir: "auto" }, cell[0]),
    element("dd", { dir: "auto" }, cell[1] || "–"),
  )));
}

function showNeighbours(neighbours) {
  $("#neighbours").hidden = !neighbours;
  if (!neighbours) return;
  const { count: total, shown } = neighbours;
  const part = shown.length < total ? `, of which ${shown.length} are shown` : "";
  setText("#neighbours h3", `${count(total)} neighbour${total === 1 ? "" : "s"}${part}`);
  const known = (wanted) => state.classes.find(({ name }) => name === wanted);
  $("#neighbours ul").replaceChildren(...shown.map(({ id, label, predicted, text }) => element(
    "li",
    {},
    element("b", {}, id),
    known(label ?? predicted) && className(known(label ?? predicted)),
    (label || predicted) && element("small", {}, label ? "labelled" : "predicted"),
    element("bdi", { className: "quiet" }, text),
  )));
}

function showWarnings() {
  const { length } = state.warnings;
  $("#warnings").hidden = !length;
  setText("#warnings summary", `${length} note${length === 1 ? "" : "s"} on reading your file`);
  $("#warnings ul").replaceChildren(...state.warnings.map((text) => element("li", {}, text)));
}

document.addEventListener("keydown", (event) => {
  const isShortcut = !(event.ctrlKey || event.metaKey || event.altKey || event.repeat);
  if (!isShortcut || !state || event.target === finder.box || $("#finished").open) return;
  const key = event.key.toLowerCase();
  const choices = state.question ? keyedClasses(state) : [];
  const accepts = key === "enter" && !event.target.closest("button, a, summary");
  const choice = choices.find((offered) => (accepts ? offered.likeliest : offered.key === key));
  const button = { s: "#skip", u: "#undo", m: "#measure", f: "#finish" }[key];
  if (choice) choose(choice.name);
  else if (button) $(button).click();
  else if (key === "n" || key === "/") finder.open(key === "n");
  else return;
  event.preventDefault();
});

for (const action of ["skip", "undo", "measure"]) $(`#${action}`).onclick = () => act(action);
$("#finish").onclick = finish;
$("#resume").onclick = () => $("#finished").close();
addEventListener("focus", refresh); // another tab may have moved on
addEventListener("resize", () => state && showMap(state));
refresh();
