// Reads each plot's data (plotData in page_failure.go), and zooms and pans it.

const ROW_HEIGHTS = { level: 58, logic: 30, input: 28, bus: 28, wrong: 44 };
const NARROWEST = 1000, ZOOM_STEP = 2, PAN_STEP = 0.25, CYCLES_AT_FIRST = 480;
const KEY_ACTIONS = { "+": "in", "=": "in", "-": "out", ArrowLeft: "left", ArrowRight: "right", Home: "home", 0: "all" };

function readPlot(figure, index) {
  const plot = JSON.parse(figure.querySelector("script").textContent);
  plot.id = `hatch-${index}`;
  plot.to = Math.max(plot.to, plot.from + NARROWEST);
  // The divergence's place within its cycle is known only if the oscillator has been steady from the start.
  const phase = plot.origin / plot.period - plot.cycle;
  if (phase >= 0 && phase < 1) plot.cycle += phase;
  plot.rows = plot.traces.map(({ name, kind, points }) => {
    const stretches = [];
    for (let i = 0, start = 0; i < points.length; i += 2) {
      start += points[i];
      const state = points[i + 1], end = i + 2 < points.length ? start + points[i + 2] : plot.to;
      stretches.push({ start, end, seen: state & 7, wrong: (state & 8) !== 0, allowed: state >> 4 });
    }
    return { name, kind, stretches, bad: stretches.some(s => s.wrong) };
  });
  const belowGlass = plot.rows.findIndex(row => row.kind !== "level");
  plot.rows.splice(belowGlass < 0 ? plot.rows.length : belowGlass, 0, { name: "bus", kind: "bus" });
  // DO answers CL, so it goes with the bus.
  const [di, dout] = ["DI", "DO"].map(name => plot.rows.findIndex(row => row.name === name));
  if (di >= 0 && dout > di) plot.rows.splice(di + 1, 0, ...plot.rows.splice(dout, 1));
  plot.height = AXIS;
  for (const row of plot.rows) {
    row.top = plot.height;
    plot.height += row.height = Math.max(ROW_HEIGHTS[row.kind] || ROW_HEIGHTS.logic, row.bad ? ROW_HEIGHTS.wrong : 0);
  }
  return plot;
}

function aroundTransfer({ start, end }) {
  return [start - (end - start) * 0.25, end + (end - start) * 0.1];
}

// The first view shows what explains the divergence: a frame of the glass, the read under way, or a key scan.
function firstView(plot) {
  const half = CYCLES_AT_FIRST / 2 * plot.period;
  if (half > 0 && plot.rows.some(row => row.name === plot.pin && row.kind === "level")) return [-half, half];
  const transfer = plot.pin === "DO" && plot.transfers.find(t => t.start <= 0 && t.end >= 0);
  return transfer ? aroundTransfer(transfer) : [plot.from, plot.to];
}

function describe(row, time) {
  const stretch = row.stretches.findLast(s => s.start <= time);
  if (!stretch) return row.name;
  const named = test => levelsOf(row).filter(([level]) => test(level)).map(([, name]) => name).join(" or ");
  const seen = named(level => level === stretch.seen) || "X, Z or an invalid level";
  if (row.kind === "input") return `${row.name} is ${seen}`;
  if (stretch.allowed === ANY_LEVEL) return `${row.name}: not judged, seen ${seen}`;
  return `${row.name}: expected ${named(level => stretch.allowed >> level & 1)}, seen ${seen}${stretch.wrong ? ": wrong" : ""}`;
}

class Viewer {
  constructor(figure, plot) {
    this.plot = plot;
    this.svg = figure.querySelector("svg");
    this.caption = figure.querySelector("figcaption");
    this.svg.setAttribute("height", plot.height);
    this.act("home");
    for (const button of figure.querySelectorAll("button")) button.onclick = () => this.act(button.dataset.action);
    this.listen();
    new ResizeObserver(() => this.show(this.view.from, this.view.to)).observe(figure);
  }

  get span() { return this.view.to - this.view.from; }
  get width() { return Math.max(this.svg.clientWidth, 2 * GUTTER); }
  get timePerPixel() { return this.span / (this.width - GUTTER); }

  show(from, to) {
    const { plot } = this, span = Math.min(Math.max(to - from, NARROWEST), plot.to - plot.from);
    from = Math.min(Math.max(from, plot.from), plot.to - span);
    this.view = { from, to: from + span };
    Object.assign(this.svg.dataset, this.view);
    new Drawing(this.svg, plot, this.view, this.width);
    this.cursor = add(this.svg, "path", { class: "cursor" });
  }

  // zoom keeps the anchor in its place: by default the divergence, or the middle once that is out of sight.
  zoom(factor, anchor = this.view.from <= 0 && this.view.to >= 0 ? 0 : this.view.from + this.span / 2) {
    factor = Math.min(factor, this.span / NARROWEST);
    this.show(anchor + (this.view.from - anchor) / factor, anchor + (this.view.to - anchor) / factor);
  }

  pan(time) { this.show(this.view.from + time, this.view.to + time); }

  act(action) {
    switch (action) {
      case "in": return this.zoom(ZOOM_STEP);
      case "out": return this.zoom(1 / ZOOM_STEP);
      case "left": return this.pan(-this.span * PAN_STEP);
      case "right": return this.pan(this.span * PAN_STEP);
      case "home": return this.show(...firstView(this.plot));
      case "all": return this.show(this.plot.from, this.plot.to);
    }
  }

  locate(event) {
    const bounds = this.svg.getBoundingClientRect(), x = Math.max(GUTTER, event.clientX - bounds.left), y = event.clientY - bounds.top;
    const time = this.view.from + (x - GUTTER) * this.timePerPixel, slack = 4 * this.timePerPixel;
    const within = margin => this.plot.transfers.find(t => t.start - margin <= time && time <= t.end + margin);
    return { x, time, row: this.plot.rows.find(row => row.top <= y && y < row.top + row.height), transfer: within(0) || within(slack) };
  }

  point(event) {
    const { plot } = this, { x, time, row, transfer } = this.locate(event);
    const parts = [formatTime(plot.origin + time, this.timePerPixel)];
    if (plot.period > 0) parts.push(`cycle ${Math.floor(plot.cycle + time / plot.period)}`);
    if (row?.stretches) parts.push(describe(row, time));
    if (transfer && row?.kind !== "level") parts.push(transfer.text);
    this.caption.textContent = parts.join(" · ");
    this.cursor.setAttribute("d", `M${x} ${AXIS}V${plot.height}`);
  }

  wheel(event) {
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      this.pan(event.deltaX * pixels * this.timePerPixel);
    } else if (event.deltaY > 0 && this.span >= this.plot.to - this.plot.from) {
      return; // with nothing more to show, the wheel scrolls the page again
    } else {
      this.zoom(ZOOM_STEP ** (-event.deltaY * pixels / 200), this.locate(event).time);
    }
    event.preventDefault();
  }

  listen() {
    const { svg } = this, hint = this.caption.textContent;
    let lastX = 0;
    svg.addEventListener("wheel", event => this.wheel(event), { passive: false });
    svg.onpointerdown = event => {
      svg.setPointerCapture(event.pointerId);
      lastX = event.clientX;
    };
    svg.onpointermove = event => {
      if (svg.hasPointerCapture(event.pointerId)) this.pan((lastX - event.clientX) * this.timePerPixel);
      lastX = event.clientX;
      this.point(event);
    };
    svg.onpointerleave = () => {
      this.caption.textContent = hint;
      this.cursor.removeAttribute("d");
    };
    svg.ondblclick = event => {
      const { transfer, time } = this.locate(event);
      transfer ? this.show(...aroundTransfer(transfer)) : this.zoom(ZOOM_STEP, time);
    };
    svg.onkeydown = event => {
      if (!KEY_ACTIONS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this.act(KEY_ACTIONS[event.key]);
    };
  }
}

document.querySelectorAll(".plot").forEach((figure, index) => new Viewer(figure, readPlot(figure, index)));
