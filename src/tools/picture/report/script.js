// The page reads without this script, which only unfolds and filters.
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  const entry = target?.closest("details");
  if (entry) entry.open = true;
  target?.scrollIntoView();
}
addEventListener("hashchange", () => reveal(location.hash));
// A link to the place that is current changes no hash.
addEventListener("click", (event) => {
  if (event.target.closest("a")?.hash === location.hash) reveal(location.hash);
});
for (const button of document.querySelectorAll("button")) {
  const entries = button.closest("section").querySelectorAll(".entry");
  button.hidden = entries.length < 2;
  button.onclick = () => entries.forEach((entry) => (entry.open = button.dataset.open === "true"));
}
const filter = document.getElementById("filter");
filter.hidden = false;
filter.oninput = () => {
  const wanted = filter.value.toLowerCase();
  for (const link of document.querySelectorAll("#names a")) {
    link.hidden = !link.textContent.toLowerCase().includes(wanted);
  }
};
filter.onkeydown = (event) => {
  if (event.key === "Enter") document.querySelector("#names a:not([hidden])")?.click();
};
if (location.hash) reveal(location.hash);
