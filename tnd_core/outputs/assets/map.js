// Draws the JSON of maps/live.py on a Leaflet map. Its texts arrive as escaped HTML.
window.tnd = (() => {
  const TIP = { sticky: true, className: "tnd-tip" };
  const CROWDED = 200; // zones, beyond which their dots would hide the trunk
  const FILL = "#E9EDF1";

  // Moves a drawn line to its right by its offset in pixels, whatever the zoom.
  function shift(feature, line) {
    const { offset } = feature.properties;
    if (!offset) return;
    line._projectLatlngs = function (places, rings, bounds) {
      const points = places.map((place) => this._map.project(place).subtract(this._map.getPixelOrigin()));
      const ring = points.map((point, k) => {
        const along = points[Math.min(k + 1, points.length - 1)].subtract(points[Math.max(k - 1, 0)]);
        return point.add(L.point(-along.y, along.x).multiplyBy(offset / (Math.hypot(along.x, along.y) || 1)));
      });
      ring.forEach((point) => bounds.extend(point));
      rings.push(ring);
    };
  }

  function base(map, city, online) {
    // st_folium counts clicks from 0 here, but from None in Python. It would report that as a change, and the rerun
    // would cut off any button that was pressed just before.
    if (window.__GLOBAL_DATA__) window.__GLOBAL_DATA__.last_object_clicked_count = null;
    map.createPane("outlines").style.zIndex = 350;
    map.attributionControl?.setPrefix("Leaflet");
    L.control.scale({ metric: !city.miles, imperial: Boolean(city.miles) }).addTo(map);
    map.home = city.bounds;
    const fit = () => map.fitBounds(map.home, { padding: [24, 24], maxZoom: 16, animate: false });
    if (Math.min(map.getSize().x, map.getSize().y) < 60) map.setView(city.bounds[0], 10);
    else fit();
    const zones = L.geoJSON(city.zones, {
      pane: "outlines",
      pointToLayer: (_, at) => L.circleMarker(at, { pane: "outlines" }),
    }).addTo(map);
    zones.bindTooltip((zone) => zone.tip, TIP);

    if (city.streets) {
      map.createPane("streets").style.cssText = "z-index: 360; pointer-events: none";
      const places = (steps) => {
        const points = [];
        for (let k = 0, x = 0, y = 0; k < steps.length; k += 2) points.push([(y += steps[k + 1]) / 1e5, (x += steps[k]) / 1e5]);
        return points;
      };
      const style = { pane: "streets", color: "#9AA3AE", opacity: online ? 0 : 0.4, weight: 0.7, interactive: false, className: "tnd-streets" };
      L.polyline(city.streets.map(places), style).addTo(map);
      if (city.credit) map.attributionControl?.addAttribution(city.credit);
    }

    map.shade = (shades) =>
      zones.eachLayer((zone) => {
        const { zone: position, name, empty } = zone.feature.properties;
        const [colour, tip] = shades[position] ?? [];
        zone.tip = name + (tip ? "\n" + tip : empty ? "\nNo trips" : "");
        zone.setStyle({
          color: city.streets ? "#FFFFFF" : "#B4BCC6",
          weight: 0.7,
          radius: colour ? (city.zones.length > CROWDED ? 6 : 10) : 3,
          fillColor: colour ?? (empty ? "#FFFFFF" : FILL),
          fillOpacity: colour ? 0.85 : online ? 0.1 : 0.9,
        });
      });
    map.shade({});

    // The wheel scrolls the page until the map is clicked. The city fills the frame until it is moved.
    let moved = false;
    const frame = map.getContainer();
    for (const event of ["pointerdown", "keydown"]) frame.addEventListener(event, () => (moved = true), true);
    frame.addEventListener("pointerdown", () => map.scrollWheelZoom.enable(), true);
    frame.addEventListener("pointerleave", () => map.scrollWheelZoom.disable());
    new ResizeObserver(() => {
      if (Math.min(frame.clientWidth, frame.clientHeight) < 60) return; // hidden, or on its way out
      map.invalidateSize();
      if (!moved) fit();
      placeLabels(map);
    }).observe(frame);
    map.focus = (wanted) => {
      if (!wanted && map.home === city.bounds) return;
      map.home = wanted ?? city.bounds;
      if (!moved) fit();
    };
    map.on("zoomend", () => placeLabels(map));
    if (city.zones.length) tndNames(map, city);
  }

  function draw(group, layer) {
    const barrier = { color: "#CC79A7", weight: 3, opacity: 0.9, fillOpacity: 0.35, className: "tnd-barrier" };
    L.geoJSON(layer.barriers, { interactive: false, style: barrier }).addTo(group);
    const fill = ({ properties: area }) => ({ stroke: false, fillColor: area.colour, fillOpacity: 0.75, className: "tnd-area" });
    const areas = L.geoJSON(layer.areas, { style: fill }).addTo(group);
    const lines = L.geoJSON(layer.lines, {
      interactive: false,
      onEachFeature: shift,
      style: ({ properties: line }) => ({
        color: line.colour,
        weight: line.width,
        opacity: { halo: 0.35, faint: 0.45, flow: 0.5 }[line.kind] ?? 0.92,
        dashArray: line.dashed ? "7 5" : null,
        lineCap: line.dashed ? "butt" : "round",
        className: line.kind.replace(/\w+/g, "tnd-$&"),
      }),
    }).addTo(group);
    // A wider, invisible twin makes a thin link easy to point at.
    const targets = L.geoJSON(layer.lines, {
      filter: (line) => line.properties.tip,
      onEachFeature: shift,
      style: ({ properties: line }) => ({
        opacity: 0,
        weight: Math.max(line.width, line.offset ? 0 : 9),
        className: "tnd-target",
      }),
    });
    const dots = L.geoJSON(layer.dots, {
      pointToLayer: ({ properties: dot }, at) =>
        L.circleMarker(at, {
          radius: dot.radius,
          color: "#30343A",
          weight: 0.8,
          fillColor: dot.colour,
          fillOpacity: 1,
          className: dot.label ? "tnd-zone tnd-named" : "tnd-zone",
        }),
    });
    for (const marks of [areas, targets, dots]) marks.bindTooltip((mark) => mark.feature.properties.tip, TIP).addTo(group);

    const write = ([lon, lat], className, text, zIndexOffset, style = "") => {
      const icon = L.divIcon({ className, html: `<span style="${style}">${text}</span>`, iconSize: [0, 0] });
      L.marker([lat, lon], { icon, interactive: false, keyboard: false, zIndexOffset }).addTo(group);
    };
    for (const { geometry, properties } of layer.lines.filter((line) => line.properties.badge)) {
      const middle = (geometry.coordinates.length - 1) / 2;
      const [a, b] = [Math.floor(middle), Math.ceil(middle)].map((k) => geometry.coordinates[k]);
      write([(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], "tnd-badge", properties.badge, 1000, `background:${properties.colour}`);
    }
    for (const { geometry, properties } of layer.dots.filter((dot) => dot.properties.label).reverse()) {
      write(geometry.coordinates, "tnd-hub", properties.label, 0);
    }

    const shown = (map) => {
      map.shade(layer.shades);
      map.focus(layer.focus);
      if (layer.dots.length > CROWDED) {
        lines.eachLayer((line) => /trunk|extra|picked/.test(line.feature.properties.kind) && line.bringToFront());
        dots.eachLayer((dot) => dot.feature.properties.label && dot.bringToFront());
      }
      placeLabels(map);
      map.writeNames?.();
    };
    if (group._map) shown(group._map);
    group.on("add", () => shown(group._map));
  }

  // Each hub's label takes the side on which it stays in the frame and covers least of the other labels and hubs.
  function placeLabels(map) {
    const frame = map.getContainer();
    const edge = frame.getBoundingClientRect();
    const boxes = (selector) => [...frame.querySelectorAll(selector)].map((mark) => mark.getBoundingClientRect());
    const overlap = (a, b) =>
      Math.max(0, Math.min(a.right, b.right) - Math.max(a.left, b.left)) *
      Math.max(0, Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top));
    const hubs = boxes(".tnd-zone").filter((dot) => dot.width > 9);
    // A label that came near another named zone would be read as its name.
    const around = ({ left, right, top, bottom }) => ({ left: left - 7, right: right + 7, top: top - 7, bottom: bottom + 7 });
    const named = boxes(".tnd-named").map(around);
    // A line's number gives way to those before it, until the map is zoomed in.
    const texts = [];
    const mayHide = frame.querySelector(".tnd-service");
    for (const badge of frame.querySelectorAll(".tnd-badge span")) {
      const box = badge.getBoundingClientRect();
      const hidden = mayHide && [...texts, ...hubs].some((other) => overlap(box, other) > 12);
      badge.style.visibility = hidden ? "hidden" : "";
      if (!hidden) texts.push(box);
    }
    const written = [];
    for (const label of frame.querySelectorAll(".tnd-hub span")) {
      const at = label.parentElement.getBoundingClientRect();
      const own = { left: at.left, right: at.left + 1, top: at.top, bottom: at.top + 1 };
      const costs = ["right", "left", "above", "below"].map((side) => {
        label.className = side;
        const box = label.getBoundingClientRect();
        const covers = (others) => others.reduce((sum, other) => sum + overlap(box, other), 0);
        return [Math.round(5 * (covers(texts) - overlap(box, edge)) + covers(hubs) + 3 * covers(named.filter((dot) => !overlap(dot, own)))), side];
      });
      label.className = costs.reduce((best, cost) => (cost[0] < best[0] ? cost : best))[1];
      const box = label.getBoundingClientRect();
      const buried = written.some((other) => overlap(box, other) > 0.2 * box.width * box.height);
      label.style.visibility = buried ? "hidden" : ""; // until the map is zoomed in
      if (!buried) for (const boxes of [texts, written]) boxes.push(box);
    }
  }

  return { base, draw };
})();
