/*
 * The service worker, which lets the page work offline after one visit. emu/web/assemble.py puts SITE
 * before this: the page's files, and an edition that changes with them. A new edition takes over when
 * every tab of the old one has been closed, so that no tab mixes the two.
 */
const PREFIX = `starvax ${self.registration.scope} `;
const CACHE = PREFIX + SITE.edition;

/** @returns {Promise<void>} */
async function install() {
    const requests = SITE.files.map((name) => new Request(name, { cache: "no-cache" }));
    await (await caches.open(CACHE)).addAll(requests);
}

/** @returns {Promise<void>} */
async function dropOldEditions() {
    const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
    await Promise.all(old.map((name) => caches.delete(name)));
    await self.clients.claim();
}

/** A teacher's files may change, so they come from the server while it answers.
 * @param {Request} request @returns {Promise<Response>} */
async function answer(request) {
    const cache = await caches.open(CACHE);
    const name =
        request.url.slice(self.registration.scope.length).replace(/\?.*/, "") || "index.html";
    const kept = await cache.match(name);
    if (kept && SITE.files.includes(name)) {
        return kept;
    }
    try {
        const response = await fetch(request);
        if (response.status === 200 && request.mode === "same-origin") {
            cache.put(name, response.clone()).catch(() => {});
        }
        return response;
    } catch {
        return kept ?? Response.error();
    }
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(dropOldEditions()));
self.addEventListener("fetch", (event) => {
    if (event.request.method === "GET" && event.request.url.startsWith(self.registration.scope)) {
        event.respondWith(answer(event.request));
    }
});
