const form = document.getElementById("search"), track = document.getElementById("track"), shown = {};
let asked = 0, timer;

async function refresh() {
  clearTimeout(timer);
  const own = ++asked;
  let parts;
  try {
    const answer = await fetch(`state?${new URLSearchParams(new FormData(form))}`, { signal: AbortSignal.timeout(6000) });
    parts = await answer.json();
  } catch {}
  if (own !== asked) return;
  document.getElementById("stale").hidden = Boolean(parts);
  // The server has escaped every text in these.
  for (const [id, markup] of Object.entries(parts ?? {})) {
    if (shown[id] !== markup) document.getElementById(id).innerHTML = shown[id] = markup;
  }
  timer = setTimeout(refresh, 1000);
}

const showAt = (button) => { track.scrollLeft = button.dataset.x - track.clientWidth / 2; };
document.addEventListener("click", ({ target }) => target.dataset?.x && showAt(target));
form.addEventListener("input", refresh);
form.addEventListener("submit", (event) => event.preventDefault());
refresh().then(() => {
  const first = document.querySelector("#trains button") ?? document.querySelector("button[data-x]");
  if (first) showAt(first);
});
