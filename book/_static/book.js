// The filters of the findings page. The address keeps them, so that a view can be linked to.
function filterFindings(form) {
  const fields = [...form.querySelectorAll("input, select")];
  const rows = [...document.querySelectorAll(".claim")];
  const texts = rows.map((row) => row.textContent.toLowerCase());
  const query = new URLSearchParams(location.search);

  function apply() {
    const { text, paper, verdict } = form.elements;
    const words = text.value.toLowerCase().split(/\s+/);
    rows.forEach((row, index) => {
      const chosen = [paper, verdict].every(({ name, value }) => !value || row.dataset[name] === value);
      row.hidden = !chosen || !words.every((word) => texts[index].includes(word));
    });
    form.querySelector("output").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows`;
  }

  for (const field of fields) field.value = query.get(field.name) ?? "";
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", () => {
    const chosen = fields.filter(({ value }) => value).map(({ name, value }) => [name, value]);
    history.replaceState(null, "", `?${new URLSearchParams(chosen)}`);
    apply();
  });
  form.hidden = false;
  apply();
}

// A link to a claim lands on it, opened, whatever the filters say.
function openLinkedClaim() {
  const claim = document.getElementById(location.hash.slice(1));
  if (!claim?.matches(".claim")) return;
  claim.hidden = false;
  (claim.querySelector("details") ?? claim).open = true;
  claim.scrollIntoView({ behavior: "instant" });
}

// Whatever scrolls sideways must be within reach of the keyboard. A formula gets its size late.
const scrollers = new ResizeObserver((changes) => {
  for (const { target } of changes) {
    if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
  }
});
document
  .querySelectorAll("pre, .math, .pst-scrollable-table-container, .cell_output")
  .forEach((element) => scrollers.observe(element));

document.querySelectorAll("form.filters").forEach(filterFindings);
openLinkedClaim();
addEventListener("hashchange", openLinkedClaim);
