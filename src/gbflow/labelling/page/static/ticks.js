// With several classes a row: the classes that are ticked for the open one, until Enter saves them.
"use strict";

const ticked = new Set();
let savedAt = -Infinity;

function startTicks({ several, question }, save) {
  ticked.clear();
  for (const name of question.ticked ?? []) ticked.add(name);
  $("#ticks").hidden = !several;
  $("#suggested").hidden = !question.likeliest.some(({ predicted }) => predicted);
  $("#suggested").onclick = () => {
    for (const { name, predicted } of question.likeliest) if (predicted) ticked.add(name);
    focusTitle();
    showTicks();
  };
  $("#save").onclick = (event) => event.detail > 1 || save([...ticked]);
  showTicks();
}

// A name that is typed is always ticked, as its class may be out of sight.
function tick(name, isTyped) {
  if (isTyped || !ticked.delete(name)) ticked.add(name);
  focusTitle();
  showTicks();
}

function showTicks() {
  for (const button of document.querySelectorAll(".choice")) {
    button.ariaPressed = $("#ticks").hidden ? null : String(ticked.has(button.value));
  }
  setText("#save bdi", ticked.size ? `Save: ${[...ticked].join("; ")}` : "Save with no class");
}

// A set of classes, which gbflow writes as a;b or as a list.
function spoken(label, { several }) {
  if (!several) return label;
  return (label.startsWith('["') ? JSON.parse(label) : label.split(";")).join("; ");
}
