// Keeps the yard's pages, and what they need, for when there is no network. The network is always asked first.

const PAGES = "thermweb-yard";
const PATIENCE = 4000; // ms: a yard's network is often too poor to fail outright

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

async function answer(request) {
  const cache = await caches.open(PAGES);
  const kept = await cache.match(request.url);
  try {
    const response = await fetch(request, kept ? { signal: AbortSignal.timeout(PATIENCE) } : {});
    if (response.ok && !response.redirected) await cache.put(request.url, response.clone());
    return response.status >= 500 && kept ? kept : response;
  } catch (error) {
    if (kept) return kept;
    throw error;
  }
}

addEventListener("fetch", (event) => {
  const { pathname } = new URL(event.request.url);
  if (event.request.method === "GET" && /^\/(yard|static)\//.test(pathname)) event.respondWith(answer(event.request));
});
