// Zones' names on a map: more of them as it zooms in, and a box that finds one. Names arrive as escaped HTML.
window.tndNames = (map, city) => {
  const MOST = 80;
  const frame = map.getContainer();
  const zones = city.zones.map((zone) => zone.properties);
  const decoded = (html) => html.replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(code));
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
  const written = L.layerGroup().addTo(map);
  let found = null;

  function write(zone) {
    const html = `<span class="${zone === found ? "found" : ""}">${zone.name}</span>`;
    const icon = L.divIcon({ className: "tnd-name", html, iconSize: [0, 0] });
    L.marker(zone.at, { icon, interactive: false, keyboard: false, zIndexOffset: zone === found ? 2000 : -500 }).addTo(written);
  }

  // The busiest zones come first, and a name that would cover another waits for a closer view.
  map.writeNames = () => {
    written.clearLayers();
    if (found) write(found);
    if (map.getZoom() < map.getBoundsZoom(map.home) + 0.3) return;
    const edge = frame.getBoundingClientRect();
    const labels = [...frame.querySelectorAll(".tnd-hub span, .tnd-badge span, .tnd-name span")];
    const named = new Set(labels.map((label) => label.textContent));
    const taken = labels.map((label) => label.getBoundingClientRect());
    for (const zone of city.busiest.map((position) => zones[position])) {
      if (!map.getBounds().contains(zone.at) || named.has(decoded(zone.name)) || taken.length > MOST) continue;
      const { x, y } = map.latLngToContainerPoint(zone.at).add([edge.left, edge.top]);
      const half = 3.6 * decoded(zone.name).length + 6;
      const box = { left: x - half, right: x + half, top: y + 2, bottom: y + 24 };
      if (taken.some((other) => box.left < other.right && other.left < box.right && box.top < other.bottom && other.top < box.bottom)) continue;
      taken.push(box);
      write(zone);
    }
  };
  map.on("moveend", map.writeNames);

  const holder = L.DomUtil.create("div", "tnd-find");
  const [box, list] = ["input", "datalist"].map((tag) => L.DomUtil.create(tag, "", holder));
  list.id = `tnd-zones-${L.stamp(map)}`;
  for (const [name, value] of Object.entries({ list: list.id, placeholder: "Find a zone", "aria-label": "Find a zone" })) box.setAttribute(name, value);
  box.addEventListener("focus", () => list.append(...zones.map((zone) => new Option(decoded(zone.name)))), { once: true });
  const find = () => {
    const wanted = folded(box.value);
    const first = (test) => zones.find((zone) => test(folded(decoded(zone.name))));
    found = wanted ? first((name) => name === wanted) ?? first((name) => name.startsWith(wanted)) ?? first((name) => name.includes(wanted)) : null;
    box.classList.toggle("unknown", Boolean(wanted && !found));
    if (found) map.setView(found.at, Math.max(map.getZoom(), map.getBoundsZoom(map.home) + 1.4), { animate: false });
    map.writeNames();
  };
  box.addEventListener("change", find);
  box.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.key === "Enter") find();
    if (event.key === "Enter" || event.key === "Escape") frame.focus();
  });
  L.DomEvent.disableClickPropagation(holder);
  Object.assign(L.control({ position: "bottomright" }), { onAdd: () => holder }).addTo(map);

  // The map is one stop for the Tab key, so typing a letter there leads into the box.
  frame.setAttribute("aria-label", "Map. Arrow keys move it, plus and minus zoom, and typing a name finds a zone.");
  frame.addEventListener("keydown", (event) => {
    if (/^\p{L}$/u.test(event.key) && !event.ctrlKey && !event.metaKey && !event.altKey) {
      box.value = "";
      box.focus();
    }
  });
  const skipped = () => frame.querySelectorAll(":is(a, input, path, svg):not([tabindex='-1'])").forEach((part) => part.setAttribute("tabindex", "-1"));
  new MutationObserver(skipped).observe(frame, { childList: true, subtree: true });
  skipped();
};
