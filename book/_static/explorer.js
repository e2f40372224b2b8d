// Shows views that the package has computed. No model is written here.

const root = document.querySelector(".explorer");

// Plotly is large, so it loads only when the reader comes near.
const { src: here, id } = document.currentScript;
new IntersectionObserver((changes, observer) => {
  if (!changes.some((change) => change.isIntersecting)) return;
  observer.disconnect();
  for (const name of ["plotly.min.js", `explorers/${id}.js`]) {
    const script = { src: new URL(name, here), async: false };
    document.head.append(Object.assign(document.createElement("script"), script));
  }
}, { rootMargin: "800px" }).observe(root);

function mountExplorer(data) {
  const add = (parent, tag, properties = {}) =>
    parent.appendChild(Object.assign(document.createElement(tag), properties));

  const still = root.parentNode.querySelector("figure");
  const controls = add(root, "div", { className: "sliders" });
  const plot = add(root, "div", { className: "plot", role: "img" });
  plot.setAttribute("aria-label", still.querySelector("img").alt);
  const readout = add(root, "dl", { className: "readout", ariaLive: "polite" });
  const label = still.querySelector(".number");
  add(root, "p", { className: "figure-caption" }).append(label.cloneNode(true), ` ${data.subject}`);
  label.removeAttribute("id");
  still.classList.add("replaced");

  const sliders = data.sliders.map((slider, index) => {
    const id = `explorer-slider-${index}`;
    add(controls, "label", { htmlFor: id, textContent: slider.label });
    const last = slider.values.length - 1;
    const input = add(controls, "input", { id, type: "range", max: last, value: slider.start });
    input.addEventListener("input", draw);
    return { ...slider, input, shown: add(controls, "span") };
  });

  function draw() {
    let position = 0;
    for (const { values, input, shown } of sliders) {
      position = position * values.length + input.valueAsNumber;
      shown.textContent = input.ariaValueText = values[input.valueAsNumber];
    }
    const view = data.views[position];
    readout.replaceChildren();
    for (const [name, text] of Object.entries(view.readout)) {
      add(readout, "dt", { textContent: name });
      add(readout, "dd", { textContent: text });
    }

    const dashes = ["solid", "dash", "dashdot", "dot"];
    const traces = Object.entries(view.curves).map(([name, y], index) => ({
      name, x: data.x, y, mode: "lines", line: { dash: dashes[index], width: 2.5 },
    }));
    const axis = (text) => ({
      title: { text }, gridcolor: "#8884", zerolinecolor: "#888", automargin: true,
      exponentformat: "power", fixedrange: true,
    });
    Plotly.react(plot, traces, {
      xaxis: axis(data.xLabel),
      yaxis: { ...axis(data.yLabel), type: data.logY ? "log" : "linear" },
      colorway: data.colours,
      font: { color: getComputedStyle(root).color, size: 13 },
      paper_bgcolor: "transparent",
      plot_bgcolor: "transparent",
      showlegend: true,
      legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
      margin: { t: 10, r: 10, b: 10, l: 10 },
    }, { displayModeBar: false, responsive: true });
  }

  draw();
  new MutationObserver(draw).observe(document.documentElement, { attributeFilter: ["data-theme"] });
}
