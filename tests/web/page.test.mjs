/* The page in Chromium, used as a student and a teacher would use it. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";

import { BUILD, launch, native, scratch, serve, Tab } from "./rig.mjs";

const DATE = "1986-06-06";
const PROMPT = /\n# $/;

const site = await serve();
const browser = await launch();
after(() => browser.close().then(site.close));

/** A test in a browser profile of its own.
 * @param {string} name @param {(open: (query?: string) => Promise<Tab>, context: any) => Promise<void>} body */
function visit(name, body) {
    test(name, async () => {
        const context = await browser.newContext({ viewport: { width: 1280, height: 800 } });
        /** @type {Tab[]} */
        const tabs = [];
        try {
            await body(async (query = "") => {
                tabs.push(await Tab.open(context, site.address + query));
                return tabs.at(-1);
            }, context);
            assert.deepEqual(
                tabs.flatMap((tab) => tab.errors),
                [],
            );
        } finally {
            await context.close();
        }
    });
}

/** @param {string} name @param {string | Buffer} contents */
function write(name, contents) {
    writeFileSync(join(scratch, name), contents);
}

/** The state_hash in which the native program ends. @param {...string} words @returns {string} */
function nativeHash(...words) {
    native("--headless", "--limit=600", "--stats=stats.json", ...words, "-e", "quit");
    return JSON.parse(readFileSync(join(scratch, "stats.json"), "utf8")).state_hash;
}

/** @param {Tab} tab @returns {Promise<string>} */
async function pageHash(tab) {
    return (await tab.state({ hash: true })).hash;
}

/** @param {Tab} tab */
async function expectRunning(tab) {
    const { cycle } = await tab.state();
    while ((await tab.state()).cycle === cycle);
}

visit(
    "a student types a workload, reads a page's story, goes back and uses the monitor",
    async (open) => {
        const tab = await open("?speed=max");
        await tab.expectConsole(PROMPT);
        await tab.type("memhog 6000 3");
        await tab.expectConsole(/memhog 6000 3\nok\n# $/);

        await tab.page.keyboard.press("Alt+1");
        await tab.page.keyboard.press("Alt+p");
        await tab.page.click("#screen", { position: { x: 400, y: 250 } });
        await tab.page.keyboard.press("Alt+6");
        await tab.expectText("#captions", /view is: story/);
        await tab.expectText("#story", /^(?!Nothing).*\n[^]*\d/);

        const before = await tab.state({ hash: true });
        await tab.command("reverse-step 1000");
        assert.ok((await tab.state()).cycle < before.cycle);
        await tab.command(`goto ${before.cycle}`);
        assert.equal(await pageHash(tab), before.hash);

        await tab.showPane("monitor");
        await tab.page.keyboard.type("processe\t\n");
        await tab.expectText("#terminal .xterm-rows", /pagedaemon/);
        await tab.page.keyboard.type("print 6*7\n");
        await tab.expectText("#terminal .xterm-rows", /42/);
        await tab.page.keyboard.press("ArrowUp");
        await tab.page.keyboard.type("00\n");
        await tab.expectText("#terminal .xterm-rows", /4200/);
        await tab.page.keyboard.type("continue\n");
        await expectRunning(tab);
    },
);

visit(
    "a lesson is chosen and played to its end, and a teacher's own is linked at a step",
    async (open) => {
        const tab = await open();
        await tab.showPane("lessons");
        await tab.page.click("#lessons button:nth-child(2)");
        await tab.page.waitForSelector("#lessons-pane", { state: "hidden" });
        await tab.showPane("text");
        await tab.expectText("#captions", /, 1 of \d+:/);
        const steps = Number(/ of (\d+):/.exec(await tab.page.textContent("#captions"))[1]);
        await tab.page.focus("#keyboard");
        for (let step = 2; step <= steps; step++) {
            const asks = /\nA: /.test(await tab.page.textContent("#captions"));
            await tab.page.keyboard.press(asks ? "a" : "ArrowRight");
            await tab.expectText("#captions", new RegExp(`, ${step} of ${steps}:`));
        }

        write(
            "own.lesson",
            "lesson 1\ntitle Mine\nstep One\nuntil prompt\nsay First\nstep Two\nsay <b>Second</b>\n",
        );
        const linked = await open("?lesson=own.lesson&step=2");
        await linked.showPane("text");
        await linked.expectText("#captions", /Mine, 2 of 2: Two\n<b>Second<\/b>/);
    },
);

visit("a command leaves a running machine running, and pasting types", async (open, context) => {
    await context.grantPermissions(["clipboard-read", "clipboard-write"]);
    const tab = await open(
        `?memory=1M&workload=${encodeURIComponent('echo "a;b"; echo \\\\ done')}`,
    );
    await tab.expectConsole(/\na;b\n.* done\n# $/);
    assert.match(await tab.command("registers"), /psl/i);
    await tab.page.evaluate(() => navigator.clipboard.writeText("echo pasted\n"));
    await tab.page.focus("#keyboard");
    await tab.page.keyboard.press("Control+v");
    await tab.expectConsole(/\npasted\n# $/);
    await tab.type("sleep 10000");
    await tab.expectConsole(/sleep 10000\n/);
    await tab.showPane("keys");
    await tab.page.getByRole("button", { name: "Ctrl-C" }).click();
    await tab.expectConsole(/sleep 10000\n[^]*# $/);
});

visit("snapshots and recordings pass between the page and the native program", async (open) => {
    const lines = ['expect "# "', 'send "memhog 1500 1\\r"', 'expect "ok"'];
    const script = lines.flatMap((line) => ["-e", line]);
    const expected = nativeHash(
        "--memory=1M",
        `--date=${DATE}`,
        "--record=native.rec",
        ...script,
        "-e",
        "save native.snap",
    );

    const tab = await open(`?monitor&memory=1M&date=${DATE}`);
    await tab.showPane("files");
    await tab.page.click("#record");
    await tab.expectText("#record", /End/);
    for (const line of lines) {
        await tab.command(line);
    }
    assert.equal(await pageHash(tab), expected);
    await tab.download("Download a snapshot", "page.snap");
    await tab.download("End the recording", "page.rec");
    await tab.download("Download the picture", "page.png");
    assert.equal(nativeHash("--restore=page.snap"), expected);
    assert.equal(nativeHash("--replay=page.rec", "-e", "continue"), expected);
    assert.equal(readFileSync(join(scratch, "page.png")).toString("latin1", 1, 4), "PNG");

    assert.equal(await pageHash(await open("?monitor&restore=native.snap")), expected);
    const replay = await open("?monitor&replay=native.rec");
    assert.match(await replay.command("continue"), /recording ends here/);
    assert.equal(await pageHash(replay), expected);
});

visit(
    "a dropped disk boots, is kept over a reload, and is downloaded with its changes",
    async (open) => {
        native("guest", "disk", "mine.dsk");
        write("note", "brought along\n");
        native("disk", "put", "mine.dsk", "note", "/note");
        native("tape", "create", "mine.tap", "note");
        const tab = await open();
        await tab.showPane("files");
        await tab.page.setInputFiles("#open", join(scratch, "mine.dsk"));
        while (!/mine\.dsk/.test(await tab.command("units")));
        await tab.expectConsole(PROMPT);
        await tab.type("cat /note; echo made here >/new; sync; echo synced");
        await tab.expectConsole(/\nbrought along\nsynced\n# $/);
        await tab.drop("mine.tap");
        await tab.expectText("#messages", /mine.tap is in ts0/);
        await tab.page.check("#keep");
        await tab.expectText("#kept-at", /kept at/);

        await tab.page.reload();
        await tab.expectConsole(/synced\n# $/);
        await tab.type("echo and after >>/new; sync; echo again");
        await tab.expectConsole(/\nagain\n# $/);
        await tab.showPane("files");
        await tab.download("Download hp0.dsk", "back.dsk");
        assert.equal(native("disk", "get", "back.dsk", "/new", "-"), "made here\nand after\n");
    },
);

visit("a second tab does not replace kept work, and a full store is reported", async (open) => {
    const hide = (/** @type {Tab} */ tab) =>
        tab.page.evaluate(() => {
            Object.defineProperty(document, "hidden", { value: true, configurable: true });
            document.dispatchEvent(new Event("visibilitychange"));
        });
    const first = await open("?monitor&memory=512K");
    await first.page.check("#keep");
    await first.expectText("#kept-at", /kept at/);
    const second = await open("?monitor&memory=1M");
    await second.command("step 77");
    const expected = await pageHash(second);
    await second.page.check("#keep");
    await second.expectText("#kept-at", /kept at/);
    await hide(first);
    await first.expectText("#messages", /Another tab/);

    await second.page.evaluate(() => {
        IDBObjectStore.prototype.put = () => {
            throw new DOMException("", "QuotaExceededError");
        };
    });
    await second.command("step");
    await hide(second);
    await second.expectText("#messages", /storage is full/);
    assert.equal(await pageHash(await open()), expected);
});

visit("a bad file gets a message, and the machine goes on", async (open) => {
    const tab = await open("?memory=1M&workload=echo+still+here");
    await tab.expectConsole(/\nstill here\n/);
    write("essay.pdf", "%PDF".padEnd(5000, "x"));
    write("cut.snap", "starvax snapshot\x02\0\0\0");
    write("wrong.lesson", "lesson 1\nrubbish\n");
    write("wrong.tap", "not a tape at all");
    for (const name of ["essay.pdf", "cut.snap", "wrong.tap", "wrong.lesson"]) {
        await tab.drop(name);
        await tab.expectText("#messages", new RegExp(name));
    }
    await tab.type("echo and now");
    await tab.expectConsole(/\nstill here\n[^]*\nand now\n/);
});

visit(
    "a bad link gets a message and the bundled guest, and loads nothing from elsewhere",
    async (open) => {
        const other = await serve();
        const markup = "<img src=x id=injected>";
        try {
            for (const [query, message] of [
                [`restore=${other.address}page.js`, /not on this site/],
                [`disk=${other.address.slice("http:".length)}page.js`, /not on this site/],
                ["replay=absent.rec", /answered 404/],
                [`memory=${encodeURIComponent(markup)}`, new RegExp(markup)],
                ["stats=x", /mean nothing here: stats/],
            ]) {
                const tab = await open(`?${query}`);
                await tab.expectText("#messages", message);
                assert.equal(await tab.page.locator("#injected").count(), 0);
                await expectRunning(tab);
                await tab.page.close();
            }
            assert.equal(other.requests, 0);
        } finally {
            other.close();
        }
    },
);

visit("after one visit the page works offline, with its lab", async (open) => {
    const first = await open("?monitor");
    await first.page.evaluate(() => navigator.serviceWorker.ready);
    await first.page.close();
    site.isDown = true;
    try {
        const tab = await open("?memory=1M");
        await tab.expectConsole(PROMPT);
        await tab.showPane("lab");
        await tab.page.getByRole("button", { name: "Compare the policies" }).click();
        await tab.page.waitForSelector("#lab-result img");
        const expected = native("lab", "pages", "--frames=3,4", "--steps", ..."123412512345");
        const figures = (/** @type {string} */ text) =>
            text.split("\n").filter((line) => /^\s*(\d|FIFO|LRU)/.test(line));
        assert.ok(figures(expected).length > 3);
        assert.deepEqual(figures(await tab.page.textContent("#lab-result pre")), figures(expected));
        await tab.page.fill("#lab-pages", "");
        await tab.page.getByRole("button", { name: "Compare the policies" }).click();
        await tab.page.waitForSelector("#lab-result pre.failed");
    } finally {
        site.isDown = false;
    }
});

/* All of them take minutes, so that is left to IMAGES=all. */
visit("regression images run in the page", async (open) => {
    const all = readdirSync(join(BUILD, "guest/tests")).filter((name) => name.endsWith(".dsk"));
    const names = process.env.IMAGES === "all" ? [] : ["cpu", "mmu", "exceptions", "cow"];
    const tab = await open("?monitor");
    await tab.showPane("tests");
    await tab.page.fill("#test-names", names.join(" "));
    await tab.page.click("#run-tests");
    await tab.page.locator("#test-summary", { hasText: "passed" }).waitFor({ timeout: 0 });
    assert.deepEqual(await tab.page.locator("#test-rows tr:has(.failed)").allTextContents(), []);
    assert.equal(
        await tab.page.textContent("#test-summary"),
        `${names.length || all.length} passed, 0 failed`,
    );

    write("own.dsk.gz", gzipSync(readFileSync(join(BUILD, "guest/tests/mmu.dsk")), { level: 1 }));
    write("blank.dsk", Buffer.alloc(8192));
    await tab.drop("own.dsk.gz", "blank.dsk");
    await tab.expectText("#test-summary", /^1 passed, 1 failed$/);
});
