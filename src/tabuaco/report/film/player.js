// Plays a film. The element around this script holds the film's markup and data.
(async () => {
  "use strict";

  const SECONDS_FOR_THE_FILM = 15;
  const LONGEST_STILL_MS = 400;
  const ZOOM = 4;
  const ZOOM_OF_PENS = 1.4;
  const PAN_STEP = 0.25 / ZOOM; // as a share of the graph's width
  const MAP_WIDTH_IN_POINTS = 468; // that of a report's map, so that lines look the same on both
  const LEAST_POINT_PX = 1.15; // On a small map, lines would otherwise fade away.

  const root = document.currentScript.parentElement;
  const one = (selector) => root.querySelector(selector);
  const all = (selector) => [...root.querySelectorAll(selector)];
  const data = JSON.parse(one("script[type='application/json']").textContent);
  const lastMoment = data.sorties.length - 1;
  const lastSortie = data.sorties[lastMoment];
  const isWholePage = document.body.classList.contains("film-page");

  let moment = 0;
  let timer = null; // It is set while the film plays.
  let focus = null; // the place that the maps are zoomed on, or null for the whole graph

  // Unpacking the data

  /** Turn compressed bytes in base64 into an ArrayBuffer. */
  function unpack(text) {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Response(stream).arrayBuffer();
  }

  /** Add up a layer's changes, and return its levels in each still. */
  async function unpackLevels(text, stillCount) {
    const levels = new Uint8Array(await unpack(text));
    const size = levels.length / stillCount;
    for (let place = size; place < levels.length; place++) {
      levels[place] += levels[place - size];
    }
    return Array.from({ length: stillCount }, (_, still) =>
      levels.subarray(still * size, (still + 1) * size),
    );
  }

  /** Return a colony's canvas, with the levels of each of its layers in each still. */
  async function unpackMap(canvas, colony) {
    const stillCount = data.captions[colony].length;
    const layers = data.levels[colony].map((text) => unpackLevels(text, stillCount));
    return { canvas, layers: await Promise.all(layers) };
  }

  const maps = await Promise.all(all("canvas").map(unpackMap));
  const places = new Float32Array(maps.length ? await unpack(data.graph.places) : 0);
  const edges = new Uint32Array(maps.length ? await unpack(data.graph.edges) : 0);
  const everyEdge = new Uint8Array(edges.length / 2).fill(1);

  /** Return the item of the present moment. A trial that is over keeps its last one. */
  function present(items) {
    return items[Math.min(moment, items.length - 1)];
  }

  // Drawing the maps

  /** Work out how a canvas shows the graph: at x * scale + left, and y * scale + top. */
  function viewOf(canvas) {
    const aspect = Number(canvas.style.getPropertyValue("--aspect"));
    const fitted = Math.min(canvas.clientWidth, canvas.clientHeight * aspect);
    const scale = focus ? ZOOM * fitted : fitted;
    const point = Math.max(fitted / MAP_WIDTH_IN_POINTS, LEAST_POINT_PX);
    const middle = focus ?? { x: 0.5, y: 0.5 / aspect };
    return {
      scale,
      left: canvas.clientWidth / 2 - middle.x * scale,
      top: canvas.clientHeight / 2 - middle.y * scale,
      point: focus ? ZOOM_OF_PENS * point : point,
    };
  }

  /** Add an edge or a node's mark to a path. A path ignores nodes whose place is NaN. */
  function trace(path, item, pen, view) {
    const x = (node) => places[2 * node] * view.scale + view.left;
    const y = (node) => places[2 * node + 1] * view.scale + view.top;
    const radius = (pen.size * view.point) / 2;
    if (pen.shape === "line") {
      path.moveTo(x(edges[2 * item]), y(edges[2 * item]));
      path.lineTo(x(edges[2 * item + 1]), y(edges[2 * item + 1]));
    } else if (pen.shape === "circle") {
      path.moveTo(x(item) + radius, y(item));
      path.arc(x(item), y(item), radius, 0, 2 * Math.PI);
    } else {
      path.rect(x(item) - radius, y(item) - radius, 2 * radius, 2 * radius);
    }
  }

  function paint(context, path, pen, view) {
    context.globalAlpha = pen.opacity;
    if (pen.shape === "line") {
      context.strokeStyle = pen.colour;
      context.lineWidth = pen.size * view.point;
    } else {
      context.fillStyle = pen.colour;
      context.fill(path);
      context.strokeStyle = pen.outline;
      context.lineWidth = 0.8 * view.point;
    }
    context.stroke(path);
  }

  /** Draw each edge or node with the pen of its level. Level 0 has none. */
  function drawLayer(context, levels, pens, view) {
    const paths = pens.map(() => new Path2D());
    levels.forEach((level, item) => {
      if (level) {
        trace(paths[level - 1], item, pens[level - 1], view);
      }
    });
    paths.forEach((path, place) => paint(context, path, pens[place], view));
  }

  function drawMap({ canvas, layers }) {
    const view = viewOf(canvas);
    canvas.width = canvas.clientWidth * devicePixelRatio; // This also wipes the canvas.
    canvas.height = canvas.clientHeight * devicePixelRatio;
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.lineCap = "round";
    drawLayer(context, everyEdge, [data.bareEdge], view);
    data.layers.forEach(({ name, pens }, layer) => {
      if (one(`.legend [name=${name}]`).checked) {
        drawLayer(context, present(layers[layer]), pens, view);
      }
    });
    root.style.setProperty("--point", `${view.point}px`);
  }

  // Showing a moment

  function clockText(sortie) {
    return `sortie ${sortie.toLocaleString("en")} of ${lastSortie.toLocaleString("en")}`;
  }

  function show(wanted = moment) {
    moment = Math.max(0, Math.min(wanted, lastMoment));
    const sortie = data.sorties[moment];
    one(".slider").value = moment;
    one(".slider").setAttribute("aria-valuetext", clockText(sortie));
    one(".clock > span").textContent = clockText(sortie);
    root.style.setProperty("--progress", `${(100 * sortie) / Math.max(lastSortie, 1)}%`);
    all(".caption > span").forEach((caption, colony) => {
      caption.textContent = present(data.captions[colony]);
    });
    all(".reading").forEach((reading, curve) => {
      reading.textContent = present(data.readings[curve]);
    });
    maps.forEach(drawMap);
  }

  // The controls

  function pause() {
    clearInterval(timer);
    timer = null;
    one(".play").textContent = "Play";
  }

  function advance() {
    show(moment + 1);
    if (moment === lastMoment) {
      pause();
    }
  }

  function playOrPause() {
    if (timer) {
      pause();
      return;
    }
    if (moment === lastMoment) {
      show(0);
    }
    const stillMs = Math.min((1000 * SECONDS_FOR_THE_FILM) / lastMoment, LONGEST_STILL_MS);
    timer = setInterval(advance, stillMs);
    one(".play").textContent = "Pause";
  }

  function seek(wanted) {
    pause();
    show(wanted);
  }

  /** Go to the moment that is nearest to the pointer on a chart. */
  function seekOnChart(event) {
    const box = event.currentTarget.getBoundingClientRect();
    const sortie = (lastSortie * (event.clientX - box.left)) / box.width;
    const distances = data.sorties.map((each) => Math.abs(each - sortie));
    seek(distances.indexOf(Math.min(...distances)));
  }

  function zoomOn(place) {
    focus = place;
    root.classList.toggle("is-zoomed", Boolean(focus));
    one(".zoom").textContent = focus ? "Zoom out" : "Zoom in";
    show();
  }

  /** Zoom in on the first nest, or else on the first prize. Zoom out if the maps are zoomed. */
  function zoomOnNest() {
    if (focus || !maps.length) {
      zoomOn(null);
      return;
    }
    const layer = data.layers.findIndex(({ pens }) => pens[0].shape !== "line");
    const node = present(maps[0].layers[layer]).findIndex(Boolean);
    zoomOn({ x: places[2 * node], y: places[2 * node + 1] });
  }

  function zoomOnPointer(event) {
    const { scale, left, top } = viewOf(event.target);
    zoomOn(focus ? null : { x: (event.offsetX - left) / scale, y: (event.offsetY - top) / scale });
  }

  function pan(right, down) {
    if (focus) {
      zoomOn({ x: focus.x + right * PAN_STEP, y: focus.y + down * PAN_STEP });
    }
  }

  const KEYS = {
    " ": playOrPause,
    ArrowLeft: () => seek(moment - 1),
    ArrowRight: () => seek(moment + 1),
    Home: () => seek(0),
    End: () => seek(lastMoment),
    z: zoomOnNest,
    Z: zoomOnNest,
  };
  const KEYS_WITH_SHIFT = {
    ArrowLeft: () => pan(-1, 0),
    ArrowRight: () => pan(1, 0),
    ArrowUp: () => pan(0, -1),
    ArrowDown: () => pan(0, 1),
    Z: zoomOnNest,
  };

  function onKey(event) {
    const action = (event.shiftKey ? KEYS_WITH_SHIFT : KEYS)[event.key];
    const isForBrowser = event.ctrlKey || event.altKey || event.metaKey;
    const pressesControl = event.key === " " && event.target.matches("button, [type=checkbox]");
    if (action && !isForBrowser && !pressesControl) {
      event.preventDefault();
      action();
    }
  }

  /** Start the film when it first comes into view, unless the reader has moved it on. */
  function playOnceSeen() {
    const observer = new IntersectionObserver((entries) => {
      if (entries.some((entry) => entry.isIntersecting)) {
        observer.disconnect();
        if (!timer && moment === 0) {
          playOrPause();
        }
      }
    });
    observer.observe(one(".colonies"));
  }

  /** In a notebook the page lies in a frame, which is to be as high as the page. */
  function fitFrame(frame) {
    root.style.setProperty("--map-height", "30rem");
    new ResizeObserver(() => {
      frame.style.height = `${document.documentElement.offsetHeight}px`;
    }).observe(document.body);
  }

  one(".play").addEventListener("click", playOrPause);
  one(".zoom").addEventListener("click", zoomOnNest);
  one(".slider").addEventListener("input", (event) => seek(event.target.valueAsNumber));
  one(".legend").addEventListener("change", () => show());
  for (const { canvas } of maps) {
    canvas.addEventListener("click", zoomOnPointer);
    new ResizeObserver(() => show()).observe(canvas);
  }
  for (const plot of all(".plot")) {
    plot.addEventListener("pointerdown", seekOnChart);
    plot.addEventListener("pointermove", (event) => event.buttons && seekOnChart(event));
  }
  // Inside a report, the keys belong to the film only while it has the focus.
  (isWholePage ? document : root).addEventListener("keydown", onKey);

  one(".clock").dataset.longest = clockText(lastSortie);
  if (isWholePage && window.frameElement) {
    fitFrame(window.frameElement);
  }
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) {
    show(lastMoment);
  } else {
    show(0);
    playOnceSeen();
  }
})();
