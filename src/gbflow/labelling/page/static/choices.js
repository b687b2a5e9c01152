// The classes as buttons. The first ten have a digit, which stays theirs.
"use strict";

const KEYS = [..."1234567890"];
const LIKELY = 3; // with more classes than keys, so many are also shown above the rest; twice that for sets

// A digit that begins a class's name is needed to type that name.
function keyedClasses({ classes, question, several }) {
  const chances = new Map(question.likeliest.map(({ name, chance }) => [name, chance]));
  const areDigits = classes.every(({ name }) => KEYS.includes(name));
  const free = (key) => (classes.some(({ name }) => name[0] === key) ? undefined : key);
  const keyed = classes.map((known) => ({
    ...known,
    key: areDigits ? known.name : free(KEYS[known.slot]),
    chance: chances.get(known.name),
    likeliest: question.likeliest.some(({ name, predicted }, i) => name === known.name && (several ? predicted : !i)),
  }));
  return areDigits ? keyed.sort((a, b) => a.name - b.name) : keyed;
}

function described(known) {
  const text = known.description && element("bdi", { className: "description" }, known.description);
  return element("span", {}, className(known), text);
}

function showChoices(state, choose) {
  const button = (choice) => element(
    "button",
    {
      className: choice.likeliest ? "choice likeliest" : "choice",
      style: { "--colour": choice.colour, "--chance": percent(choice.chance ?? 0) },
      ariaKeyShortcuts: choice.key,
      value: choice.name,
      // The second click of a double click would land on the next row.
      onclick: (event) => (event.detail > 1 && !state.several) || choose(choice.name),
    },
    choice.key && element("kbd", {}, choice.key),
    described(choice),
    choice.chance >= 0.005 && element("span", { className: "chance" }, percent(choice.chance)),
  );
  const choices = keyedClasses(state);
  const many = choices.length > KEYS.length;
  const likely = choices.filter(({ chance }) => many && chance).sort((a, b) => b.chance - a.chance);
  $("#likely").replaceChildren(...likely.slice(0, state.several ? 2 * LIKELY : LIKELY).map(button));
  $("#likely").hidden = !many;
  if (!likely.length) $("#likely").append(element("span", { className: "quiet" }, "No hints for this row."));
  const plain = many ? { chance: 0, likeliest: false } : {};
  $("#choices").replaceChildren(...choices.map((choice) => button({ ...choice, ...plain })));
  $("#choices").classList.toggle("many", many);
  $("#find").placeholder = choices.length
    ? "Type a class, old or new"
    : "Type this row's class, then Enter";
}
