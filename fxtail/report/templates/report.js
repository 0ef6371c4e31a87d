"use strict";
const all = (selector) => [...document.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const TIME_CHARTS = ["rate", "moves", "volatility"], USUAL_DAYS = 730;
const articles = new Map(all("#detail article").map((article) => [article.dataset.address, article]));
// A view is a currency's address with a period in days, or with the dates of a zoom.
const FIRST_VIEW = { address: articles.keys().next().value, days: USUAL_DAYS, from: null, to: null };
const shown = { view: FIRST_VIEW, data: null, address: null }, listening = new Set();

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

function hashOf({ address, days, from, to }) {
  const query = new URLSearchParams({ ...(days !== USUAL_DAYS && { days }), ...(from && { from, to }) });
  return `#${address}${query.size ? `?${query}` : ""}`;
}

function viewOf(hash) {
  const [address, text] = hash.slice(1).split("?"), query = new URLSearchParams(text);
  if (!articles.has(address)) return null;
  const [from, to] = ["from", "to"].map((name) => query.get(name)), days = parseInt(query.get("days"));
  const isZoomed = Date.parse(from) <= Date.parse(to);
  return { address, days: days >= 0 ? days : USUAL_DAYS, from: isZoomed ? from : null, to: isZoomed ? to : null };
}

// The charts further down wait their turn, so that the page answers meanwhile.
const aPause = () => new Promise((resolve) => setTimeout(resolve));
const showTail = () => drawTail(shown.data.tails?.[byId("side").value]);

async function show(view) {
  const article = articles.get(view.address), isNew = view.address !== shown.address;
  shown.view = view;
  articles.forEach((other) => (other.hidden = other !== article));
  all("[data-name]").forEach((name) => (name.textContent = article.dataset.label));
  all("[data-days]").forEach((button) => button.setAttribute("aria-pressed", !view.from && +button.dataset.days === view.days));
  byId("chooser").value = view.address;
  const data = isNew ? await unpackSeries(article.dataset.charts) : shown.data;
  if (shown.view !== view) return;
  Object.assign(shown, { data, address: view.address });
  const end = data.times.at(-1), start = view.days ? Math.max(end - view.days * DAY, data.times[0]) : data.times[0];
  const span = withQuotes(data.times, ...(view.from ? [view.from, view.to].map(Date.parse) : [start, end]));
  ["from", "to"].forEach((id, at) => document.activeElement !== byId(id) && (byId(id).value = isoDay(span[at])));
  await drawHistory(data, article.dataset, ...span);
  TIME_CHARTS.map(byId).filter((chart) => !listening.has(chart)).forEach(listenTo);
  document.body.dataset.shown = article.dataset.currency;
  for (const drawMore of isNew ? [() => drawFan(shown.data, articles.get(shown.address).dataset), showTail] : []) {
    await aPause();
    await drawMore();
  }
}

// Another currency is a step that Back undoes. Other dates only change the address.
function go(changes) {
  const view = { ...shown.view, ...changes };
  history[view.address === shown.view.address ? "replaceState" : "pushState"](view, "", hashOf(view));
  return show(view);
}

function toCharts() {
  byId("detail").scrollIntoView();
  byId("detail").focus({ preventScroll: true });
}

// An entry of the history without a currency in its address remembers the view that it had.
function followAddress() {
  const named = viewOf(location.hash), isFresh = !history.state;
  const view = named ?? (articles.has(history.state?.address) ? history.state : shown.view);
  history.replaceState(view, "");
  if (named && isFresh) toCharts();
  return show(view);
}

function followLink(event) {
  const view = viewOf(event.target.closest("a")?.hash ?? "");
  if (!view || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const next = { ...shown.view, address: view.address };
  history.pushState(next, "", hashOf(next));
  toCharts();
  show(next);
}

function zoom(event) {
  if (!("xaxis.range[0]" in event)) return;
  const [from, to] = [0, 1].map((end) => String(event[`xaxis.range[${end}]`]).slice(0, 10));
  go({ from, to });
}

function listenTo(chart) {
  listening.add(chart);
  chart.on("plotly_relayout", zoom);
  chart.on("plotly_doubleclick", () => go({ from: null, to: null }));
}

function takeDates() {
  const [from, to] = [byId("from").value, byId("to").value];
  if (from >= "1900" && from <= to) go({ from, to });
}

function fitCharts() {
  all(".js-plotly-plot").forEach((chart) => Plotly.relayout(chart, { width: chart.clientWidth }).then(() => Plotly.relayout(chart, { width: null })));
}

async function start() {
  all("#currencies thead th").forEach((heading) => heading.addEventListener("click", () => sortBy(heading)));
  matchMedia("print").addEventListener("change", fitCharts);
  addEventListener("beforeprint", () => all("header details").forEach((details) => (details.open = true)));
  if (articles.size) {
    all("[data-days]").forEach((button) => button.addEventListener("click", () => go({ days: +button.dataset.days, from: null, to: null })));
    ["from", "to"].forEach((id) => byId(id).addEventListener("change", takeDates));
    byId("chooser").addEventListener("change", (event) => go({ address: event.target.value }));
    byId("side").addEventListener("change", showTail);
    document.addEventListener("click", followLink);
    addEventListener("popstate", followAddress);
    await followAddress();
  }
  await Promise.all([...all("[data-stress]").map(drawStress), ...all("[data-limit]").map(drawLimit)]);
  document.body.dataset.ready = "";
}

start();
