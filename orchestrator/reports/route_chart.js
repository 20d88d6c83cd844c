// Draws a scene of route_chart.py: panels under one chainage axis, which zoom and pan together.
// Every x is a distance along the route. Users' text is only ever drawn, or set as textContent.
function chartRoute(section, scene) {
  const canvas = section.querySelector("canvas"), pen = canvas.getContext("2d");
  const readout = section.querySelector("output");
  const LEFT = 62, RIGHT = 12, TITLE = 26, LANE = 15, NAMES = 58, AXIS = 40, NARROWEST = 10;
  const INK = "#1c2430", GREY = "#5a6b7b", RED = "#b0303a", AMBER = "#d9a00d", EMPTY = 65535;
  const MOST_MASTS = 120;  // beyond which details are left out
  const lanes = [...new Set(scene.marks.map(mark => mark.kind))];
  let view = [scene.from, scene.to], width = 0, height = 0, chosen = null, drag = null;

  for (const series of scene.panels.flatMap(panel => panel.series)) {
    if (!series.bins) continue;
    const text = atob(series.bins), codes = series.bins = new Uint16Array(text.length / 2);
    for (let n = 0; n < codes.length; n++)
      codes[n] = text.charCodeAt(2 * n) | text.charCodeAt(2 * n + 1) << 8;
  }
  for (const panel of scene.panels) {
    panel.top = height + TITLE;
    height = panel.top + panel.height;
  }
  const lanesTop = height + 10, axisTop = lanesTop + LANE * lanes.length + 4;
  height = axisTop + AXIS + NAMES;

  const across = x => LEFT + (x - view[0]) / (view[1] - view[0]) * (width - LEFT - RIGHT);
  const along = pixel => view[0] + (pixel - LEFT) / (width - LEFT - RIGHT) * (view[1] - view[0]);
  const inView = x => x >= view[0] && x <= view[1];
  const legAt = x => scene.legs.findLast(([start]) => start <= x) || scene.legs[0];

  function chainageText(x, digits) {
    const [start, chainage] = legAt(x), metres = chainage + x - start;
    const size = Number(Math.abs(metres).toFixed(digits)), rest = (size % 1000).toFixed(digits);
    const padded = rest.padStart(digits ? 4 + digits : 3, "0");
    return `${metres < 0 && size ? "-" : ""}${Math.floor(size / 1000)}+${padded}`;
  }

  function roundStep(least) {
    const power = 10 ** Math.floor(Math.log10(least));
    return power * [1, 2, 5, 10].find(factor => factor * power >= least);
  }

  function stroke(points, colour, lineWidth = 1, dashes = []) {
    pen.beginPath();
    points.forEach(([x, y]) => pen.lineTo(x, y));
    Object.assign(pen, { strokeStyle: colour, lineWidth, lineJoin: "round" });
    pen.setLineDash(dashes);
    pen.stroke();
  }

  function write(text, x, y, colour = INK, align = "left") {
    Object.assign(pen, { fillStyle: colour, textAlign: align });
    pen.fillText(text, x, y);
    return pen.measureText(text).width;
  }

  function box(from, to, top, tall, colour) {
    const left = Math.max(across(from), LEFT), right = Math.min(across(to), width - RIGHT);
    pen.fillStyle = colour;
    if (right >= left) pen.fillRect(left - 1, top, right - left + 2, tall);
  }

  // [x, lowest, highest] for each column of pixels, so that no peak is lost at any zoom.
  function columns(series, from, to, count) {
    if (!series.bins) {
      // A line also needs the points just outside.
      const { x, y } = series, reach = series.stems ? 0 : 1, last = x.length - 1;
      return x.map((at, n) => [at, y[n], y[n]])
        .filter((_, n) => x[Math.min(n + reach, last)] >= from && x[Math.max(n - reach, 0)] <= to);
    }
    const { bins, start, step, base, unit } = series, found = [];
    const first = Math.max(Math.floor((from - start) / step), 0);
    const last = Math.min(Math.floor((to - start) / step) + 1, bins.length / 2);
    const group = Math.max(Math.floor((last - first) / count), 1);
    for (let bin = first; bin < last; bin += group) {
      const end = Math.min(bin + group, last);
      let lowest = EMPTY, highest = 0;
      for (let n = 2 * bin; n < 2 * end; n += 2) {
        if (bins[n] === EMPTY) continue;
        if (bins[n] < lowest) lowest = bins[n];
        if (bins[n + 1] > highest) highest = bins[n + 1];
      }
      if (lowest !== EMPTY)
        found.push([start + step * (bin + end) / 2, base + unit * lowest, base + unit * highest]);
    }
    return found;
  }

  function drawSeries(series, points, down) {
    const upper = points.map(([x, , highest]) => [across(x), down(highest)]);
    pen.globalAlpha = series.faint ? 0.3 : 1;
    pen.fillStyle = series.colour;
    if (series.stems) {
      for (const [x, y] of upper) {
        stroke([[x, down(0)], [x, y]], series.colour, upper.length > 200 ? 1 : 2);
        if (upper.length <= 200) pen.fillRect(x - 3, y - 2, 6, 4);
      }
    } else if (series.bins) {
      const lower = points.map(([x, lowest]) => [across(x), down(lowest)]).reverse();
      pen.globalAlpha *= 0.85;
      stroke([...upper, ...lower], series.colour);
      pen.fill();
    } else stroke(upper, series.colour, 1, series.dashed ? [5, 4] : []);
    pen.globalAlpha = 1;
  }

  function drawPanel(panel, masts) {
    const drawn = panel.series.map(series => columns(series, ...view, width - LEFT - RIGHT));
    const values = drawn.filter((_, n) => !panel.series[n].backdrop).flat();
    let low = Math.min(...panel.includes), high = Math.max(...panel.includes);
    for (const [, lowest, highest] of values) [low, high] = [Math.min(low, lowest), Math.max(high, highest)];
    if (!(high >= low)) [low, high] = [0, 1];
    const margin = Math.max(0.07 * (high - low), panel.resolution), bottom = panel.top + panel.height;
    [low, high] = [low === 0 ? 0 : low - margin, high + margin];
    const down = y => bottom - (y - low) / (high - low) * panel.height;
    panel.shown = drawn;

    pen.font = "600 13px system-ui, sans-serif";
    let x = LEFT + write(panel.title, LEFT, panel.top - 7) + 18;
    pen.font = "12px system-ui, sans-serif";
    for (const series of new Map(panel.series.map(own => [own.name, own])).values()) {
      pen.globalAlpha = series.faint ? 0.3 : 1;
      stroke([[x, panel.top - 11], [x + 14, panel.top - 11]], series.colour, 3);
      pen.globalAlpha = 1;
      x += write(series.name, x + 18, panel.top - 7, GREY) + 32;
    }
    const step = roundStep((high - low) / panel.height * 18);
    for (let n = Math.ceil(low / step); n * step <= high; n++) {
      stroke([[LEFT, down(n * step)], [width - RIGHT, down(n * step)]], "#eceff2");
      write(String(Number((n * step).toPrecision(8))), LEFT - 6, down(n * step) + 4, INK, "right");
    }
    pen.save();
    pen.beginPath();
    pen.rect(LEFT, panel.top, width - LEFT - RIGHT, panel.height);
    pen.clip();
    if (masts.length < MOST_MASTS)
      for (const [at] of masts) stroke([[across(at), panel.top], [across(at), bottom]], "#d5dae0");
    if (chosen) box(chosen[0], chosen[1], panel.top, panel.height, "#d9a00d26");
    panel.series.forEach((series, n) => {
      if (!series.detail || masts.length < MOST_MASTS) drawSeries(series, drawn[n], down);
    });
    for (const finding of panel.findings.filter(own => inView(own.x))) {
      const at = across(finding.x);
      stroke([[at - 4, panel.top], [at + 4, panel.top], [at, panel.top + 8]], "#0000");
      pen.fillStyle = finding.binds ? RED : AMBER;
      pen.fill();
    }
    pen.restore();
    stroke([[LEFT, panel.top], [LEFT, bottom], [width - RIGHT, bottom]], GREY);
  }

  function drawMarks() {
    pen.font = "11px system-ui, sans-serif";
    lanes.forEach((kind, n) => write(kind, LEFT - 6, lanesTop + LANE * n + 10, GREY, "right"));
    for (const mark of scene.marks) {
      const top = lanesTop + LANE * lanes.indexOf(mark.kind);
      const [from, to] = [Math.max(mark.from, view[0]), Math.min(mark.to, view[1])];
      if (from > to) continue;
      box(from, to, top, LANE - 2, mark.colour);
      if (pen.measureText(mark.label).width + 6 < across(to) - across(from))
        write(mark.label, across((from + to) / 2), top + 10, INK, "center");
    }
  }

  function drawAxis(masts) {
    pen.font = "12px system-ui, sans-serif";
    stroke([[LEFT, axisTop], [width - RIGHT, axisTop]], INK);
    const step = roundStep((view[1] - view[0]) / width * 85);
    let taken = -Infinity;
    scene.legs.forEach(([start, chainage], leg) => {
      const from = Math.max(leg ? start : -Infinity, view[0]);
      const to = Math.min(scene.legs[leg + 1]?.[0] ?? Infinity, view[1]);
      for (let n = Math.ceil((chainage + from - start) / step); n * step - chainage + start <= to; n++) {
        const x = n * step - chainage + start;
        stroke([[across(x), axisTop], [across(x), axisTop + 5]], INK);
        if (across(x) - taken > 55)
          write(chainageText(x, 0), Math.min(taken = across(x), width - 32), axisTop + 18, INK, "center");
      }
    });
    write("km", 0, axisTop + 18, GREY);
    write("mast", 0, axisTop + 48, GREY);
    taken = -Infinity;
    for (const [x, name] of masts) {
      if (across(x) - taken < (masts.length < 70 ? 13 : 45)) continue;
      pen.save();
      pen.translate((taken = across(x)) + 4, axisTop + 28);
      pen.rotate(-Math.PI / 2);
      write(name.length > 11 ? "…" + name.slice(-10) : name, 0, 0, GREY, "right");
      pen.restore();
    }
  }

  function draw() {
    const density = Math.max(window.devicePixelRatio, 1);
    width = canvas.clientWidth || 1050;
    Object.assign(canvas, { width: width * density, height: height * density });
    pen.scale(density, density);
    const masts = scene.masts.filter(([x]) => inView(x));
    scene.panels.forEach(panel => drawPanel(panel, masts));
    drawMarks();
    drawAxis(masts);
    if (drag && !drag.pans) box(...[drag.from, drag.to].sort((a, b) => a - b), TITLE, axisTop - TITLE, "#1f63a826");
    const names = masts.length ? `, masts ${masts[0][1]} to ${masts.at(-1)[1]}` : "";
    section.querySelector(".view").textContent =
      `${chainageText(view[0], 0)} to ${chainageText(view[1], 0)}${names}`;
  }

  function show(from, to) {
    const length = Math.min(Math.max(to - from, NARROWEST), scene.to - scene.from);
    const start = Math.min(Math.max((from + to - length) / 2, scene.from), scene.to - length);
    view = [start, start + length];
    draw();
  }

  function zoom(factor, about = (view[0] + view[1]) / 2) {
    show(...view.map(x => about + factor * (x - about)));
  }

  function tell(x) {
    const nearest = (items, place) =>
      items.reduce((best, own) => Math.abs(place(own) - x) < Math.abs(place(best) - x) ? own : best);
    const parts = [`${chainageText(x, 1)}, near mast ${nearest(scene.masts, own => own[0])[1]}`];
    for (const panel of scene.panels) panel.series.forEach((series, n) => {
      if (series.backdrop || series.faint || !panel.shown[n].length) return;
      const ends = nearest(panel.shown[n], own => own[0]).slice(1).map(y => y.toFixed(panel.digits));
      const [quantity, unit] = panel.title.slice(0, -1).split(" [");
      parts.push(`${quantity.toLowerCase()} ${[...new Set(ends)].join(" to ")} ${unit}`);
    });
    readout.textContent = parts.join(" · ");
  }

  canvas.onpointerdown = event => {
    drag = { from: along(event.offsetX), to: along(event.offsetX), pans: event.shiftKey };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = event => {
    const x = along(event.offsetX);
    if (!drag) return inView(x) && tell(x);
    drag.to = x;
    drag.pans ? show(...view.map(end => end + drag.from - x)) : draw();
  };
  canvas.onpointerup = () => {
    if (!drag) return;
    const [from, to] = [drag.from, drag.to].sort((a, b) => a - b), pans = drag.pans;
    drag = null;
    !pans && across(to) - across(from) > 4 ? show(from, to) : draw();
  };
  const shift = share => show(...view.map(end => end + share * (view[1] - view[0])));
  const actions = {
    whole: () => show(scene.from, scene.to),
    in: () => zoom(0.5), out: () => zoom(2), back: () => shift(-0.5), on: () => shift(0.5),
  };
  canvas.ondblclick = actions.whole;
  for (const button of section.querySelectorAll("button")) button.onclick = actions[button.name];
  // A row of a table shows its stretch, with two more masts on each side.
  document.addEventListener("click", event => {
    const row = event.target.closest("tr[data-from]");
    if (!row) return;
    chosen = [Number(row.dataset.from), Number(row.dataset.to)];
    const before = scene.masts.filter(([x]) => x < chosen[0] - 0.01).slice(-2)[0]?.[0] ?? chosen[0];
    const after = scene.masts.filter(([x]) => x > chosen[1] + 0.01).slice(0, 2).at(-1)?.[0] ?? chosen[1];
    show(before - 2, after + 2);
    section.scrollIntoView();
  });
  window.addEventListener("resize", draw);
  section.scene = scene;
  draw();
}
