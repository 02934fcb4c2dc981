const search = document.getElementById("search"), verdict = document.getElementById("verdict");
const rows = [...document.querySelectorAll(".scenario")].map((row) => ({
  row,
  text: row.firstElementChild.textContent.toLowerCase(),
  clauses: row.querySelector(".numbers").textContent.split(" "),
}));

function filter() {
  const wanted = search.value.trim().toLowerCase(), isClause = /^\d+(\.\d+)*[a-z]?$/.test(wanted);
  // By whole parts, so that 6.4.1 is not 6.4.10.
  const under = (clause) => clause.startsWith(wanted) && !/^\d/.test(clause.slice(wanted.length));
  for (const { row, text, clauses } of rows) {
    const fits = isClause ? clauses.some(under) : text.includes(wanted);
    row.hidden = !fits || (verdict.value !== "" && row.dataset.verdict !== verdict.value);
  }
  document.getElementById("shown").textContent = rows.filter(({ row }) => !row.hidden).length;
}

function showOnly(words) {
  [search.value, verdict.value] = [words, ""];
  filter();
}

function openTarget() {
  const target = document.getElementById(location.hash.slice(1));
  if (target?.tagName !== "DETAILS") return;
  if (target.hidden) showOnly("");
  target.open = true;
  target.scrollIntoView();
}

search.addEventListener("input", filter);
verdict.addEventListener("change", filter);
document.addEventListener("click", ({ target }) => target.dataset?.clause && showOnly(target.dataset.clause));
addEventListener("hashchange", openTarget);
openTarget();
