/* What the page costs: `make bench-web`. It reads Chromium's use of the host from /proc. */
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

import { launch, serve, Tab } from "./rig.mjs";

const WATCH_SECONDS = 10;
const TICKS_PER_SECOND = 100;

const site = await serve();
const browser = await launch();
const control = await browser.newBrowserCDPSession();

/** Of the processes that hold tabs. @returns {Promise<{seconds: number, megabytes: number}>} */
async function tabUsage() {
    const { processInfo } = await control.send("SystemInfo.getProcessInfo");
    const usages = processInfo
        .filter(({ type }) => type === "renderer")
        .map(({ id }) => {
            const fields = readFileSync(`/proc/${id}/stat`, "utf8").split(") ")[1].split(" ");
            const kilobytes = /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1];
            return {
                seconds: (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND,
                megabytes: kilobytes / 1024,
            };
        });
    return usages.reduce((busiest, usage) => (usage.seconds > busiest.seconds ? usage : busiest));
}

/** @param {string} name @param {Tab} tab */
async function watch(name, tab) {
    const sample = async () => ({
        usage: await tabUsage(),
        ...(await tab.state()),
        wall: performance.now() / 1000,
    });
    const first = await sample();
    await sleep(WATCH_SECONDS * 1000);
    const last = await sample();
    const rate = (/** @type {number} */ change) => (change / (last.wall - first.wall)).toFixed(1);
    console.log(
        `${name}: ${rate(last.seconds - first.seconds)} times a real 780, ${rate(last.frames - first.frames)} frames a second, ` +
            `${rate(100 * (last.usage.seconds - first.usage.seconds))}% of a core, ${last.usage.megabytes.toFixed(0)} MB`,
    );
}

const page = await (await browser.newContext({ viewport: { width: 1366, height: 768 } })).newPage();
const tab = new Tab(page);
const start = performance.now();
await page.goto(`${site.address}?monitor&speed=max`);
await tab.command('expect "# "');
const seconds = (performance.now() - start) / 1000;
const toPrompt = site.bytes;
await page.evaluate(() => navigator.serviceWorker.ready);
console.log(
    `first visit: the prompt after ${seconds.toFixed(2)} s and ${(toPrompt / 1e6).toFixed(2)} MB; ` +
        `${(site.bytes / 1e6).toFixed(2)} MB with what is kept for offline use`,
);
await page.click("[data-pane=monitor]");
await page.keyboard.press("Alt+p");
await sleep(WATCH_SECONDS * 1000);
await watch("idle", tab);
await tab.type("memhog 6000 100000");
await sleep(2000);
await watch("paging, detailed timing", tab);
await browser.close();
site.close();
