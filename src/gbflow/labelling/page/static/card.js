// The open row: its cells, its images and its neighbours.
"use strict";

const LONG_CELL = 48; // characters, from which a cell is shown as a passage of text

const focusTitle = () => $("#title").focus({ preventScroll: true });

function showCard(state) {
  const { question, classes } = state;
  $("#question").hidden = $("#kind").hidden = $("#skip").disabled = !question;
  setText("#skip span", question?.picked ? "Back" : "Skip");
  const done = state.disputed ? "Only the rows to decide are left" : "Every row is labelled or skipped";
  setText("#title", question ? question.title : done);
  if (!question) return;
  const { row, audit, picked, sides, images, ticked } = question;
  const searching = state.finding?.found ? "Likeliest unread row" : "Looking for a first one";
  const chosen = state.finding ? searching : "Teaches the model most";
  setText("#kind", audit ? "Random check: no hints" : picked ? "Your pick" : ticked ? "Again: there are new classes" : chosen);
  $("#kind").classList.toggle("audit", audit);
  $("#prompt").replaceChildren("Which ", element("bdi", {}, state.column), state.several ? " apply? Tick all that do." : " is it?");
  $("#images").replaceChildren(...images.map(([column, name]) => picture(row, column, name)));
  $("#sides").hidden = !sides.length;
  $("#sides").replaceChildren(sides.length > 1 ? "The answers differ: " : "The answer so far: ",
    ...sidesOf(sides, classes));
  showCells(question);
  showNeighbours(question.neighbours, classes);
  $("#row").scrollTop = 0;
  unfold(false);
}

function unfold(isWhole) {
  const row = $("#row");
  row.classList.toggle("whole", isWhole);
  $("#whole").hidden = !isWhole && row.scrollHeight <= row.clientHeight + 1;
  $("#whole").ariaExpanded = String(isWhole);
  setText("#whole", isWhole ? "Show less" : "There is more: show all");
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

function showNeighbours(neighbours, classes) {
  $("#neighbours").hidden = !neighbours;
  if (!neighbours) return;
  const { count: total, shown } = neighbours;
  const part = shown.length < total ? `, of which ${shown.length} are shown` : "";
  setText("#neighbours h3", plural(total, "neighbour") + part);
  const known = (wanted) => classes.find(({ name }) => name === wanted);
  $("#neighbours ul").replaceChildren(...shown.map(({ id, label, predicted, text }) => element(
    "li",
    {},
    element("b", {}, id),
    (label || predicted) && className(known(label ?? predicted) ?? { name: spoken(label ?? predicted, state) }),
    (label || predicted) && element("small", {}, label ? "labelled" : "predicted"),
    element("bdi", { className: "quiet" }, text),
  )));
}
