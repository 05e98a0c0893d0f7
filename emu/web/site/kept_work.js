/*
 * Work kept in the browser's storage: one record for each address of the page. It is written in one
 * transaction, so it is whole or as it was. A tab may replace only the record that it last read or
 * wrote, so a second tab never overwrites newer work unasked.
 */

const VERSION = 1;
const KEY = location.pathname.replace(/index\.html$/, "");

/**
 * @typedef {object} KeptRecord
 * @property {number} version
 * @property {string} stamp differs at each writing
 * @property {string} link the query under which the work began
 * @property {import("./machine_worker.js").Work} work
 */

/**
 * Gives `decide` the record, in a transaction that it may write in.
 * @param {(record: KeptRecord | undefined, store: IDBObjectStore) => void} decide
 * @returns {Promise<KeptRecord | undefined>} The record as it was.
 */
function transact(decide) {
    return new Promise((resolve, reject) => {
        const opening = indexedDB.open("starvax", 1);
        opening.onupgradeneeded = () => opening.result.createObjectStore("work");
        opening.onerror = () => reject(opening.error);
        opening.onsuccess = () => {
            const transaction = opening.result.transaction("work", "readwrite");
            const reading = transaction.objectStore("work").get(KEY);
            reading.onsuccess = () => {
                try {
                    decide(reading.result, transaction.objectStore("work"));
                } catch (error) {
                    reject(error);
                }
            };
            transaction.oncomplete = () => resolve(reading.result);
            transaction.onabort = () => reject(transaction.error);
            opening.result.close();
        };
    });
}

/** @param {any} error @returns {never} */
function explain(error) {
    const cause = error?.name === "QuotaExceededError" ? "is full" : `was refused (${error?.name})`;
    throw new Error(
        `The browser's storage ${cause}, so your work is not being kept. Download a snapshot.`,
    );
}

export class KeptWork {
    /** @type {string | undefined} */
    #stamp;

    /** @returns {Promise<KeptRecord | undefined>} Nothing if the storage is refused. */
    async read() {
        const record = await transact(() => {}).catch(() => undefined);
        this.#stamp = record?.stamp;
        return record?.version === VERSION ? record : undefined;
    }

    /** Throws if the work was not kept.
     * @param {import("./machine_worker.js").Work} work @param {string} link
     * @param {boolean} insists whether to replace another tab's work */
    async write(work, link, insists) {
        const stamp = crypto.getRandomValues(new Uint32Array(4)).join();
        /** @param {KeptRecord | undefined} record */
        const mayReplace = (record) => insists || record?.stamp === this.#stamp;
        const old = await transact((record, store) => {
            if (mayReplace(record)) {
                store.put({ version: VERSION, stamp, link, work }, KEY);
            }
        }).catch(explain);
        if (!mayReplace(old)) {
            throw new Error(
                "Another tab has kept its work since, so this one's is no longer being kept. " +
                    "Tick Keep my work again to replace that.",
            );
        }
        this.#stamp = stamp;
    }

    /** Leaves another tab's work alone. */
    async forget() {
        await transact((record, store) => record?.stamp === this.#stamp && store.delete(KEY));
    }
}
