/* Files with holes. A disk image is mostly zeros, and Emscripten's own files would store them all. */

const CHUNK = 4096;
const ZEROS = new Uint8Array(CHUNK);

/**
 * A file's contents. It can be sent to another thread or to IndexedDB as it is.
 * @typedef {object} SparseFile
 * @property {number} size
 * @property {Map<number, Uint8Array>} chunks by number; one that is missing is all zeros
 */

/** @param {number} size @returns {SparseFile} */
export function emptyFile(size = 0) {
    return { size, chunks: new Map() };
}

/** Copies bytes into a file, which grows if it must.
 * @param {SparseFile} file @param {number} position @param {Uint8Array} bytes */
export function writeAt(file, position, bytes) {
    for (let done = 0; done < bytes.length; ) {
        const number = Math.floor((position + done) / CHUNK);
        const offset = (position + done) % CHUNK;
        const part = bytes.subarray(done, done + CHUNK - offset);
        if (!file.chunks.has(number) && !isZero(part)) {
            file.chunks.set(number, new Uint8Array(CHUNK));
        }
        file.chunks.get(number)?.set(part, offset);
        done += part.length;
    }
    file.size = Math.max(file.size, position + bytes.length);
}

/** @param {Uint8Array} bytes @returns {boolean} */
function isZero(bytes) {
    for (let i = 0; i < bytes.length; i++) {
        if (bytes[i] !== 0) {
            return false;
        }
    }
    return true;
}

/** Fills as much of `bytes` as the file has, and returns how much that is.
 * @param {SparseFile} file @param {number} position @param {Uint8Array} bytes @returns {number} */
export function readAt(file, position, bytes) {
    const count = Math.max(0, Math.min(bytes.length, file.size - position));
    bytes.fill(0, 0, count);
    for (let done = 0; done < count; ) {
        const offset = (position + done) % CHUNK;
        const length = Math.min(CHUNK - offset, count - done);
        const chunk = file.chunks.get(Math.floor((position + done) / CHUNK));
        if (chunk) {
            bytes.set(chunk.subarray(offset, offset + length), done);
        }
        done += length;
    }
    return count;
}

/** @param {SparseFile} file @param {number} size */
function resize(file, size) {
    for (const number of size < file.size ? file.chunks.keys() : []) {
        if (number * CHUNK >= size) {
            file.chunks.delete(number);
        }
    }
    file.chunks.get(Math.floor(size / CHUNK))?.fill(0, size % CHUNK);
    file.size = size;
}

/** @param {Blob} blob @returns {Promise<SparseFile>} */
export async function fromBlob(blob) {
    const step = 4 * 1024 * 1024;
    const file = emptyFile();
    for (let position = 0; position < blob.size; position += step) {
        const part = blob.slice(position, position + step);
        writeAt(file, position, new Uint8Array(await part.arrayBuffer()));
    }
    return file;
}

/** @param {SparseFile} file @returns {Blob} */
export function toBlob(file) {
    const holeSize = 256 * CHUNK;
    const hole = new Blob([new Uint8Array(holeSize)]);
    /** @type {BlobPart[]} */
    const parts = [];
    let position = 0;
    const numbers = [...file.chunks.keys()].sort((a, b) => a - b);
    for (const number of [...numbers, Math.ceil(file.size / CHUNK)]) {
        for (; position < number * CHUNK; position += holeSize) {
            parts.push(hole.slice(0, number * CHUNK - position));
        }
        parts.push(file.chunks.get(number) ?? ZEROS);
        position = (number + 1) * CHUNK;
    }
    return new Blob(parts).slice(0, file.size, "application/octet-stream");
}

/** The contents of a node of Emscripten's file system. @param {any} node @returns {SparseFile} */
export function contentsOf(node) {
    return (node.sparse ??= emptyFile());
}

/** Makes every regular file of Emscripten's file system a SparseFile. @param {any} FS */
export function makeFilesSparse(FS) {
    const MEMFS = FS.filesystems.MEMFS;
    /** @type {(heap: Int8Array, offset: number, length: number) => Uint8Array} */
    const view = (heap, offset, length) =>
        new Uint8Array(heap.buffer, heap.byteOffset + offset, length);
    /** @param {any} node */
    const noteChange = (node) => {
        node.usedBytes = contentsOf(node).size;
        node.timestamp = Date.now();
    };
    MEMFS.resizeFileStorage = (/** @type {any} */ node, /** @type {number} */ size) => {
        resize(contentsOf(node), size);
        noteChange(node);
    };
    /** @typedef {(stream: any, heap: Int8Array, offset: number, length: number, position: number) => number} Transfer */
    /** @type {{read: Transfer, write: Transfer}} */
    const transfers = {
        read: (stream, heap, offset, length, position) =>
            readAt(contentsOf(stream.node), position, view(heap, offset, length)),
        write(stream, heap, offset, length, position) {
            writeAt(contentsOf(stream.node), position, view(heap, offset, length));
            noteChange(stream.node);
            return length;
        },
    };
    Object.assign(MEMFS.ops_table.file.stream, transfers);
}
