// The service worker: it keeps the page's own files, so that the page opens with no network.

const PREFIX = `cardiosep ${registration.scope} `, STORE = PREFIX + VERSION;

addEventListener("install", event => event.waitUntil((async () => {
  const store = await caches.open(STORE);
  // Some hosts redirect index.html, and a browser will not open a page from a redirected answer.
  await Promise.all(FILES.map(async name => {
    const answer = await fetch(name, { cache: "reload" });
    if (!answer.ok) throw new Error(`${name} is missing`);
    await store.put(name, new Response(await answer.blob(), { headers: { "Content-Type": answer.headers.get("Content-Type") } }));
  }));
  await skipWaiting();
})()));

addEventListener("activate", event => event.waitUntil((async () => {
  for (const name of await caches.keys())
    if (name.startsWith(PREFIX) && name !== STORE) await caches.delete(name);
  await clients.claim();
})()));

addEventListener("fetch", event => {
  const name = event.request.url.split(/[?#]/)[0].replace(registration.scope, "") || "index.html";
  if (FILES.includes(name))
    event.respondWith(caches.match(name, { cacheName: STORE }).then(kept => kept ?? fetch(event.request)));
});
