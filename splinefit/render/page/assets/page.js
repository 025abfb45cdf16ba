// The controls, the text and the tooltip.

const REACH = 14; // Pixels from the pointer to a point that it hovers over.
const REPLAY_TIME = 5000; // Milliseconds.
const SWITCHES = [
  "points",
  "control polygon",
  "curvature comb",
  "surface",
  "part",
  "radii",
  "deviations",
];

const shape = new ShapeView(),
  graph = new GraphView();
const counted = (count) => count.toLocaleString("en");

function addText() {
  byId("caption").textContent = content.caption.join("  ·  ");
  const isRow = (line) => line.trim().split(/ {2,}/).length > 3; // Of a table, which must not wrap.
  byId("report").append(
    ...content.report.map((line) => element("div", { className: isRow(line) ? "row" : "" }, line)),
  );
  if (points?.total > everyPoint.length) {
    byId("thinned").textContent =
      `The page holds ${counted(everyPoint.length)} of ${counted(points.total)} points, the worst among them`;
  }
  for (const { key, mode, symbol = "", colour, edge } of shape.allLayers.filter(
    (layer) => layer.key,
  )) {
    const sample = element("i", { className: `${mode} ${symbol}` }),
      isRing = symbol.endsWith("open");
    if (!isRing) sample.style.background = colour;
    if (isRing || edge) sample.style.border = `1.5px solid ${edge ?? colour}`;
    byId("key").append(element("span", {}, sample, key));
  }
}

function addSwitches() {
  for (const name of SWITCHES) {
    const layer = shape.allLayers.find((each) => each.switch === name);
    if (!layer) continue;
    const box = element("input", { type: "checkbox", name, checked: !shape.off.has(name) });
    box.onchange = () => {
      shape.off[box.checked ? "delete" : "add"](name);
      shape.refresh((each) => each.switch === name);
    };
    const label = element("label", {}, box, layer.label ?? name);
    byId("switches").append(label);
    if (name === "deviations") addMagnifier(label, box);
  }
}

/** A slider through 1, 2, 5, 10 and so on, which starts from the content's own factor. */
function addMagnifier(label, box) {
  const start = Math.round(3 * Math.log10(shape.magnification)),
    shown = element("output");
  const slider = element("input", {
    id: "factor",
    type: "range",
    min: 0,
    max: start + 4,
    value: start,
  });
  const redraw = oncePerFrame(() => box.onchange());
  const read = () => {
    shape.magnification = [1, 2, 5][slider.value % 3] * 10 ** Math.floor(slider.value / 3);
    shown.value = `×${counted(shape.magnification)}`;
  };
  slider.ariaLabel = "Magnification";
  slider.oninput = () => {
    box.checked = true;
    read();
    redraw();
  };
  read();
  label.append(slider, shown);
}

/** A button for each choice. The first is chosen at once. */
function addTabs(holder, choices, nameOf, show) {
  const buttons = choices.map((choice) => element("button", {}, nameOf(choice)));
  const choose = (index) => {
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === index));
    return show(choices[index]);
  };
  buttons.forEach((button, index) => (button.onclick = () => choose(index)));
  if (choices.length > 1 || holder.id !== "views") holder.append(...buttons);
  return choose(0);
}

/** The slider's last stop is the result. */
function addReplay() {
  const { iterates } = content,
    slider = byId("iterate"),
    play = byId("play");
  const redraw = oncePerFrame(() => shape.refresh(({ replays }) => replays));
  const go = (stop) => {
    slider.value = stop;
    shape.iterate = iterates[stop];
    byId("iteration").value = shape.iterate?.caption ?? "The result";
    redraw();
  };
  let timer = null;
  const pause = () => {
    clearInterval(timer);
    [timer, play.textContent] = [null, "Play"];
  };
  const step = () => (+slider.value < iterates.length ? go(+slider.value + 1) : pause());
  play.onclick = () => {
    if (timer) return pause();
    if (+slider.value === iterates.length) go(0);
    [timer, play.textContent] = [
      setInterval(step, Math.min(REPLAY_TIME / iterates.length, 500)),
      "Pause",
    ];
  };
  slider.oninput = () => (pause(), go(+slider.value));
  slider.max = slider.value = iterates.length;
  byId("iteration").value = "The result";
  byId("replay").hidden = false;
}

function describe(i) {
  const place = `oint ${points.rows[i]}`,
    line = points.lines[i];
  const size = +points.deviations[i].toPrecision(4);
  const coordinates = [...points.places.subarray(3 * i, 3 * i + content.dimension)];
  return [
    (line ? `Line ${line}, p${place}` : `P${place}`) + (points.rejected[i] ? ", rejected" : ""),
    points.names[points.owners[i]],
    `deviation ${size > 0 && size < 1e-4 ? size.toExponential() : size} ${content.units ?? ""}`.trim(),
    `(${coordinates.map((value) => +value.toPrecision(12)).join(", ")})`,
  ]
    .filter(Boolean)
    .join("\n");
}

/** The point of a view that lies nearest to the pointer, if any is in reach, and where it is. */
function pointAt(view, event) {
  if (!view.hoverable.length || document.body.ariaBusy === "true") return null;
  const { left, top } = view.plot.getBoundingClientRect(),
    pixelOf = view.pixels();
  let nearest = null,
    least = REACH;
  for (const row of view.hoverable) {
    const [x, y] = pixelOf(row),
      distance = Math.hypot(left + x - event.clientX, top + y - event.clientY);
    if (distance < least) [least, nearest] = [distance, { row, x: left + x, y: top + y }];
  }
  return nearest;
}

function showTip(found) {
  const tip = byId("tip"),
    ring = byId("ring");
  tip.hidden = ring.hidden = !found;
  if (!found) return;
  const { row, x, y } = found;
  tip.textContent = describe(row);
  const beside = (at, size, room) =>
    `${at + 14 + size < room ? at + 14 : Math.max(at - 14 - size, 0)}px`;
  tip.style.left = beside(x, tip.offsetWidth, innerWidth);
  tip.style.top = beside(y, tip.offsetHeight, innerHeight);
  Object.assign(ring.style, { left: `${x}px`, top: `${y}px` });
}

function addPointer(view, reset) {
  const on = (type, listener) =>
    view.plot.addEventListener(type, listener, { capture: true, passive: true });
  on("pointermove", (event) => showTip(event.buttons ? null : pointAt(view, event)));
  on("pointerleave", () => showTip(null));
  on("wheel", () => showTip(null));
  on("dblclick", reset);
}

function showView(view) {
  let drag = view.basis.length === 3 ? "Drag to turn, right-drag to pan" : "Drag to pan";
  if (view.basis.length === 3 && !hasWebGl())
    [view, drag] = [flattened(view), "Turning needs WebGL. Drag to pan"];
  byId("hint").textContent = `${drag}, scroll to zoom, double-click to reset`;
  return shape.show(view);
}

async function start() {
  addText();
  addSwitches();
  if (content.iterates.length) addReplay();
  await addTabs(
    byId("graph-names"),
    content.graphs,
    ({ name }) => name[0].toUpperCase() + name.slice(1),
    (each) => graph.show(each),
  );
  await addTabs(
    byId("views"),
    content.views,
    ({ basis }) => (basis.length === 3 ? "3D" : "Face on"),
    showView,
  );
  addPointer(shape, () => shape.show(shape.view));
  addPointer(graph, () => graph.show(graph.graph));
  graph.plot.addEventListener(
    "pointerdown",
    (event) => {
      const found = pointAt(graph, event);
      if (found) shape.reveal(found.row);
    },
    true,
  );
  document.body.ariaBusy = "false";
}

start();
