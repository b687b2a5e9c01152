// The keys, the views, and talking to gbflow.
"use strict";

const POLL_MS = 150;
const HABIT_MS = 500; // longer than between two keys of a word, shorter than reading a row

let state = null;
let sent = 0; // requests so far; only the reply to the last one is shown
let acting = null; // the action that is on its way
let poll = null;
let namedAt = -HABIT_MS; // when a digit last answered with the class of that name
let typedAhead = []; // names that were entered while the answer before was being saved
const finder = new Finder(enter);
const lists = new Lists(act);
const isOnCard = () => !$("#card").hidden;

async function request(path, body, query = {}) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" } };
  try {
    const options = body ? { ...post, body: JSON.stringify(body) } : {};
    const response = await fetch(`${path}${location.search}&${new URLSearchParams(query)}`, options);
    const isJson = response.headers.get("Content-Type") === "application/json";
    return isJson ? await response.json() : { error: await response.text() };
  } catch {
    return {
      error: "gbflow is not answering. All that was shown as saved is safe. "
        + "Run the same command again, and open the address that it prints.",
    };
  }
}

function showError(problem) {
  Object.assign($("#error"), { hidden: !problem, textContent: problem ?? "" });
  if (problem) $("#error").scrollIntoView({ block: "nearest" });
}

async function send(path, body) {
  const number = ++sent;
  const reply = await request(path, body);
  if (number !== sent) return;
  const problem = reply.error ?? reply.failure;
  if (problem || body) showError(problem);
  if (reply.error) typedAhead = [];
  if (reply.turn) show(reply, path);
}

// A single key pressed before the next row is on the screen was not meant for it, and is dropped.
async function act(action, details = {}) {
  if (acting || !state) return;
  acting = action;
  document.body.ariaBusy = "true";
  await send(action, { turn: state.turn, ...details });
  acting = null;
  document.body.ariaBusy = "false";
  if (typedAhead.length) enter(typedAhead.shift());
}

// A whole name is no stray key, so it waits for its row.
function enter(entry) {
  if (acting) return typedAhead.push(entry);
  const { options, isClear } = entry.name ? { options: [entry], isClear: true } : readings(entry.text, state);
  if (isClear && isOnCard()) return choose(options[0].name, true);
  const dropped = [...(isOnCard() ? [] : [entry]), ...typedAhead.splice(0), { text: finder.box.value }]
    .map(({ name, text }) => name ?? text).filter(Boolean);
  if (dropped.length) showError(`Not saved, as it was typed ahead: ${dropped.join(", ")}`);
  if (isOnCard()) finder.ask(entry.text);
}

function refresh() {
  if (!acting) send("state");
}

function choose(answer, isTyped = false) {
  if (!state.several) return act("answer", { answer });
  if (!acting) tick(answer, isTyped);
  if (typedAhead.length) enter(typedAhead.shift());
}

function show(next, cause) {
  const isNewTurn = next.turn !== state?.turn;
  const wasPicked = state?.question?.picked;
  const wasOnCard = isOnCard();
  state = finder.state = lists.state = next;
  document.title = `${state.name} · gbflow label`;
  setText("#name", state.name);
  const who = state.by ? ` · answering as ${state.by}` : "";
  setText("#count", `${count(state.labelled)} of ${count(state.rows)} rows labelled${who}`);
  $("#disputed").hidden = !state.disputed;
  setText("#disputed", `${count(state.disputed)} to decide`);
  $("#fitting").hidden = !state.fitting;
  showSteps();
  showView();
  showGoal(state);
  showAccuracy(state);
  showClasses(state, act);
  showMap(state);
  showWarnings();
  if (isOnCard() && isNewTurn) showQuestion();
  if (!isOnCard() && (isNewTurn || wasOnCard || cause === "confirm")) {
    lists.load(lists.count, wasPicked ? lists.place : null);
  }
  if (state.finished) {
    setText("#summary", state.finished.summary);
    setText("#folder", state.finished.in);
    $("#finished").showModal();
  }
  clearTimeout(poll);
  if (state.fitting) poll = setTimeout(refresh, POLL_MS);
}

function showSteps() {
  const { last, undone } = state;
  const { row, answer } = undone ?? last ?? {};
  $("#undo").disabled = !last;
  $("#redo").disabled = !undone;
  const verb = undone ? "Undone" : answer ? "Saved" : "Skipped";
  setText("#last", row ? `${verb}. ${row}${answer ? `: ${spoken(answer, state)}` : undone ? ": skipped" : ""}` : "");
}

function showView() {
  const onCard = lists.view === "question" || Boolean(state.question?.picked);
  $("#card").hidden = $("#skip").hidden = !onCard;
  $("#list").hidden = onCard;
  for (const tab of $("nav").children) tab.ariaCurrent = String(tab.dataset.view === lists.view);
}

function showQuestion() {
  showCard(state);
  if (!state.question) return;
  showChoices(state, (name) => {
    finder.clear();
    choose(name);
  });
  startTicks(state, (answer) => {
    if (finder.box.value) return showError("Press Enter to add the name that you typed, or clear it.");
    focusTitle();
    act("answer", { answer });
  });
  if ($("#title").getBoundingClientRect().top < 0) scrollTo(0, 0);
  finder.update();
  if (finder.box.value || !state.classes.length) finder.box.focus();
  else if (document.activeElement !== finder.box) focusTitle();
}

async function switchTo(view) {
  if (state.question?.picked) await act("skip");
  finder.clear();
  lists.open(view);
  showView();
  if (view === "question") showQuestion();
  if (view === "search") $("#query").focus();
}

function showWarnings() {
  const { length } = state.warnings;
  $("#warnings").hidden = !length;
  setText("#warnings summary", `${plural(length, "note")} on reading your file`);
  $("#warnings ul").replaceChildren(...state.warnings.map((text) => element("li", {}, text)));
}

// No letter is a shortcut: each goes to the class box.
document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const isInBox = target.matches("input:not([type=checkbox])");
  if (!state || event.defaultPrevented || $("dialog[open]") || (isInBox && target.value)) return;
  if ((event.ctrlKey || event.metaKey) && !event.altKey) {
    const button = { z: event.shiftKey ? "#redo" : "#undo", y: "#redo" }[key.toLowerCase()];
    if (!button || target === $("#query")) return;
    if (!event.repeat) $(button).click();
    return event.preventDefault();
  }
  if (acting === "pick" && key.length === 1) { // the box is not shown yet, and must miss no letter
    finder.box.value += key;
    return event.preventDefault();
  }
  if (!isOnCard() || !state.question) return;
  // Once a name is begun, every key belongs to it, wherever the focus has gone.
  const choices = finder.box.value ? [] : keyedClasses(state);
  // Who types the class 1 and then Enter does not mean that Enter for the next row.
  const accepts = key === "Enter" && event.timeStamp > namedAt + HABIT_MS && !target.closest("button, a, summary");
  if (state.several && !finder.box.value && !target.closest("button, a, summary") && ["Enter", " "].includes(key)) {
    // A second Enter was not meant to leave the next row without a class.
    const isMeant = !event.repeat && (ticked.size || key === " " || event.timeStamp > savedAt + HABIT_MS);
    if (key === "Enter") savedAt = event.timeStamp;
    if (isMeant) $(key === " " ? "#suggested" : "#save").click();
    return event.preventDefault();
  }
  const choice = choices.find((offered) => (accepts ? offered.likeliest : !isInBox && offered.key === key));
  const skips = (key === "ArrowRight" && !event.altKey) || (key === "Escape" && state.question.picked);
  if (choice || skips) {
    event.preventDefault();
    if (choice?.name === key) namedAt = event.timeStamp;
    if (!event.repeat) choice ? choose(choice.name) : act("skip");
  } else if (key === "Escape") finder.clear();
  else if (/^(\S|Dead|Process)$/u.test(key) && !isInBox) {
    finder.box.focus();
    if (key === "/") event.preventDefault(); // opens the box, for a name that starts with a digit
  }
});

// The focus leaves the button, so that the next Enter answers and does not press it again.
for (const action of ["skip", "undo", "redo", "measure"]) {
  $(`#${action}`).onclick = () => {
    (isOnCard() ? $("#title") : $("#about")).focus({ preventScroll: true });
    act(action);
  };
}
for (const tab of $("nav").children) tab.onclick = () => state && switchTo(tab.dataset.view);
$("#whole").onclick = () => unfold(!$("#row").classList.contains("whole"));
$("#finish").onclick = () => {
  if (!acting) setText("#last", "Writing the results…");
  act("finish");
};
$("#resume").onclick = () => $("#finished").close();
$("#finished").onclose = focusTitle;
addEventListener("focus", refresh); // another tab may have moved on
addEventListener("resize", () => {
  if (!state) return;
  showMap(state);
  unfold($("#row").classList.contains("whole"));
});
refresh();
