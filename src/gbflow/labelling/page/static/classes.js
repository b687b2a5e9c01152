// The table of classes, and renaming or merging one.
"use strict";

let shownClasses = "";

function showClasses({ classes, rows }, act) {
  // A button that is replaced between the press and the release loses its click.
  if (shownClasses === JSON.stringify(classes)) return;
  shownClasses = JSON.stringify(classes);
  const focused = [...document.querySelectorAll("#classes button")].indexOf(document.activeElement);
  $("#classes").hidden = !classes.length;
  $("#classes tbody").replaceChildren(...classes.map((known) => element(
    "tr",
    { style: { "--colour": known.colour, "--chance": percent(known.rows / rows) } },
    element("td", {}, className(known)),
    element("td", {}, count(known.given)),
    element("td", {}, count(known.rows)),
    element("td", {}, element("button", {
      className: "small",
      ariaLabel: `Rename ${known.name}`,
      onclick: () => askNewName(known, classes, act),
    }, "Rename")),
  )));
  document.querySelectorAll("#classes button")[focused]?.focus({ preventScroll: true });
}

function askNewName(known, classes, act) {
  const box = $("#new-name");
  const others = classes.filter(({ name }) => name !== known.name);
  setText("#renamed", `Rename or merge “${known.name}”`);
  $("#names").replaceChildren(...others.map(({ name }) => new Option(name)));
  box.value = known.name;
  box.oninput = () => {
    const typed = folded(box.value);
    const other = others.find(({ name }) => folded(name) === typed);
    const near = others.find(({ name }) => isNearMiss(typed, folded(name)));
    setText("#rename", other ? "Merge" : "Rename");
    setText("#effect", other
      ? `Its ${plural(known.given, "label")} will join the ${count(other.given)} of “${other.name}”.`
      : near ? `This is not “${near.name}”, so the two stay apart.`
      : "Its labels, its key and its colour follow. Your own file is not changed.");
  };
  box.oninput();
  $("#renaming form").onsubmit = (event) => {
    event.preventDefault();
    $("#renaming").close();
    act("rename", { old: known.name, new: box.value });
  };
  $("#keep-name").onclick = () => $("#renaming").close();
  $("#renaming").showModal();
  box.select();
}
