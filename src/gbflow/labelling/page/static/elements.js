// Building the page. Strings only ever become text nodes, so markup in a cell stays text.
"use strict";

const $ = (selector) => document.querySelector(selector);
const percent = (share) => `${Math.round(100 * share)}%`;
const count = (number) => number.toLocaleString("en");

function element(tag, properties = {}, ...children) {
  const { style = {}, ...others } = properties;
  const made = Object.assign(document.createElement(tag), others);
  for (const [name, value] of Object.entries(style)) made.style.setProperty(name, value);
  made.append(...children.filter(Boolean));
  return made;
}

function className({ name, colour }) {
  const dot = element("i", { className: "dot", style: { "--colour": colour } });
  const breakable = name.split(/(?<=_)/).flatMap((part) => [part, element("wbr")]);
  return element("span", { className: "class" }, dot, element("bdi", {}, ...breakable));
}

// Screen readers announce a live region whenever it is set, even to the same text.
function setText(selector, text) {
  if ($(selector).textContent !== text) $(selector).textContent = text;
}

const plural = (number, word) => `${count(number)} ${word}${number === 1 ? "" : "s"}`;
const folded = (text) => text.normalize("NFC").toLowerCase().trim().replace(/\s+/g, " ");

function picture(row, column, alt) {
  return element("img", { src: `image/${row}/${column}${location.search}`, alt });
}

// Each class that a row was given, and by whom.
function sidesOf(sides, classes) {
  return sides.flatMap(([name, people], index) => [
    index > 0 && " or ",
    className(classes.find((known) => known.name === name) ?? { name: spoken(name, state) }),
    (sides.length > 1 || people !== "page") && element("bdi", { className: "quiet" }, ` (${people})`),
  ]).filter(Boolean);
}
