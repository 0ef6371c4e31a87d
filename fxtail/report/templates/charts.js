"use strict";
const BLUE = "#1f4e79", RED = "#b3261e", GREY = "#8793a0", DAY = 864e5, WARNING = 3;
const PLOT_OPTIONS = { displayModeBar: false, responsive: true, doubleClick: false, showTips: false };

function summed(steps) {
  let total = 0;
  return steps.map((step) => (total += step));
}

// The counterpart of packed_charts in detail.py.
async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const raw = await new Response(stream).json();
  const fromLogs = (steps) => summed(steps).map((log) => (log < -2000 ? null : Math.exp(log / 200)));
  const level = summed(raw.level), gaps = new Set(raw.gaps);
  const inValue = (move) => 100 * Math.expm1(-move / 100);
  const band = (steps, side) => {
    const sizes = fromLogs(steps), sign = side ? -1 : 1;
    return sizes.map((_, i) => (gaps.has(i) || !sizes[i - 1] ? null : inValue(sign * sizes[i - 1])));
  };
  return {
    times: summed(raw.days).map((day) => day * DAY),
    rates: level.map((log) => Math.exp(log / 1e5)),
    changes: level.map((log, i) => (gaps.has(i) || !i ? null : inValue((log - level[i - 1]) / 1e3))),
    sigma: fromLogs(raw.sigma),
    alarm: summed(raw.alarm),
    var: raw.var.map(band),
    es: raw.es.map(band),
    gaps: raw.gaps.filter((i) => i > 0),
    breaches: raw.breaches,
    tails: raw.tails,
    fan: raw.fan,
  };
}

function axis(title, more) {
  const text = { text: title, font: { size: 12 }, standoff: 6 };
  return { title: text, gridcolor: "#edf0f3", zerolinecolor: "#c5ccd3", automargin: true, ...more };
}

function draw(id, traces, xaxis, yaxis, more) {
  const layout = {
    xaxis, yaxis, showlegend: false, margin: { l: 64, r: 8, t: 8, b: 28 }, hovermode: "x unified",
    font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: "#566270" },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", ...more,
  };
  return Plotly.react(id, traces, layout, PLOT_OPTIONS);
}

function alarmPeriods(data, first, last) {
  const shapes = [];
  for (let i = first; i <= last; i++) {
    if (data.alarm[i] < WARNING) continue;
    const start = i;
    while (i < last && data.alarm[i + 1] >= WARNING) i++;
    shapes.push({
      type: "rect", yref: "paper", y0: 0, y1: 1, x0: data.times[start] - DAY, x1: data.times[i] + DAY,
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

function drawHistory(data, pair, from, to) {
  const first = Math.max(data.times.findIndex((time) => time >= from), 0);
  const last = data.times.findLastIndex((time) => time <= to);
  const cut = (values) => values.slice(first, last + 1), x = cut(data.times);
  const dates = () => axis("", { type: "date", range: [from, to], hoverformat: "%e %b %Y" });
  const line = (y, name, color, more) => ({ x, y, name, mode: "lines", line: { color, width: 1.3 }, ...more });
  const rates = cut(data.rates), isWide = Math.max(...rates) > 5 * Math.min(...rates);
  const broken = rates.map((rate, i) => (data.gaps.includes(first + i + 1) && i < rates.length - 1 ? null : rate));
  const rateAxis = axis(`${pair.currency} per ${pair.base}${isWide ? ", log scale" : ""}`, {
    type: isWide ? "log" : "linear", fixedrange: true, exponentformat: "none", ...(isWide && { dtick: "D2", tickformat: ",~g" }),
  });

  const scale = changeScale(cut(data.changes));
  const placed = (values) => ({ y: values.map(scale.place), customdata: values, hovertemplate: "%{customdata:.2f}%" });
  const band = (values, name, side, style) => ({
    x, name, mode: "lines", showlegend: !side, legendgroup: name, line: { width: 1, ...style }, ...placed(cut(values)),
  });
  const breaches = data.breaches.filter((i) => i >= first && i <= last);
  const moves = [
    ...data.var.map((values, side) => ({ ...band(values, "VaR", side, { color: "#6d9bc3" }), fill: "tozeroy", fillcolor: "#e3edf6" })),
    ...data.es.map((values, side) => band(values, "ES", side, { color: GREY, dash: "dot" })),
    { x, name: "Change", mode: "markers", marker: { color: BLUE, size: x.length > 1500 ? 2 : 3.5 }, ...placed(cut(data.changes)) },
    {
      x: breaches.map((i) => data.times[i]), name: "Breach", mode: "markers",
      marker: { color: RED, size: 7, symbol: "x" }, ...placed(breaches.map((i) => data.changes[i])),
    },
  ];
  const volatilityAxis = axis("% a day", { rangemode: "tozero", ticksuffix: "%", fixedrange: true });
  return Promise.all([
    draw("rate", [line(broken, "Rate", BLUE, { hovertemplate: "%{y:,.5~g}" })], dates(), rateAxis, { shapes: alarmPeriods(data, first, last) }),
    draw("moves", moves, dates(), { ...scale.axis, fixedrange: true }, { showlegend: true }),
    draw("volatility", [line(cut(data.sigma), "Volatility", BLUE, { hovertemplate: "%{y:.2f}%" })], dates(), volatilityAxis),
  ]);
}

function drawFan(data, pair) {
  document.getElementById("coming-year").hidden = !data.fan;
  if (!data.fan) return null;
  const today = data.times.at(-1), first = data.times.findIndex((time) => time >= today - 365 * DAY);
  const x = data.fan.days.map((quotes) => today + Math.round((quotes * 365) / 250) * DAY);
  const names = ["1 in 100 below", "1 in 20 below", "1 in 4 below", "Middle", "1 in 4 above", "1 in 20 above", "1 in 100 above"];
  const fills = [null, "#e3edf6", "#bdd4e8", "#8fb4d5", "#8fb4d5", "#bdd4e8", "#e3edf6"];
  const hovertemplate = "%{y:,.4~g}";
  const bands = data.fan.rates.map((y, i) => ({
    x, y, name: names[i], mode: "lines", hovertemplate, fill: i ? "tonexty" : "none", fillcolor: fills[i],
    line: { color: BLUE, width: i === 3 ? 1 : 0, dash: "dot" },
  }));
  const past = { x: data.times.slice(first), y: data.rates.slice(first), name: "Rate", mode: "lines", hovertemplate, line: { color: BLUE, width: 1.3 } };
  const dates = axis("", { type: "date", hoverformat: "%e %b %Y" });
  const rates = axis(`${pair.currency} per ${pair.base}; up is weaker`, { exponentformat: "none" });
  return draw("fan", [...bands, past], dates, rates, { dragmode: false });
}

function drawTail(tail) {
  const { loss, beyond, fitted, mean_excess: excess } = tail ?? { loss: [], beyond: [], fitted: [], mean_excess: [] };
  const points = (x, y) => ({ x, y, name: "Seen", mode: "markers", marker: { color: BLUE, size: 4 } });
  const model = (x, y) => ({ x, y, name: "Model", mode: "lines", line: { color: RED, width: 1.3 } });
  const still = { hovermode: "closest", dragmode: false };
  const chances = axis("Chance, log scale", { type: "log", dtick: 1, tickformat: ".1~p" });
  return Promise.all([
    draw("qq", [model(fitted, fitted), points(fitted, loss)], axis("Model's quantile, in sigmas"), axis("Seen, in sigmas"), still),
    draw("excess", [points(loss.slice(5), excess.slice(4, -1))], axis("Threshold, in sigmas"), axis("Mean excess, in sigmas"), still),
    draw("tail", [model(fitted, beyond), points(loss, beyond)], axis("Loss, in sigmas"), chances, still),
  ]);
}
