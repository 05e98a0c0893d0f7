/* A static server on loopback, and Chromium, which can reach nothing else. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";

const { chromium } = await import(process.env.PLAYWRIGHT);

export const BUILD = process.env.BUILD;
/** In milliseconds. Generous, since the tests must pass on a loaded machine. */
export const PATIENCE = Number(process.env.PATIENCE ?? 240) * 1000;
const SUB_PATH = "/some/course/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** A folder for files to drop, and for those that lie beside the page. */
export const scratch = mkdtempSync(join(tmpdir(), "starvax-web-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

/** Runs the native program in the scratch folder. @param {...string} words @returns {string} */
export function native(...words) {
    const options = { cwd: scratch, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] };
    return execFileSync(join(BUILD, "starvax"), words, options);
}

/**
 * Serves the page under a sub-path, as the plainest host would: no compression, no special header.
 * @returns {Promise<{address: string, requests: number, bytes: number, isDown: boolean, close: () => void}>}
 */
export async function serve() {
    const site = { address: "", requests: 0, bytes: 0, isDown: false, close: () => {} };
    const server = createServer((request, response) => {
        const name = request.url.replace(/\?.*/, "").slice(SUB_PATH.length) || "index.html";
        const path = [join(BUILD, "web", name), join(scratch, name)].find(existsSync);
        site.requests++;
        if (site.isDown) {
            request.destroy();
        } else if (!path || !request.url.startsWith(SUB_PATH)) {
            response.writeHead(404).end();
        } else if (request.headers["if-modified-since"]) {
            response.writeHead(304).end();
        } else {
            const body = readFileSync(path);
            site.bytes += body.length;
            const type = TYPES[extname(name)] ?? "application/octet-stream";
            response.writeHead(200, {
                "Content-Type": type,
                "Last-Modified": new Date().toUTCString(),
            });
            response.end(body);
        }
    });
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    site.address = `http://127.0.0.1:${server.address().port}${SUB_PATH}`;
    site.close = () => server.close().closeAllConnections();
    return site;
}

/** @returns {Promise<import("playwright-core").Browser>} */
export function launch() {
    return chromium.launch({
        executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
        args: [
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--disable-gpu",
        ],
    });
}

/** One tab of the page, as a user has it. */
export class Tab {
    /** @type {Error[]} What its scripts have thrown. */
    errors = [];

    /** @param {import("playwright-core").Page} page */
    constructor(page) {
        this.page = page;
        page.setDefaultTimeout(PATIENCE);
        page.on("pageerror", (error) => this.errors.push(error));
    }

    /** @param {import("playwright-core").BrowserContext} context @param {string} address @returns {Promise<Tab>} */
    static async open(context, address) {
        const tab = new Tab(await context.newPage());
        await tab.page.goto(address);
        await tab.state();
        return tab;
    }

    /** @param {string} line @returns {Promise<string>} */
    command(line) {
        return this.page.evaluate((text) => starvax.command(text), line);
    }

    /** @param {{hash?: boolean}} wanted @returns {Promise<{cycle: number, seconds: number, hash?: string, frames: number}>} */
    state(wanted = {}) {
        return this.page.evaluate((options) => starvax.state(options), wanted);
    }

    /** @param {string} name */
    async showPane(name) {
        if (await this.page.isHidden(`#${name}-pane`)) {
            await this.page.click(`[data-pane=${name}]`);
        }
    }

    /** Waits until an element's text has a match. @param {string} selector @param {RegExp} pattern */
    async expectText(selector, pattern) {
        try {
            await this.page.waitForFunction(
                ([where, wanted]) => wanted.test(document.querySelector(where).textContent),
                [selector, pattern],
                { polling: 100 },
            );
        } catch {
            const [found, messages] = await Promise.all(
                [selector, "#messages"].map((where) => this.page.textContent(where)),
            );
            throw new Error(`${selector} has no ${pattern}, but: ${found}\nMessages: ${messages}`);
        }
    }

    /** Waits until the console has printed a match. @param {RegExp} pattern */
    async expectConsole(pattern) {
        await this.showPane("text");
        await this.expectText("#console-text", pattern);
    }

    /** Types a line at the machine's console. @param {string} line */
    async type(line) {
        await this.page.focus("#keyboard");
        await this.page.keyboard.type(line + "\n");
    }

    /** Drops files of the scratch folder on the page. @param {...string} names */
    async drop(...names) {
        await this.page.evaluate(async (wanted) => {
            const dataTransfer = new DataTransfer();
            for (const name of wanted) {
                dataTransfer.items.add(new File([await (await fetch(name)).blob()], name));
            }
            document.body.dispatchEvent(
                new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }),
            );
        }, names);
    }

    /** Presses a button, and puts what that downloads in the scratch folder.
     * @param {string} label @param {string} name */
    async download(label, name) {
        const download = this.page.waitForEvent("download");
        await this.page.getByRole("button", { name: label }).click();
        await (await download).saveAs(join(scratch, name));
    }
}
