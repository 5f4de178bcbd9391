// The yard with no network. What is typed is kept in this browser, and what is saved waits there until it is sent.
// An entry has the person, the form's address, a title, its fields with their files, and a state: "draft" while it
// is being filled in, "waiting" once it is saved, and "refused" where the server wants it corrected.

const PAGES = "thermweb-yard";
const RETRY = 20000; // ms
const outbox = document.querySelector("#outbox");
const form = document.querySelector("#visit");
const { person } = outbox.dataset;
const here = location.pathname + location.search;
const draftKey = `${person} ${here}`;
const keptFiles = new Map(); // by field: a browser does not let a page choose files again
let signedOut = false;
let sendingKey = form?.elements.sending.value;

const database = new Promise((resolve, reject) => {
  const request = indexedDB.open("thermweb-yard");
  request.onupgradeneeded = () => request.result.createObjectStore("entries", { keyPath: "key" });
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

async function stored(use) {
  const transaction = (await database).transaction("entries", "readwrite", { durability: "strict" });
  const request = use(transaction.objectStore("entries"));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

// In the order in which they were saved.
async function entries() {
  const all = await stored((store) => store.getAll());
  return all.filter((entry) => entry.person === person).sort((a, b) => (a.turn ?? 0) - (b.turn ?? 0));
}

// A vehicle's own form goes on from what is waiting for it, and then takes that entry's place.
const waitsForThisForm = (entry) => here.includes("/renewals/") && entry.url === here && entry.key !== draftKey;

function newKey() {
  const digits = [...crypto.getRandomValues(new Uint8Array(16))];
  return digits.map((each) => each.toString(16).padStart(2, "0")).join("");
}

// The bytes are copied, since a camera's file may be gone by the time it is sent.
async function keep(input) {
  const copy = async (file) => new File([await file.arrayBuffer()], file.name, { type: file.type });
  keptFiles.set(input.name, await Promise.all([...input.files].map(copy)));
}

function entryOfTheForm(state) {
  const typed = [...new FormData(form)].filter(
    ([name, value]) => typeof value === "string" && !name.startsWith("csrf"),
  );
  const files = [...keptFiles].flatMap(([name, each]) => each.map((file) => [name, file]));
  const title = form.elements.registration.value || form.elements.serial_number.value || document.title;
  return { key: draftKey, person, url: here, title, state, sending: sendingKey, fields: [...typed, ...files] };
}

function restore(entry) {
  sendingKey = entry.sending;
  for (const box of form.querySelectorAll("[type=checkbox], [type=radio]")) box.checked = false;
  for (const [name, value] of entry.fields) {
    const field = form.elements[name];
    if (value instanceof File) keptFiles.set(name, [...(keptFiles.get(name) ?? []), value]);
    else if (field?.type === "checkbox") field.checked = true;
    else if (field) field.value = value;
  }
  for (const [name, files] of keptFiles) {
    const note = Object.assign(document.createElement("p"), { className: "help" });
    note.textContent = `${form.dataset.kept}: ${files.map((file) => file.name).join(", ")}`;
    form.elements[name]?.after(note);
  }
  showRefusals(entry.errors ?? {});
}

function showRefusals(errors) {
  const box = document.querySelector("#refusals");
  box.replaceChildren(
    ...Object.values(errors).map((text) => Object.assign(document.createElement("p"), { textContent: text })),
  );
  box.hidden = !box.children.length;
  for (const field of form.querySelectorAll(".field")) {
    const wrong = [...field.querySelectorAll("[name]")].some((input) => input.name in errors);
    field.classList.toggle("invalid", wrong);
    if (wrong || "__all__" in errors) field.closest("details")?.setAttribute("open", "");
  }
  if (!box.hidden) box.focus();
}

// Gives the address of the renewal once the server has it. The server takes one `sending` once, however often it comes.
async function send(entry) {
  const body = new FormData();
  for (const [name, value] of entry.fields) body.append(name, value);
  body.set("sending", entry.sending);
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
  const headers = { "X-CSRFToken": token, "X-Outbox": entry.person };
  const response = await fetch(entry.url, { method: "POST", body, headers }).catch(() => null);
  if (!response || response.status >= 500) return null;
  signedOut = [401, 403].includes(response.status);
  const answer = await response.json().catch(() => ({}));
  if (answer.url) {
    await stored((store) => store.delete(entry.key));
    const news = document.querySelector("#sent");
    news.append(" ", Object.assign(document.createElement("a"), { href: answer.url, textContent: entry.title }));
    news.hidden = false;
    for (const link of document.querySelectorAll(".yard a")) {
      if (link.href === new URL(entry.url, location).href) link.nextElementSibling?.remove(); // its state is stale
    }
    if (entry.url.includes("/renewals/")) await (await globalThis.caches?.open(PAGES))?.delete(entry.url);
  } else if (answer.errors || [404, 413].includes(response.status)) {
    const errors = answer.errors ?? { __all__: `${outbox.dataset.refused} (${response.status})` };
    await stored((store) => store.put({ ...entry, state: "refused", errors, sending: newKey() }));
  }
  return answer.url ?? null;
}

let sending = Promise.resolve();
function sendAll() {
  const sendWaiting = async () => {
    const sent = new Map();
    const held = new Set(); // no entry overtakes an earlier one of the same vehicle
    for (const entry of await entries()) {
      if (entry.state !== "waiting" || held.has(entry.title)) continue;
      sent.set(entry.key, await send(entry));
      if (!sent.get(entry.key)) held.add(entry.title);
    }
    await show();
    return sent;
  };
  sending = sending.then(sendWaiting, sendWaiting);
  return sending;
}

function lineOf(entry) {
  const said = { draft: "unsaved", refused: "refused", waiting: signedOut ? "signIn" : "waiting" }[entry.state];
  const link = Object.assign(document.createElement("a"), { textContent: entry.title });
  if (entry.state !== "waiting")
    link.href = entry.key === `${person} ${entry.url}` ? entry.url : `${entry.url}#${entry.key}`;
  const discard = Object.assign(document.createElement("button"), {
    className: "quiet",
    textContent: outbox.dataset.discard,
  });
  discard.addEventListener("click", async () => {
    if (confirm(outbox.dataset.question)) await stored((store) => store.delete(entry.key)).then(show);
  });
  const line = document.createElement("li");
  line.append(link, " ", outbox.dataset[said], " ", discard);
  return line;
}

async function show() {
  const others = (await entries()).filter((entry) => !form || entry.key !== draftKey);
  outbox.querySelector("ul").replaceChildren(...others.map(lineOf));
  outbox.querySelector(":scope > a").hidden = !signedOut;
  outbox.hidden = !others.length;
}

// A saved entry takes a key of its own, so that the same page can take the next vehicle.
async function save() {
  const now = new Date();
  form.elements.captured_on.value = new Date(now - now.getTimezoneOffset() * 60000).toISOString().slice(0, 10);
  const earlier = await entries();
  const turn = Math.max(0, ...earlier.map((each) => each.turn ?? 0)) + 1;
  const entry = { ...entryOfTheForm("waiting"), key: newKey(), turn };
  await stored((store) => {
    for (const each of earlier.filter(waitsForThisForm)) store.delete(each.key);
    store.delete(draftKey);
    return store.put(entry);
  });
  const url = (await sendAll()).get(entry.key);
  const refused = (await entries()).find((each) => each.key === entry.key && each.state === "refused");
  if (!refused) return location.assign(url ?? (form.dataset.then || location.pathname));
  await takeUp(refused);
  form.ariaBusy = "false";
  sendingKey = refused.sending;
  showRefusals(refused.errors);
}

// A refused entry becomes the page's draft again.
async function takeUp(entry) {
  await stored((store) => {
    store.delete(entry.key);
    return store.put({ ...entry, key: draftKey });
  });
  await show();
}

async function attend() {
  const known = await entries();
  const named = known.find((entry) => `#${entry.key}` === location.hash && entry.state === "refused");
  const draft = named ?? known.find((entry) => entry.key === draftKey);
  if (!form.querySelector("[data-unsaved]")) sendingKey = newKey(); // a kept page would bring the same key again
  const waiting = known.findLast(waitsForThisForm);
  if (draft || waiting) restore(draft ?? { ...waiting, sending: sendingKey });
  if (named) await takeUp(named);
  let keeping = Promise.resolve();
  form.addEventListener("input", ({ target }) => {
    keeping = keeping.then(async () => {
      if (target.type === "file") await keep(target);
      await stored((store) => store.put(entryOfTheForm("draft")));
    });
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    keeping.then(save).catch(() => form.submit()); // where the device is full, it is sent as any form is
  });
  form.dataset.ready = "";
}

// Fetching a page through the worker keeps it.
async function keepThePages() {
  await navigator.serviceWorker.register(outbox.dataset.worker);
  await navigator.serviceWorker.ready;
  const cache = await caches.open(PAGES);
  const parts = performance
    .getEntriesByType("resource")
    .map((each) => each.name)
    .filter((url) => url.includes("/static/"));
  const pages = [...document.querySelectorAll("a[data-keep]")].map((link) => link.href);
  for (const url of [location.href, ...parts, ...pages]) {
    const response = await fetch(url);
    if (!response.ok || response.redirected) return;
    await cache.put(url, response);
  }
  navigator.storage?.persist?.();
  document.querySelector("#kept")?.removeAttribute("hidden");
}

if (form) await attend();
await show();
sendAll();
addEventListener("online", sendAll);
setInterval(sendAll, RETRY);
if (location.pathname.startsWith("/yard/") && "serviceWorker" in navigator) keepThePages().catch(() => {});
