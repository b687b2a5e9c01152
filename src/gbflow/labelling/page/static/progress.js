// How the sitting is going: the accuracy, and whether to go on.
"use strict";

function gauge(title, { accuracy, interval: [low, high] }, basis) {
  const style = { "--low": percent(low), "--high": percent(high), "--at": percent(accuracy) };
  return element(
    "div",
    { className: "gauge" },
    element("p", {}, element("b", {}, percent(accuracy)), ` ${title}`),
    element("div", { className: "range", style }),
    element("p", { className: "quiet" }, `${percent(low)} to ${percent(high)}, ${basis}`),
  );
}

function showAccuracy({ accuracy: { measured, expected }, advice, settled, measuring }) {
  const skips = measured?.skipped ? `, with ${measured.skipped} skipped` : "";
  $("#accuracy").replaceChildren(...[
    measured && gauge("measured", measured,
      `${measured.right} of ${measured.asked} random rows right${skips}`),
    expected && gauge("expected", expected, "estimated from the labels"),
  ].filter(Boolean));
  setText("#advice", advice);
  $("#advice").classList.toggle("settled", settled);
  $("#finish").classList.toggle("primary", settled);
  $("#measure").hidden = !expected;
  setText("#measure span", measuring ? `Stop (${measuring} to go)` : "Measure");
}
