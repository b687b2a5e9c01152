// The map of the rows.
"use strict";

const NO_CLASS = "#9aa3ad";

function showMap({ scene, classes, question }) {
  const canvas = $("#map");
  const { width, height } = canvas.getBoundingClientRect();
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const colours = new Map(classes.map(({ name, colour }) => [name, colour]));
  const labelled = new Set(scene.labelled);
  const size = Math.min(Math.max(55 / Math.sqrt(scene.rows.length), 1.7), 3.5);
  const circle = (index, radius) => {
    const [x, y] = scene.places[index];
    pen.beginPath();
    pen.arc(x * width, y * height, radius, 0, 2 * Math.PI);
    pen.fillStyle = colours.get(scene.classes[scene.codes[index]]) ?? NO_CLASS;
  };
  pen.strokeStyle = getComputedStyle(canvas).color;
  for (const isLabelled of [false, true]) {
    pen.globalAlpha = isLabelled ? 1 : 0.55;
    scene.rows.forEach((row, index) => {
      if (labelled.has(row) !== isLabelled) return;
      circle(index, size + isLabelled);
      pen.fill();
      if (isLabelled) pen.stroke();
    });
  }
  // A random row's place would give the prediction away.
  const asked = question && !question.audit ? scene.rows.indexOf(question.row) : -1;
  if (asked >= 0) {
    pen.lineWidth = 2.5;
    circle(asked, 9);
    pen.stroke();
  }
  const layout = scene.islands
    ? "Each class is an island, and doubtful rows drift off it."
    : "Rows that are alike lie close together.";
  setText("#caption", `${layout} Outlined rows are labelled${asked >= 0 ? "; this one is ringed" : ""}.`);
}
