/* The compiled program in a worker: its files, its output, and calls into it. */
import { fetchCompressed } from "./pack.js";
import createProgram from "./program.js";
import { contentsOf, makeFilesSparse } from "./sparse_file.js";

/** @typedef {import("./sparse_file.js").SparseFile} SparseFile */

/** Where the user's files are, and where the program's relative paths start. */
const HOME = "/home/starvax";

const encoder = new TextEncoder();

/** Emscripten finds an open file again by its name, which fails once that is removed or changed.
 * @param {any} FS */
function followOpenFilesByNode(FS) {
    const { createStream, stat } = FS;
    FS.createStream = (/** @type {any[]} */ ...values) => {
        const stream = createStream(...values);
        stream.path = FS.isFile(stream.node.mode) ? stream.node : stream.path;
        return stream;
    };
    FS.stat = (/** @type {any} */ file, /** @type {boolean} */ isOfLink) =>
        typeof file === "string" ? stat(file, isOfLink) : file.node_ops.getattr(file);
}

export class Runtime {
    /** @type {any} */
    #module;
    /** @type {number[]} Standard output and standard error, as they came. */
    #output = [];

    /** @returns {Promise<Runtime>} */
    static async load() {
        const runtime = new Runtime();
        const put = (/** @type {number | null} */ byte) =>
            byte === null || runtime.#output.push(byte);
        runtime.#module = await createProgram({
            wasmBinary: await fetchCompressed("program.bin"),
            stdin: () => null,
            stdout: put,
            stderr: put,
        });
        const FS = runtime.#module.FS;
        makeFilesSparse(FS);
        followOpenFilesByNode(FS);
        FS.mkdirTree(HOME);
        FS.chdir(HOME);
        return runtime;
    }

    /** @returns {Uint8Array} The program's memory. It is good until the next call. */
    get memory() {
        return this.#module.HEAPU8;
    }

    /** @param {string} text @returns {number} From malloc. */
    #copyIn(text) {
        const bytes = encoder.encode(text + "\0");
        const address = this.#module._malloc(bytes.length);
        this.memory.set(bytes, address);
        return address;
    }

    /** Calls a C function. Strings are lent to it.
     * @param {string} name @param {...(string | number | boolean)} values @returns {number} */
    call(name, ...values) {
        const passed = values.map((value) =>
            typeof value === "string" ? this.#copyIn(value) : Number(value),
        );
        const result = this.#module["_" + name](...passed);
        passed.forEach(
            (address, i) => typeof values[i] === "string" && this.#module._free(address),
        );
        return result;
    }

    /** Calls a C function that takes a command line, as emu/web/words.h has it.
     * @param {string} name @param {string[]} words @returns {number} */
    callWithWords(name, words) {
        const line = words.map((word) => word.replaceAll("\0", "")).join("\0");
        return this.call(name, this.#copyIn(line), words.length);
    }

    /** @returns {string} What has been printed since the last time. */
    takeOutput() {
        return this.#output.length === 0
            ? ""
            : new TextDecoder().decode(new Uint8Array(this.#output.splice(0)));
    }

    /** Whoever has the old file of that name open keeps it.
     * @param {string} path @param {SparseFile} file */
    putFile(path, file) {
        const FS = this.#module.FS;
        const folder = path.slice(0, path.lastIndexOf("/") + 1);
        FS.mkdirTree(folder.startsWith("/") ? folder : `${HOME}/${folder}`);
        this.removeFile(path);
        Object.assign(FS.create(path), { sparse: file, usedBytes: file.size });
    }

    /** @param {string} path @returns {SparseFile | undefined} The file itself, and not a copy. */
    getFile(path) {
        const FS = this.#module.FS;
        const node = FS.analyzePath(path).object;
        return node && FS.isFile(node.mode) ? contentsOf(node) : undefined;
    }

    /** @param {string} path */
    removeFile(path) {
        if (this.getFile(path)) {
            this.#module.FS.unlink(path);
        }
    }

    /** @param {string} folder @returns {Map<string, SparseFile>} Its files, by name. */
    listFiles(folder = ".") {
        const FS = this.#module.FS;
        /** @type {string[]} */
        const names = FS.analyzePath(folder).exists ? FS.readdir(folder).sort() : [];
        return new Map(
            names.flatMap((name) => {
                const file = this.getFile(`${folder}/${name}`);
                return file ? [[name, file]] : [];
            }),
        );
    }
}
