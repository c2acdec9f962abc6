"use strict";

const TEMPLATE = JSON.parse(document.getElementById("chart-template").textContent);
const SAVE = { name: "save", title: "Save as a picture", icon: Plotly.Icons.camera, click: savePicture };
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
  chart.on("plotly_relayout", (change) => {
    if (Object.keys(change).some((key) => key.startsWith("xaxis."))) card.dataset.zoomed = "yes";
  });
  card.dataset.shown = list ? list.value : "";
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

document.addEventListener("change", ({ target }) => {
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
