/* The page's own compressed files. emu/web/assemble.py makes them, and describes a pack. */
import { emptyFile, writeAt } from "./sparse_file.js";

const BLOCK = 1024;
const PACK_VERSION = 1;

/** @param {string} name @returns {Promise<ArrayBuffer>} */
export async function fetchCompressed(name) {
    const response = await fetch(name);
    if (!response.ok || !response.body) {
        throw new Error(`${name}: the server answered ${response.status}; copy the whole folder`);
    }
    return new Response(response.body.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/**
 * Gives a function for each file of a pack, by its path, that makes its contents.
 * @param {string} name
 * @returns {Promise<Map<string, () => import("./sparse_file.js").SparseFile>>}
 */
export async function fetchPack(name) {
    const bytes = new Uint8Array(await fetchCompressed(name));
    const end = 4 + new DataView(bytes.buffer).getUint32(0, true);
    /** @type {{version: number, files: {path: string, size: number, blocks: number[]}[]}} */
    const index = JSON.parse(new TextDecoder().decode(bytes.subarray(4, end)));
    if (index.version !== PACK_VERSION) {
        throw new Error(`${name} is of another version than the page; copy the whole folder again`);
    }
    /** @type {(size: number, blocks: number[]) => import("./sparse_file.js").SparseFile} */
    const unpack = (size, blocks) => {
        const file = emptyFile();
        for (let i = 0; i < blocks.length; i += 2) {
            const start = end + blocks[i + 1] * BLOCK;
            writeAt(file, blocks[i] * BLOCK, bytes.subarray(start, start + BLOCK));
        }
        file.size = size;
        return file;
    };
    return new Map(index.files.map((file) => [file.path, () => unpack(file.size, file.blocks)]));
}
