"use strict";
// Draws one view of a plot as SVG. Times are picoseconds from the divergence.

const GUTTER = 104, AXIS = 50, PAD = 8, CHAR_WIDTH = 6.7;
const INVALID = 4, ANY_LEVEL = 15;
const LEVELS = [[0, "VSS"], [1, "VLCD2"], [2, "VLCD1"], [3, "VLCD"]], BITS = [[0, "0"], [3, "1"]];

const levelsOf = row => row.kind === "level" ? LEVELS : BITS;
const levelY = (row, level) => row.top + row.height - PAD - level / 3 * (row.height - 2 * PAD);

// Text goes in as a text node, never as markup.
function add(parent, tag, attributes, text) {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}

// formatTime shows enough decimals to tell apart times that differ by step.
function formatTime(ps, step) {
  const [size, unit] = [[1e12, "s"], [1e9, "ms"], [1e6, "µs"], [1e3, "ns"]].find(([size]) => Math.abs(ps) >= size) || [1, "ps"];
  const decimals = Math.min(12, Math.max(0, Math.ceil(Math.log10(size / step) - 1e-9)));
  return ps === 0 ? "0" : `${(ps / size).toFixed(decimals)} ${unit}`;
}

// ticks returns round numbers from first to last, at least gap apart.
function ticks(first, last, gap) {
  const decade = 10 ** Math.floor(Math.log10(Math.max(gap, 1)));
  const step = decade * [1, 2, 5, 10].find(n => n * decade >= gap), start = Math.ceil(first / step);
  const length = Math.min(100, Math.floor(last / step) - start + 1);
  return { step, values: Array.from({ length }, (_, i) => (start + i) * step) };
}

class Drawing {
  constructor(svg, plot, view, width) {
    Object.assign(this, { svg, plot, view, width });
    svg.replaceChildren();
    const pattern = add(add(svg, "defs", {}), "pattern", { id: plot.id, width: 6, height: 6, patternUnits: "userSpaceOnUse" });
    add(pattern, "path", { class: "hatch", d: "M0 6L6 0" });
    plot.rows.forEach((row, i) => this.backdrop(row, i));
    this.axes();
    for (const row of plot.rows) row.kind === "bus" ? this.transfers(row) : this.trace(row);
    this.divergence();
  }

  x(time) {
    const share = (time - this.view.from) / (this.view.to - this.view.from);
    return Math.round(10 * (GUTTER + Math.min(1, Math.max(0, share)) * (this.width - GUTTER))) / 10;
  }

  backdrop(row, index) {
    if (index % 2 === 0) add(this.svg, "rect", { class: "stripe", y: row.top, width: this.width, height: row.height });
    add(this.svg, "text", { class: row.bad ? "pin bad" : "pin", x: 6, y: row.top + row.height / 2 + 4 }, row.name);
    if (row.kind === "bus") return;
    for (const [level, name] of levelsOf(row)) {
      add(this.svg, "path", { class: "guide", d: `M${GUTTER} ${levelY(row, level)}H${this.width}` });
      add(this.svg, "text", { x: GUTTER - 6, y: levelY(row, level) + 3.5, "text-anchor": "end" }, name);
    }
  }

  axes() {
    const { plot, view } = this, gap = 110 * (view.to - view.from) / (this.width - GUTTER);
    const tick = (time, y, bottom, label) => {
      const x = this.x(time);
      add(this.svg, "path", { class: "guide", d: `M${x} ${y - 9}V${bottom}` });
      if (x + label.length * CHAR_WIDTH < this.width) add(this.svg, "text", { class: "tick", x: x + 4, y }, label);
    };
    const title = (y, text) => add(this.svg, "text", { x: GUTTER - 6, y, "text-anchor": "end" }, text);
    title(AXIS - 6, "time");
    const times = ticks(plot.origin + view.from, plot.origin + view.to, gap);
    for (const time of times.values) tick(time - plot.origin, AXIS - 6, plot.height, formatTime(time, times.step));
    if (plot.period <= 0) return;
    title(AXIS - 22, "cycle");
    for (const cycle of ticks(plot.cycle + view.from / plot.period, plot.cycle + view.to / plot.period, gap / plot.period).values) {
      tick((cycle - plot.cycle) * plot.period, AXIS - 22, AXIS - 19, String(cycle));
    }
  }

  trace(row) {
    const paths = { unjudged: "", wrong: "", expected: "", invalid: "", seen: "", "seen-wrong": "" };
    let joined = false;
    for (const { start, end, seen, allowed, wrong } of row.stretches) {
      if (end < this.view.from || start > this.view.to) continue;
      const left = this.x(start), right = this.x(end);
      const box = (top, height, least = 0) => `M${left} ${top}H${Math.max(right, left + least)}v${height}H${left}z`;
      // A wrong stretch stays visible however short it is.
      if (wrong) paths.wrong += box(row.top, row.height, 3);
      if (allowed === ANY_LEVEL) {
        paths.unjudged += box(row.top + 2, row.height - 4);
      } else {
        for (const [level] of levelsOf(row)) if (allowed >> level & 1) paths.expected += box(levelY(row, level) - 3.5, 7);
      }
      if (seen === INVALID) {
        paths.invalid += box(row.top + PAD, row.height - 2 * PAD, 1);
        if (right - left > 30) add(this.svg, "text", { class: "decoded", x: left + 4, y: levelY(row, 1.5) + 4 }, "X/Z");
      } else {
        const y = levelY(row, seen);
        paths.seen += joined ? `V${y}H${right}` : `M${left} ${y}H${right}`;
        if (wrong) paths["seen-wrong"] += `M${left} ${y}H${Math.max(right, left + 3)}`;
      }
      joined = seen !== INVALID;
    }
    for (const [kind, d] of Object.entries(paths)) {
      if (d) add(this.svg, "path", { class: kind, d, "data-pin": row.name, ...kind === "unjudged" && { fill: `url(#${this.plot.id})` } });
    }
  }

  // A transfer is often a sliver, so its text runs on until the next one.
  transfers(row) {
    const visible = this.plot.transfers.filter(t => t.end >= this.view.from && t.start <= this.view.to);
    visible.forEach((transfer, i) => {
      const left = this.x(transfer.start), width = Math.max(2, this.x(transfer.end) - left);
      add(this.svg, "rect", { class: "transfer", x: left, y: row.top + 4, width, height: row.height - 8, rx: 2 });
      const x = width > 150 ? left + 6 : left + width + 4;
      const room = Math.floor(((visible[i + 1] ? this.x(visible[i + 1].start) : this.width) - x - 4) / CHAR_WIDTH);
      const text = transfer.text.length > room ? transfer.text.slice(0, room - 1) + "…" : transfer.text;
      if (room > 7) add(this.svg, "text", { class: "decoded", x, y: row.top + row.height / 2 + 4 }, text);
    });
  }

  divergence() {
    const group = add(this.svg, "g", { class: "divergence" }), x = this.x(0);
    const before = this.view.from > 0, after = this.view.to < 0, flipped = x > this.width - 130;
    if (!before && !after) add(group, "path", { d: `M${x} 2V14M${x} ${AXIS}V${this.plot.height}` });
    add(group, "text", { x: flipped ? x - 5 : x + 5, y: 11, "text-anchor": flipped ? "end" : "start" },
      `${before ? "← " : ""}first divergence${after ? " →" : ""}`);
  }
}
