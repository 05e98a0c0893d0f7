/* Files in and out: what is dropped on the page, and what can be downloaded from it. */
import { button, byId, download, element, reporting, showMessage } from "./dom.js";
import { plainName } from "./link.js";

/* The program's offsets have 32 bits in a browser. */
const LARGEST_FILE = 2 ** 31 - 1;

/** @param {File} file @returns {Promise<string>} */
async function kindOf(file) {
    const magic = await file.slice(0, 16).text();
    const name = file.name.toLowerCase().replace(/\.gz$/, "");
    const ending = /\.(tap|lesson|script|snap|rec)$/.exec(name)?.[1];
    return { "starvax snapshot": "snap", "starvax recorded": "rec" }[magic] ?? ending ?? "disk";
}

export class FilesPane {
    #remote;
    /** @type {string | undefined} */
    #recording;

    /** @param {import("./calls.js").Remote} remote */
    constructor(remote) {
        this.#remote = remote;
        byId("downloads").append(
            button("Download a snapshot", () =>
                this.#produce("starvax.snap", "page_save_snapshot"),
            ),
            button("Download the picture", () => this.#produce("starvax.png", "page_save_picture")),
        );
        byId("record").onclick = reporting(() => this.#toggleRecording());
        byId("open").onchange = reporting(async () => {
            const files = [...byId("open").files];
            byId("open").value = "";
            await this.use(files);
        });
    }

    /** @param {string} name @param {...string} call */
    async #produce(name, ...call) {
        download(name, await this.#remote.call("produce", ...call));
    }

    /** A new machine ends the old one's recording, which is then among the files.
     * @param {import("./machine_worker.js").Start} start */
    async start(start) {
        await this.#remote.call("start", start);
        this.#setRecording(undefined);
    }

    /** @param {string} name of a bundled lesson, or of a file */
    startLesson(name) {
        return this.start({ words: [`--lesson=${name}`], isStopped: true });
    }

    /** @param {string | undefined} name */
    #setRecording(name) {
        this.#recording = name;
        byId("record").textContent = name
            ? "End the recording and download it"
            : "Record from here";
    }

    async #toggleRecording() {
        const ended = this.#recording;
        const begun = ended ? undefined : await this.#unusedName("starvax.rec");
        await this.#remote.call("record", begun);
        this.#setRecording(begun);
        if (ended) {
            download(ended, await this.#remote.call("getFile", ended));
        }
        await this.show();
    }

    /** @param {string} wanted @returns {Promise<string>} */
    async #unusedName(wanted) {
        /** @type {{name: string}[]} */
        const files = await this.#remote.call("listFiles");
        let name = wanted;
        for (let number = 2; files.some((file) => file.name === name); number++) {
            name = `${number}-${wanted}`;
        }
        return name;
    }

    /** @param {string} line */
    async #obey(line) {
        const { printed, succeeded } = await this.#remote.call("command", line, false);
        if (!succeeded) {
            throw new Error(printed.trim());
        }
    }

    /** Keeps the files, none in the place of another, and puts them to use. @param {File[]} files */
    async use(files) {
        /** @type {Record<string, string[]>} */
        const names = { snap: [], rec: [], disk: [], tap: [], lesson: [], script: [] };
        for (const file of files) {
            if (file.size > LARGEST_FILE) {
                throw new Error(`${file.name} is too large: the page takes files under 2 GB.`);
            }
            const name = await this.#unusedName(plainName(file.name));
            await this.#remote.call("putFile", name, file);
            names[await kindOf(file)].push(name);
        }
        await this.show();
        /* A snapshot or a recording finds its images beside it. */
        if (names.snap.length + names.rec.length > 0) {
            const word = names.snap[0] ? `--restore=${names.snap[0]}` : `--replay=${names.rec[0]}`;
            await this.start({ words: [word] });
        } else if (names.lesson.length > 0) {
            await this.startLesson(names.lesson[0]);
        } else if (names.disk.length > 0) {
            const tapes = names.tap.slice(0, 1).map((name) => `--tape=ts0=${name}`);
            await this.start({ words: [names.disk[0], ...tapes], mustBoot: names.disk[0] });
        } else if (names.tap.length > 0) {
            const isLoaded = (await this.#remote.call("units")).includes("ts0");
            await this.#obey(`${isLoaded ? "detach ts0; " : ""}attach ts0 ${names.tap[0]}`);
            showMessage(`${names.tap[0]} is in ts0.`);
        }
        for (const name of names.script) {
            showMessage(`${name} is among the files. The monitor runs it with: source ${name}`);
        }
        await this.show();
    }

    async show() {
        /** @type {(name: string, detail: string, ...actions: Node[]) => Node} */
        const row = (name, detail, ...actions) =>
            element(
                "tr",
                {},
                ...[[name], [detail], actions].map((cell) => element("td", {}, ...cell)),
            );
        /** @param {string} unit */
        const unitRow = (unit) => {
            const name = `${unit}.${/^(ts|ht)/.test(unit) ? "tap" : "dsk"}`;
            const action = () => this.#produce(name, "page_save_image", unit);
            return row(unit, "as the guest has left it", button(`Download ${name}`, action));
        };
        /** @param {{name: string, size: number}} file */
        const fileRow = ({ name, size }) =>
            row(
                name,
                `${size.toLocaleString("en")} bytes`,
                button("Download", async () =>
                    download(name, await this.#remote.call("getFile", name)),
                ),
                button("Remove", () =>
                    this.#remote.call("removeFile", name).then(() => this.show()),
                ),
            );
        const units = await this.#remote.call("units");
        const files = await this.#remote.call("listFiles");
        byId("file-rows").replaceChildren(...units.map(unitRow), ...files.map(fileRow));
    }
}
