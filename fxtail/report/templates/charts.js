"use strict";
const BLUE = "#1f4e79", RED = "#b3261e", GREY = "#8793a0", DAY = 864e5, WARNING = 3, UNKNOWN = -999999999;
const PLOT_OPTIONS = { displayModeBar: false, responsive: true, doubleClick: false, showTips: false };
const LEVELS = ["unknown", "normal", "watch", "warning", "critical"], LEAST_QUOTES = 5;
const LONG_DAY = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "long", year: "numeric", timeZone: "UTC" });

const isoDay = (time) => new Date(time).toISOString().slice(0, 10);
const percent = (x, sign = "") => (x === null ? "n/a" : `${x < -0.005 ? "\u2212" : sign}${Math.abs(x).toFixed(2)}%`);
const digits = (x, count) => x.toLocaleString("en", { maximumSignificantDigits: count });

// The counterparts of `steps` and `packed` in packing.py.
function summed(steps, unit = 1) {
  let total = 0;
  return steps.map((step) => ((total += step) === UNKNOWN ? null : total / unit));
}

function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

async function unpackSeries(text) {
  const raw = await unpack(text), level = summed(raw.level, 1e6), gaps = new Set(raw.gaps);
  const inPercent = (steps) => summed(steps, raw.unit);
  return {
    ...raw,
    gaps,
    times: summed(raw.days).map((day) => day * DAY),
    rates: level.map(Math.exp),
    changes: level.map((log, i) => (gaps.has(i) || !i ? null : 100 * Math.expm1(level[i - 1] - log))),
    own: summed(raw.own, 100),
    sigma: inPercent(raw.sigma),
    alarm: summed(raw.alarm),
    var: raw.var.map(inPercent),
    es: raw.es.map(inPercent),
    breaches: new Set(raw.breaches),
  };
}

// Widens a span until it has a few quotes, so that a weekend or a time before the series is never blank.
function withQuotes(times, from, to) {
  const after = times.findIndex((time) => time >= from);
  let first = after < 0 ? times.length : after, last = times.findLastIndex((time) => time <= to);
  if (last - first + 1 >= LEAST_QUOTES) return [from, to];
  first = Math.max(Math.min(first - 2, times.length - LEAST_QUOTES), 0);
  last = Math.min(first + LEAST_QUOTES, times.length) - 1;
  return [times[first], times[last]];
}

// One unseen trace carries all that a hover says, so that it can only speak of one day.
function hoverTrace(x, y, lines) {
  return { x, y, text: lines.map((parts) => parts.filter(Boolean).join("<br>")), mode: "lines", line: { width: 0 }, showlegend: false, hovertemplate: "%{text}<extra></extra>" };
}

function axis(title, more) {
  const text = { text: title, font: { size: 12 }, standoff: 6 };
  return { title: text, gridcolor: "#edf0f3", zerolinecolor: "#c5ccd3", automargin: true, ...more };
}

function draw(id, traces, xaxis, yaxis, more) {
  const layout = {
    xaxis, yaxis, showlegend: false, margin: { l: 64, r: 8, t: 8, b: 28 }, hovermode: "x", hoverdistance: -1,
    hoverlabel: { bgcolor: "#fff", bordercolor: GREY, align: "left", font: { color: "#17212b", size: 12 } },
    font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: "#566270" },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", ...more,
  };
  return Plotly.react(id, traces.map((trace) => ({ hoverinfo: trace.hovertemplate ? undefined : "skip", ...trace })), layout, PLOT_OPTIONS);
}

function alarmPeriods(data, first, last) {
  const shapes = [];
  for (let i = first; i <= last; i++) {
    if (data.alarm[i] < WARNING) continue;
    const start = i;
    while (i < last && data.alarm[i + 1] >= WARNING) i++;
    shapes.push({
      type: "rect", yref: "paper", y0: 0, y1: 1, x0: isoDay(data.times[start] - DAY), x1: isoDay(data.times[i] + DAY),
      fillcolor: "#f5a25d", opacity: 0.4, layer: "below", line: { width: 0 },
    });
  }
  return shapes;
}

// One 50% day would flatten all the others, so then the axis is stretched near zero.
function changeScale(changes) {
  const sizes = changes.filter((x) => x !== null).map(Math.abs).sort((a, b) => a - b);
  const usual = sizes[Math.floor(0.9 * sizes.length)] || 0.01, largest = sizes.at(-1) || 0;
  if (largest < 10 * usual) return { place: (x) => x, axis: axis("% a day", { ticksuffix: "%" }) };
  const place = (x) => (x === null ? null : Math.asinh(x / usual));
  const rounds = [0.01, 0.1, 1, 10, 100].flatMap((x) => [x, 3 * x]).filter((x) => x >= usual / 1.5);
  const ticks = [...rounds.map((x) => -x), 0, ...rounds];
  const marks = { tickvals: ticks.map(place), ticktext: ticks.map((x) => `${+x.toFixed(2)}%`) };
  return { place, axis: axis("% a day, stretched near zero", marks) };
}

const dateAxis = (more) => axis("", { type: "date", hoverformat: "%e %b %Y", showspikes: true, spikemode: "across", spikethickness: 1, spikecolor: GREY, spikedash: "dot", ...more });
const heading = (time) => `<b>${LONG_DAY.format(time)}</b>`;

function dayInWords(data, i) {
  const change = data.changes[i], side = (name, at) => data.var[at][i] !== null && `If ${name}: 99% VaR ${percent(data.var[at][i])}, 97.5% ES ${percent(data.es[at][i])}`;
  return [
    heading(data.times[i]),
    `Change ${percent(change, "+")}${data.own[i] === null ? "" : `, its own ${percent(data.own[i], "+")}`}`,
    side("long", 0),
    side("short", 1),
    data.breaches.has(i) && `<b>Breach of the VaR if ${change < 0 ? "long" : "short"}</b>`,
  ];
}

function drawHistory(data, pair, from, to) {
  const first = data.times.findIndex((time) => time >= from), last = data.times.findLastIndex((time) => time <= to);
  const cut = (values) => values.slice(first, last + 1), x = cut(data.times).map(isoDay), days = x.map((_, at) => first + at);
  const margin = Math.max((to - from) / 100, DAY / 4);
  const dates = () => dateAxis({ range: [from - margin, to + margin].map((time) => new Date(time).toISOString()) });
  const line = (y) => ({ x, y, mode: "lines", line: { color: BLUE, width: 1.3 } });
  const rates = cut(data.rates), isWide = Math.max(...rates) > 5 * Math.min(...rates);
  const broken = rates.map((rate, at) => (data.gaps.has(first + at + 1) && at < rates.length - 1 ? null : rate));
  const rateAxis = axis(`${pair.currency} per ${pair.base}${isWide ? ", log scale" : ""}`, {
    type: isWide ? "log" : "linear", fixedrange: true, exponentformat: "none", ...(isWide && { dtick: "D2", tickformat: ",~g" }),
  });
  const rateWords = days.map((i) => [heading(data.times[i]), `${digits(data.rates[i], 5)} ${pair.currency} per ${pair.base}`, `Level: ${LEVELS[data.alarm[i]]}`]);

  const scale = changeScale(cut(data.changes));
  const band = (losses, name, side, style) => ({
    x, y: cut(losses).map((loss) => (loss === null ? null : scale.place(side ? loss : -loss))),
    name, mode: "lines", showlegend: !side, legendgroup: name, line: { width: 1, ...style },
  });
  const breaches = days.filter((i) => data.breaches.has(i));
  const moves = [
    ...data.var.map((losses, side) => ({ ...band(losses, "99% VaR", side, { color: "#6d9bc3" }), fill: "tozeroy", fillcolor: "#e3edf6" })),
    ...data.es.map((losses, side) => band(losses, "97.5% ES", side, { color: GREY, dash: "dot" })),
    { x, y: cut(data.changes).map(scale.place), name: "Change", mode: "markers", marker: { color: BLUE, size: x.length > 1500 ? 2 : 3.5 } },
    { x: breaches.map((i) => x[i - first]), y: breaches.map((i) => scale.place(data.changes[i])), name: "Breach", mode: "markers", marker: { color: RED, size: 7, symbol: "x" } },
    hoverTrace(x, days.map((i) => scale.place(data.changes[i] ?? 0)), days.map((i) => dayInWords(data, i))),
  ];
  const sigmas = cut(data.sigma), sigmaWords = days.map((i) => [heading(data.times[i]), `Volatility of the next day: ${percent(data.sigma[i])}`]);
  const volatilityAxis = axis("% a day", { rangemode: "tozero", ticksuffix: "%", fixedrange: true });
  return Promise.all([
    draw("rate", [line(broken), hoverTrace(x, rates, rateWords)], dates(), rateAxis, { shapes: alarmPeriods(data, first, last) }),
    draw("moves", moves, dates(), { ...scale.axis, fixedrange: true }, { showlegend: true }),
    draw("volatility", [line(sigmas), hoverTrace(x, sigmas.map((sigma) => sigma ?? 0), sigmaWords)], dates(), volatilityAxis),
  ]);
}

function drawFan(data, pair) {
  document.getElementById("coming-year").hidden = !data.fan;
  if (!data.fan) return null;
  const today = data.times.at(-1), first = data.times.findIndex((time) => time >= today - 365 * DAY);
  const ahead = data.fan.days.map((quotes) => today + Math.round((quotes * 365) / 250) * DAY), x = ahead.map(isoDay);
  const names = ["1 in 100 below", "1 in 20 below", "1 in 4 below", "Middle", "1 in 4 above", "1 in 20 above", "1 in 100 above"];
  const fills = [null, "#e3edf6", "#bdd4e8", "#8fb4d5", "#8fb4d5", "#bdd4e8", "#e3edf6"];
  const bands = data.fan.rates.map((y, i) => ({
    x, y, mode: "lines", fill: i ? "tonexty" : "none", fillcolor: fills[i], line: { color: BLUE, width: i === 3 ? 1 : 0, dash: "dot" },
  }));
  const past = { x: data.times.slice(first).map(isoDay), y: data.rates.slice(first), mode: "lines", line: { color: BLUE, width: 1.3 } };
  const words = [
    ...past.y.map((rate, at) => [heading(data.times[first + at]), `${digits(rate, 5)} ${pair.currency} per ${pair.base}`]),
    ...ahead.map((time, at) => [`${heading(time)}, forecast`, ...names.map((name, i) => `${name}: ${digits(data.fan.rates[i][at], 4)}`).reverse()]).slice(1),
  ];
  const hover = hoverTrace([...past.x, ...x.slice(1)], [...past.y, ...data.fan.rates[3].slice(1)], words);
  const rates = axis(`${pair.currency} per ${pair.base}; up is weaker`, { exponentformat: "none" });
  return draw("fan", [...bands, past, hover], dateAxis(), rates, { dragmode: false });
}

async function drawStress(chart) {
  const raw = await unpack(chart.dataset.stress), times = summed(raw.days).map((day) => day * DAY), ranks = summed(raw.percentile);
  const x = times.map(isoDay), y = summed(raw.stress, 1000).map(Math.exp);
  const words = y.map((ratio, i) => [heading(times[i]), `Volatility is ${ratio.toFixed(2)} times the usual`, `That is higher than on ${ranks[i]}% of the days until then`]);
  const traces = [{ x, y, mode: "lines", line: { color: BLUE, width: 1 } }, { x: x.slice(-1), y: y.slice(-1), mode: "markers", marker: { color: RED, size: 8 } }];
  return draw(chart, [...traces, hoverTrace(x, y, words)], dateAxis(), axis("Stress: times the usual volatility"), { dragmode: false });
}

function drawLimit(chart) {
  const { name, home, days: x, figures, limits } = JSON.parse(chart.dataset.limit), money = (amount) => `${amount.toLocaleString("en")} ${home}`;
  const words = x.map((day, i) => [heading(Date.parse(day)), `${name}: ${money(figures[i])}`, limits[i] && `Limit: ${money(limits[i])}`]);
  const traces = [
    { x, y: figures, name, mode: x.length > 60 ? "lines" : "lines+markers", line: { color: BLUE, width: 1.5 } },
    { x, y: limits, name: "Limit", mode: "lines+markers", marker: { size: 3 }, line: { color: RED, width: 1.3, dash: "dash", shape: "hv" } },
  ];
  const dates = dateAxis(Date.parse(x.at(-1)) - Date.parse(x[0]) < 7 * DAY ? { dtick: DAY } : {});
  return draw(chart, [...traces, hoverTrace(x, figures, words)], dates, axis(home, { rangemode: "tozero" }), { dragmode: false, showlegend: true });
}

function drawTail(tail) {
  const { loss, beyond, fitted, mean_excess: excess } = tail ?? { loss: [], beyond: [], fitted: [], mean_excess: [] };
  const points = (x, y) => ({ x, y, name: "Seen", hovertemplate: "%{x}, %{y}", mode: "markers", marker: { color: BLUE, size: 4 } });
  const model = (x, y) => ({ x, y, name: "Model", mode: "lines", line: { color: RED, width: 1.3 } });
  const still = { hovermode: "closest", hoverdistance: 20, dragmode: false };
  const chances = axis("Chance, log scale", { type: "log", dtick: 1, tickformat: ".1~p" });
  return Promise.all([
    draw("qq", [model(fitted, fitted), points(fitted, loss)], axis("Model's quantile, in sigmas"), axis("Seen, in sigmas"), still),
    draw("excess", [points(loss.slice(5), excess.slice(4, -1))], axis("Threshold, in sigmas"), axis("Mean excess, in sigmas"), still),
    draw("tail", [model(fitted, beyond), points(loss, beyond)], axis("Loss, in sigmas"), chances, still),
  ]);
}
