/* The worker in which the page's machine runs. One machine gives way to the next only if that starts. */
import { answerCalls, tell } from "./calls.js";
import { Machine } from "./machine.js";
import { fetchPack } from "./pack.js";
import { Runtime } from "./runtime.js";
import { fromBlob, toBlob } from "./sparse_file.js";

/**
 * @typedef {import("./sparse_file.js").SparseFile} SparseFile
 *
 * @typedef {object} Start
 * @property {string[]} words the command line
 * @property {string[]} [lines] for the monitor, before the machine runs
 * @property {boolean} [isStopped]
 * @property {string} [mustBoot] the name of a disk that is refused unless it holds a kernel
 *
 * @typedef {object} Work all that is needed to go on after a reload
 * @property {SparseFile} snapshot
 * @property {Map<string, SparseFile>} files
 * @property {boolean} isStopped
 */

class Workbench {
    #runtime;
    /** @type {Machine | undefined} */
    #machine;
    #size = [1280, 720];

    /** @param {Runtime} runtime */
    constructor(runtime) {
        this.#runtime = runtime;
    }

    /** @returns {Machine} */
    get machine() {
        if (!this.#machine) {
            throw new Error("There is no machine; press Restart.");
        }
        return this.#machine;
    }

    /** @param {Start} start */
    start({ words, lines = [], isStopped = false, mustBoot }) {
        const machine = new Machine(this.#runtime, words, tell);
        if (mustBoot !== undefined && !machine.call("page_can_boot")) {
            machine.close();
            throw new Error(
                `${mustBoot} cannot be booted: it has no 4.3BSD file system with a /vmunix. ` +
                    "It is among the files, for the monitor's attach.",
            );
        }
        try {
            this.#machine?.close();
        } catch (error) {
            tell("message", /** @type {Error} */ (error).message);
        }
        this.#machine = machine;
        tell("printed", machine.notices);
        machine.handle("screen_resize", ...this.#size);
        for (const line of lines) {
            machine.command(line, false).then(({ printed, succeeded }) => {
                if (!succeeded && printed !== "" && machine === this.#machine) {
                    tell("message", printed.trim());
                }
            });
        }
        if (!isStopped) {
            machine.run();
        }
    }

    /** @param {number} width @param {number} height */
    resize(width, height) {
        this.#size = [width, height];
        this.#machine?.handle("screen_resize", width, height);
    }

    /** Has the machine write a file. @param {string} name @param {...string} values @returns {SparseFile} */
    produce(name, ...values) {
        /* A picture must have a picture's name. */
        const path = name === "page_save_picture" ? "/tmp/scratch.png" : "/tmp/scratch";
        this.machine.require(name, ...values, path);
        const file = /** @type {SparseFile} */ (this.#runtime.getFile(path));
        this.#runtime.removeFile(path);
        return file;
    }

    /** @returns {Work} */
    gather() {
        const snapshot = this.produce("page_save_snapshot");
        return { snapshot, files: this.#runtime.listFiles(), isStopped: !this.machine.isRunning };
    }

    /** @param {Work} work @param {string[]} words more of the command line */
    resume({ snapshot, files, isStopped }, words = []) {
        files.forEach((file, name) => this.#runtime.putFile(name, file));
        this.#runtime.putFile("/tmp/resumed.snap", snapshot);
        this.start({ words: ["--restore=/tmp/resumed.snap", ...words], isStopped });
    }
}

/** @returns {Promise<import("./calls.js").Handlers>} */
async function prepare() {
    const [runtime, system] = await Promise.all([Runtime.load(), fetchPack("system.pack")]);
    system.forEach((unpack, path) => runtime.putFile(path, unpack()));
    const bench = new Workbench(runtime);
    /** @type {(name: string, ...values: (string | number)[]) => string[]} */
    const askLines = (name, ...values) =>
        bench.machine
            .ask(name, ...values)
            .split("\n")
            .slice(0, -1);
    return {
        start: (start) => bench.start(start),
        resize: (width, height) => bench.resize(width, height),
        handle: (name, ...values) => bench.machine.handle(name, ...values),
        allowDrawing: () => bench.machine.allowDrawing(),
        command: (text, isShown) => bench.machine.command(text, isShown),
        interrupt: () => bench.machine.interrupt(),
        complete: (line, start) => askLines("page_complete", line, start),
        describe: () => ({
            captions: bench.machine.ask("describe_captions"),
            story: bench.machine.ask("describe_story"),
            console: bench.machine.ask("page_print_console"),
        }),
        state(withHash) {
            const [cycle, seconds, hash] = askLines("page_print_state", withHash)[0].split(" ");
            return {
                cycle: Number(cycle),
                seconds: Number(seconds),
                hash: withHash ? hash : undefined,
            };
        },
        lessons() {
            runtime.call("page_print_lessons");
            const rows = runtime.takeOutput().matchAll(/^(\S+) +(.*)$/gm);
            return [...rows].map(([, name, title]) => ({ name, title }));
        },
        units: () => askLines("page_print_units"),
        produce: (name, ...values) => toBlob(bench.produce(name, ...values)),
        gather: () => bench.gather(),
        resume: (work) => bench.resume(work),
        /* A recording starts with its machine and is complete when that ends, so either takes a new one. */
        record: (name) => bench.resume(bench.gather(), name ? [`--record=${name}`] : []),
        putFile: async (name, blob) => runtime.putFile(name, await fromBlob(blob)),
        getFile: (name) => toBlob(/** @type {SparseFile} */ (runtime.getFile(name))),
        removeFile: (name) => runtime.removeFile(name),
        listFiles: () => [...runtime.listFiles()].map(([name, { size }]) => ({ name, size })),
    };
}

answerCalls(prepare());
