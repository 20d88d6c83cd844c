// Plays a scene of animation.py. Its rises are in tenths of a millimetre.
function animate(section, scene) {
  const canvas = section.querySelector("canvas"), pen = canvas.getContext("2d");
  const button = section.querySelector("button"), slider = section.querySelector("input");
  const WIDTH = 1050, HEIGHT = 360, MARGIN = 30, FRAME_HEIGHT = 0.7, FRAME_MS = 40;
  const heights = scene.nodes.map(node => node[1]);
  const top = Math.max(...heights) + 0.25, bottom = Math.min(...heights) - FRAME_HEIGHT - 0.05;
  const across = x => MARGIN + (x - scene.from) / (scene.to - scene.from) * (WIDTH - 2 * MARGIN);
  const down = z => (top - z) / (top - bottom) * (HEIGHT - MARGIN);
  let timer = null;

  function riseAt(rises, x) {
    const last = rises.length - 1;
    const place = Math.min(Math.max((x - scene.from) / (scene.to - scene.from), 0), 1) * last;
    const before = Math.min(Math.floor(place), last - 1), share = place - before;
    return 1e-4 * ((1 - share) * rises[before] + share * rises[before + 1]);
  }

  function stroke(points, colour, width) {
    pen.beginPath();
    points.forEach(([x, y]) => pen.lineTo(x, y));
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.stroke();
  }

  function write(text, x, y, colour, align = "center") {
    pen.fillStyle = colour;
    pen.textAlign = align;
    pen.fillText(text, x, y);
  }

  function drawPantograph(pantograph, frame) {
    const along = pantograph.x[frame], force = pantograph.force[frame];
    if (along < scene.from || along > scene.to) return;
    const x = across(along), head = down(pantograph.z[frame]) + 3;
    const base = down(bottom) - 4, colour = force > 0 ? pantograph.colour : "#b0303a";
    stroke([[x - 22, base], [x + 22, base]], "#1c2430", 4);
    stroke([[x, base], [x + 26, (base + head) / 2], [x, head]], colour, 2.5);
    stroke([[x - 8, head], [x + 8, head]], colour, 4);
    const label = `${pantograph.name}: ${force > 0 ? force.toFixed(0) + " N" : "contact lost"}`;
    const isLeft = x < WIDTH / 2;
    write(label, x + (isLeft ? 34 : -16), (base + head) / 2, colour, isLeft ? "left" : "right");
  }

  function draw() {
    const frame = Number(slider.value), rises = scene.rises[frame];
    const still = number => [across(scene.nodes[number][0]), down(scene.nodes[number][1])];
    const moved = number => {
      const [x, z, wire] = scene.nodes[number];
      return [across(x), down(z + scene.magnified * riseAt(rises[wire], x))];
    };
    pen.setTransform(canvas.width / WIDTH, 0, 0, canvas.height / HEIGHT, 0, 0);
    pen.clearRect(0, 0, WIDTH, HEIGHT);
    pen.font = "13px system-ui, sans-serif";
    for (const [x, name] of scene.masts) {
      stroke([[across(x), 0], [across(x), HEIGHT - MARGIN]], "#ccd", 2);
      write(name, across(x), HEIGHT - 12, "#5a6b7b");
    }
    scene.wires.forEach(wire => stroke(wire.map(still), "#d5dae0", 1));
    scene.droppers.forEach(dropper => stroke(dropper.map(moved), "#5a6b7b", 1));
    scene.wires.forEach((wire, index) =>
      stroke(wire.map(moved), "#1c2430", scene.contact.includes(index) ? 2 : 1.2));
    scene.pantographs.forEach(pantograph => drawPantograph(pantograph, frame));
    section.querySelector("output").textContent = `t = ${scene.times[frame].toFixed(3)} s`;
  }

  function play(on) {
    clearInterval(timer);
    button.textContent = on ? "Pause" : "Play";
    timer = on ? setInterval(() => {
      slider.value = (Number(slider.value) + 1) % scene.times.length;
      draw();
    }, FRAME_MS) : null;
  }

  slider.max = scene.times.length - 1;
  slider.value = Math.floor(0.4 * scene.times.length);
  slider.oninput = () => { play(false); draw(); };
  button.onclick = () => play(timer === null);
  draw();
}
