"use strict";
const all = (selector) => [...document.querySelectorAll(selector)];
const TIME_CHARTS = ["rate", "moves", "volatility"];
const shown = { data: null, pair: null, days: 730 };

function sortBy(heading) {
  const column = heading.cellIndex, body = heading.closest("table").tBodies[0];
  const isText = !("sort" in body.rows[0].cells[column].dataset);
  const before = heading.getAttribute("aria-sort");
  const isAscending = before ? before === "descending" : isText;
  const keyOf = (row) => (isText ? row.cells[column].textContent : Number(row.cells[column].dataset.sort) || 0);
  const compare = (a, b) => (isText ? keyOf(a).localeCompare(keyOf(b)) : keyOf(a) - keyOf(b));
  body.append(...[...body.rows].sort((a, b) => (isAscending ? compare(a, b) : compare(b, a))));
  all("#currencies th[aria-sort]").forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", isAscending ? "ascending" : "descending");
}

function showPeriod(days) {
  shown.days = days;
  all("[data-days]").forEach((button) => button.setAttribute("aria-pressed", +button.dataset.days === days));
  const { times } = shown.data, end = times.at(-1);
  const start = days ? Math.max(end - days * DAY, times[0]) : times[0];
  return drawHistory(shown.data, shown.pair, start, end + (end - start) / 100);
}

function zoom(event) {
  if (!("xaxis.range[0]" in event)) return;
  const [from, to] = [0, 1].map((end) => Date.parse(`${event[`xaxis.range[${end}]`].slice(0, 10)}T00:00Z`));
  all("[data-days]").forEach((button) => button.setAttribute("aria-pressed", false));
  drawHistory(shown.data, shown.pair, from, to + DAY);
}

const showTail = () => drawTail(shown.data.tails?.[document.getElementById("side").value]);

async function choose(index) {
  const articles = all("#detail article"), chooser = document.getElementById("chooser");
  articles.forEach((article, i) => (article.hidden = i !== index));
  chooser.value = index;
  const data = await unpack(articles[index].dataset.charts);
  if (+chooser.value !== index) return;
  Object.assign(shown, { data, pair: articles[index].dataset });
  await Promise.all([showPeriod(shown.days), showTail(), drawFan(data, shown.pair)]);
  document.body.dataset.shown = shown.pair.currency;
}

function fitCharts() {
  all(".chart").forEach((chart) => Plotly.relayout(chart, { width: chart.clientWidth }).then(() => Plotly.relayout(chart, { width: null })));
}

if (document.getElementById("detail")) {
  all("#currencies thead th").forEach((heading) => heading.addEventListener("click", () => sortBy(heading)));
  all("[data-choose]").forEach((link) => link.addEventListener("click", () => choose(+link.dataset.choose)));
  all("[data-days]").forEach((button) => button.addEventListener("click", () => showPeriod(+button.dataset.days)));
  document.getElementById("chooser").addEventListener("change", (event) => choose(+event.target.value));
  document.getElementById("side").addEventListener("change", showTail);
  matchMedia("print").addEventListener("change", fitCharts);
  choose(0).then(() => TIME_CHARTS.forEach((id) => document.getElementById(id).on("plotly_relayout", zoom)));
}
