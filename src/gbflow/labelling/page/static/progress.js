// How the sitting is going: the goal, the accuracy, and whether to go on.
"use strict";

const VAGUE = 0.25; // with a wider interval, a single figure would look surer than it is

function gauge({ accuracy, interval: [low, high] }, measured, leads) {
  const style = { "--low": percent(low), "--high": percent(high), "--at": percent(accuracy) };
  const range = `${percent(low)} to ${percent(high)}`;
  const [figure, aside] = high - low > VAGUE
    ? [range, `Likeliest: ${percent(accuracy)}.`]
    : [percent(accuracy), `95% interval: ${range}.`];
  const skips = measured?.skipped ? `, with ${measured.skipped} skipped` : "";
  const checks = measured
    ? `It includes the random rows: ${measured.right} of ${measured.asked} were right${skips}.`
    : "No random row has checked it yet.";
  return element(
    "div",
    { className: "gauge" },
    element("p", {}, element(leads ? "b" : "span", {}, figure), state.several ? " of the predicted sets are wholly right" : " of the predictions are right"),
    element("div", { className: "range", style }),
    element("p", { className: "quiet" }, `${aside} ${checks}`),
  );
}

function showGoal({ headline, promise, finding }) {
  setText("#goal", finding ? "Found" : promise ? "Promise" : "Accuracy");
  $("#headline").hidden = !headline;
  setText("#headline", headline ?? "");
  $("#curve").hidden = !finding?.found;
  $("nav [data-view=predicted]").hidden = Boolean(finding);
  $("#classes").classList.toggle("unpredicted", Boolean(finding));
  if (!finding?.found) return;
  const { curve, found, read } = finding;
  $("#curve polyline").setAttribute("points", curve.map(([x, y]) => [100 * x / read, 100 - 100 * y / found]).join(" "));
  setText("#curve figcaption", `Rows found (up, to ${count(found)}) against rows read (across, to ${count(read)})`);
}

function showAccuracy({ accuracy: { measured, expected, smallClass }, advice, settled, measuring, promise }) {
  $("#accuracy").replaceChildren(...[
    smallClass && element("p", { className: "gauge" }, element("strong", {}, smallClass)),
    expected && gauge(expected, measured, !smallClass && !promise),
  ].filter(Boolean));
  setText("#advice", advice);
  $("#advice").classList.toggle("settled", settled);
  $("#finish").classList.toggle("primary", settled);
  $("#measure").hidden = !expected || Boolean(promise && !measuring);
  setText("#measure span", measuring ? `Stop (${measuring} to go)` : "Measure");
}
