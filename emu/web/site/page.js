/* The page: it joins the machine's worker to the canvas and the panes, and follows the link. */
import { Remote } from "./calls.js";
import { button, byId, reporting, showMessage } from "./dom.js";
import { FilesPane } from "./files_pane.js";
import { KeptWork } from "./kept_work.js";
import { LabPane } from "./lab_pane.js";
import { followLink, unknownNames } from "./link.js";
import { MonitorPane } from "./monitor_pane.js";
import { Screen } from "./screen.js";
import { TestsPane } from "./tests_pane.js";

const KEEPING_MILLISECONDS = 20000;
const DESCRIBING_MILLISECONDS = 1000;

/** @type {Remote} */
const remote = new Remote("machine_worker.js", {
    picture: (picture) => screen.show(picture),
    copied: (text) => screen.copy(text),
    printed: (text) => monitor.print(text),
    lesson: reporting((name) => files.startLesson(name)),
    message: showMessage,
});
const screen = new Screen(remote);
const monitor = new MonitorPane(remote);
const files = new FilesPane(remote);
const tests = new TestsPane();
const kept = new KeptWork();
new LabPane();

/* Panes */

/** @param {string} id @param {string} text Unchanged text is left alone, or it would be read out again. */
function setText(id, text) {
    if (byId(id).textContent !== text) {
        byId(id).textContent = text;
    }
}

async function describe() {
    const text = await remote.call("describe");
    setText("captions", text.captions);
    setText("story", text.story);
    setText(
        "console-text",
        text.console.replace(/\x1b\[[0-9;]*[A-Za-z]|[\x00-\x08\x0b-\x1f]/g, ""),
    );
}

async function listLessons() {
    /** @type {{name: string, title: string}[]} */
    const lessons = await remote.call("lessons");
    const choose = (/** @type {string} */ name) => files.startLesson(name).then(() => showPane());
    byId("lessons").replaceChildren(
        ...lessons.map(({ name, title }) => button(title, () => choose(name))),
    );
}

/** Shows one pane, or with no name none. @param {string} [name] */
async function showPane(name) {
    for (const tab of byId("tabs").children) {
        tab.setAttribute("aria-expanded", String(tab.dataset.pane === name));
        byId(`${tab.dataset.pane}-pane`).hidden = tab.dataset.pane !== name;
    }
    if (name === undefined) {
        screen.focus();
    } else if (name === "monitor") {
        monitor.show();
    } else if (name === "lessons") {
        await listLessons();
    } else if (name === "files") {
        await files.show();
    } else if (name === "text") {
        await describe();
    }
}

function listenToPanes() {
    for (const tab of byId("tabs").children) {
        const name = tab.dataset.pane;
        tab.onclick = reporting(() => showPane(byId(`${name}-pane`).hidden ? name : undefined));
    }
    setInterval(
        () => byId("text-pane").hidden || describe().catch(() => {}),
        DESCRIBING_MILLISECONDS,
    );
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => {
        event.preventDefault();
        const dropped = [...(event.dataTransfer?.files ?? [])];
        reporting(() => (byId("tests-pane").hidden ? files : tests).use(dropped))();
    });
}

/* Keeping work */

/** One writing follows another, since each must know of the last. */
let keeping = Promise.resolve();

/** @param {boolean} insists */
function keepWork(insists = false) {
    keeping = keeping.then(async () => {
        try {
            if (byId("keep").checked) {
                await kept.write(await remote.call("gather"), location.search, insists);
                setText("kept-at", `kept at ${new Date().toLocaleTimeString()}`);
            } else if (insists) {
                await kept.forget();
                setText("kept-at", "");
            }
        } catch (error) {
            byId("keep").checked = false;
            setText("kept-at", "");
            showMessage(/** @type {Error} */ (error).message);
        }
    });
}

function listenToKeeping() {
    byId("keep").onchange = () => keepWork(true);
    setInterval(() => document.hidden || keepWork(), KEEPING_MILLISECONDS);
    document.addEventListener("visibilitychange", () => document.hidden && keepWork());
}

/** @param {import("./kept_work.js").KeptRecord} record */
async function returnTo(record) {
    await remote.call("resume", record.work);
    byId("keep").checked = true;
    byId("return").hidden = true;
    setText("kept-at", "you are back where it was kept");
}

/* Starting */

/** A link that will not do gets a message, and the bundled guest. */
async function startFromLink() {
    const query = new URLSearchParams(location.search);
    if (unknownNames(query).length > 0) {
        showMessage(`The link has parts that mean nothing here: ${unknownNames(query).join(", ")}`);
    }
    try {
        await files.start(
            await followLink(query, (file) => remote.call("putFile", file.name, file)),
        );
    } catch (error) {
        showMessage(`The link was not followed: ${/** @type {Error} */ (error).message}`);
        await files.start({ words: [], isStopped: query.has("monitor") });
    }
}

/** Kept work wins over the link under which it began, and over no link; another link is followed. */
async function start() {
    const record = await kept.read();
    if (record && (location.search === record.link || location.search === "")) {
        await returnTo(record).catch(async (error) => {
            showMessage(`Your kept work could not be opened: ${error.message}`);
            await startFromLink();
        });
        return;
    }
    byId("return").hidden = !record;
    byId("return").onclick = reporting(async () => returnTo((await kept.read()) ?? record));
    await startFromLink();
}

const started = reporting(start)().then(() => {
    byId("loading").hidden = true;
    showPane(new URLSearchParams(location.search).has("monitor") ? "monitor" : undefined);
    /* Only a page from HTTPS or from loopback may have one. */
    navigator.serviceWorker?.register("offline.js").catch(() => {});
});
listenToPanes();
listenToKeeping();
byId("restart").onclick = reporting(() => startFromLink().then(() => screen.focus()));

/* For scripts: doc/web.md describes these. */
Object.assign(globalThis, {
    starvax: {
        /** @param {string} line @returns {Promise<string>} */
        async command(line) {
            await started;
            return (await remote.call("command", String(line), false)).printed;
        },
        /** @returns {Promise<{cycle: number, seconds: number, hash?: string, frames: number}>} */
        async state({ hash = false } = {}) {
            await started;
            return { ...(await remote.call("state", hash)), frames: screen.frames };
        },
    },
});
