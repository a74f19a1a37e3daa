/* global document */
// Sorting and filtering. Without this script, the page still shows everything.
const form = document.querySelector('form');
const collator = new Intl.Collator('en', { numeric: true });

/** Each service's row, with the parts of the page that are shown or hidden along with it. */
const services = [...document.querySelectorAll('#services tbody tr')].map((row) => {
  const parts = [...document.querySelectorAll(`[data-service="${row.dataset.service}"]`)];
  const text = parts.map((part) => part.textContent).join(' ');
  return { row, parts, text: text.toLowerCase() };
});

function matches({ row, text }) {
  const { words, standard, failing } = form.elements;
  const wanted = words.value.toLowerCase().split(/\s+/);
  return (
    wanted.every((word) => text.includes(word)) &&
    (!failing.checked || row.dataset.ok === 'false') &&
    (!standard?.value || [...row.cells].some((cell) => cell.dataset.standard === standard.value))
  );
}

function filter() {
  const shown = new Set(services.filter(matches));
  for (const service of services) {
    for (const part of service.parts) part.hidden = !shown.has(service);
  }
  form.elements.shown.value = `Showing ${shown.size} of ${services.length}`;
}

function compare(one, other) {
  if (one.dataset.rank && other.dataset.rank) return one.dataset.rank - other.dataset.rank;
  return collator.compare(one.textContent.trim(), other.textContent.trim());
}

function sortBy(header) {
  const sign = header.ariaSort === 'ascending' ? -1 : 1;
  for (const other of header.parentElement.cells) other.ariaSort = null;
  header.ariaSort = sign > 0 ? 'ascending' : 'descending';
  const [body] = header.closest('table').tBodies;
  const cellOf = (row) => row.cells[header.cellIndex];
  body.append(...[...body.rows].sort((one, other) => sign * compare(cellOf(one), cellOf(other))));
}

for (const button of document.querySelectorAll('th button')) {
  button.addEventListener('click', () => sortBy(button.parentElement));
}
for (const link of document.querySelectorAll('th a')) {
  link.addEventListener('click', () => (document.querySelector(link.hash).open = true));
}
form.addEventListener('input', filter);
form.addEventListener('submit', (event) => event.preventDefault());
form.hidden = false;
filter();
