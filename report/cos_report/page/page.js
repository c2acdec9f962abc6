"use strict";

const TEMPLATE = JSON.parse(document.getElementById("chart-template").textContent);
const SAVE = { name: "save", title: "Save as a picture", icon: Plotly.Icons.camera, click: savePicture };
const MONTHS = document.querySelector("main").dataset.months.split(" ");
const HOUR_MS = 3_600_000;
const WEEK_MS = 167 * HOUR_MS;
// The style sheet shrinks this to the paper.
const PRINTED_PX = 850;
// Only buttons that work offline.
const CONFIG = {
  displaylogo: false,
  showTips: false,
  doubleClick: "autosize",
  modeBarButtons: [["zoom2d", "pan2d", "zoomOut2d", "autoScale2d", SAVE]],
};

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// A saved picture leaves the page's labels behind, so it takes them as its title.
function savePicture(chart) {
  const card = chart.closest("figure");
  const parts = [...card.querySelectorAll("h3, option:checked, .badge")];
  const title = { text: parts.map((part) => part.innerHTML).join(". "), x: 0.01, y: 0.98, yanchor: "top" };
  const layout = { ...chart.layout, title, margin: { t: 90 } };
  const size = { width: chart.clientWidth, height: chart.clientHeight + 60, scale: 2 };
  Plotly.downloadImage({ data: chart.data, layout }, { ...size, format: "png", filename: "cosf" });
}

async function draw(card) {
  const chart = card.querySelector(".chart");
  const list = card.querySelector("select");
  const figures = JSON.parse(card.querySelector("script").textContent);
  const { data, layout } = await unpack(figures[list ? list.selectedIndex : 0]);
  layout.template = TEMPLATE;
  if (card.dataset.zoomed && layout.xaxis?.type === "date") layout.xaxis.range = [...chart.layout.xaxis.range];
  await Plotly.newPlot(chart, data, layout, CONFIG);
  if (layout.xaxis?.rangeslider?.visible) showDate(card);
  chart.on("plotly_relayout", (change) => {
    if (!Object.keys(change).some((key) => key.startsWith("xaxis."))) return;
    card.dataset.zoomed = "yes";
    if (card.querySelector("input")) showDate(card);
  });
  card.dataset.shown = list ? list.value : "";
}

// The first and last hour of a chart's own data. Times have no zone, so they are all treated as UTC.
function hoursOf(chart) {
  const first = Date.parse(`${chart.data[0].x0.replace(" ", "T")}Z`);
  return [first, first + (chart.data[0].y.length - 1) * HOUR_MS];
}

const stamp = (ms) => new Date(ms).toISOString().slice(0, 16).replace("T", " ");

function showDate(card) {
  const chart = card.querySelector(".chart");
  if (!chart.data.length) return;
  if (!card.querySelector("input")) {
    card.querySelector(".heading").insertAdjacentHTML("beforeend", '<label class="picker">Week from <input type="date"></label>');
  }
  const [min, max] = hoursOf(chart).map((ms) => stamp(ms).slice(0, 10));
  const shown = chart.layout.xaxis.range[0].slice(0, 10);
  const picker = Object.assign(card.querySelector("input"), { min, max });
  if (picker !== document.activeElement) picker.value = shown < min ? min : shown;
}

// Every hourly chart moves, so that they can be read together.
function goToDate(picker) {
  const isSimulated = MONTHS.includes(picker.value.slice(0, 7));
  picker.setCustomValidity(isSimulated ? "" : `The simulated months are ${MONTHS.join(", ")}.`);
  if (!picker.checkValidity()) return;
  const start = Date.parse(picker.value);
  for (const card of cards.filter((each) => each.querySelector("input"))) {
    const chart = card.querySelector(".chart");
    const [first, last] = hoursOf(chart);
    if (start > last || start + WEEK_MS < first) continue;
    const range = [Math.max(start, first), Math.min(start + WEEK_MS, last)].map(stamp);
    drawing = drawing.then(() => Plotly.relayout(chart, { "xaxis.range": range })).catch(console.error);
  }
}

// One chart at a time and in order, so that the page answers while the rest are drawn.
let drawing = Promise.resolve();
function queue(card) {
  drawing = drawing.then(() => draw(card)).catch(console.error);
}

const cards = [...document.querySelectorAll("figure")].filter((card) => card.querySelector(".chart"));
cards.forEach(queue);

// Plotly's own resizing drops a legend onto its chart.
let resizing;
addEventListener("resize", () => {
  clearTimeout(resizing);
  const isOtherWidth = (card) => card.querySelector("svg")?.clientWidth !== card.querySelector(".chart").clientWidth;
  resizing = setTimeout(() => cards.filter(isOtherWidth).forEach(queue), 200);
});

// Printing does not wait for the queue, and gives the charts no word of the paper's width.
addEventListener("beforeprint", () => {
  for (const chart of document.querySelectorAll("[data-shown] .chart")) {
    Plotly.newPlot(chart, chart.data, { ...chart.layout, width: PRINTED_PX, height: chart.clientHeight }, CONFIG);
  }
});
addEventListener("afterprint", () => cards.forEach(queue));

// A phone shows each cell with its heading.
for (const table of document.querySelectorAll(".stacks")) {
  const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
  for (const cell of table.querySelectorAll("td")) cell.dataset.heading = headings[cell.cellIndex];
}

document.addEventListener("change", ({ target }) => {
  if (target.type === "date") return goToDate(target);
  queue(target.closest("figure"));
  for (const card of cards) {
    const list = card.querySelector("select");
    const follows = list && list !== target && list.name === target.name;
    if (follows && [...list.options].some((option) => option.value === target.value)) {
      list.value = target.value;
      queue(card);
    }
  }
});
