/* Calls from the page to a worker, and news from a worker to the page. */

/** @typedef {Record<string, (...values: any[]) => unknown>} Handlers */

/** In a worker: answers calls, in the order in which they came. @param {Promise<Handlers>} ready */
export function answerCalls(ready) {
    self.onmessage = async ({ data: { id, name, values } }) => {
        try {
            self.postMessage({ id, result: await (await ready)[name](...values) });
        } catch (error) {
            self.postMessage({
                id,
                failure: error instanceof Error ? error.message : String(error),
            });
        }
    };
}

/** In a worker. @param {string} news @param {unknown} value @param {Transferable[]} transfer */
export function tell(news, value, transfer = []) {
    self.postMessage({ news, value }, { transfer });
}

/** The page's end of a worker. */
export class Remote {
    #worker;
    #nextId = 0;
    /** @type {Map<number, {resolve: (value: any) => void, reject: (error: Error) => void}>} */
    #pending = new Map();
    /** @type {Error | undefined} */
    #ending;

    /** @param {string} script @param {Handlers} listeners by the name of the news */
    constructor(script, listeners = {}) {
        this.#worker = new Worker(script, { type: "module" });
        this.#worker.onmessage = ({ data }) => {
            const call = this.#pending.get(data.id);
            this.#pending.delete(data.id);
            if (data.news) {
                listeners[data.news](data.value);
            } else if ("failure" in data) {
                call?.reject(new Error(data.failure));
            } else {
                call?.resolve(data.result);
            }
        };
        this.#worker.onerror = (event) => {
            const reason = `The emulator failed: ${event.message ?? "it could not be loaded"}. Reload the page.`;
            this.end(reason);
            listeners.message?.(reason);
        };
    }

    /** @param {string} name @param {...unknown} values @returns {Promise<any>} */
    call(name, ...values) {
        return new Promise((resolve, reject) => {
            if (this.#ending) {
                throw this.#ending;
            }
            this.#pending.set(this.#nextId, { resolve, reject });
            this.#worker.postMessage({ id: this.#nextId++, name, values });
        });
    }

    /** Ends the worker. Every call, now and later, fails with `reason`. @param {string} reason */
    end(reason) {
        this.#ending = new Error(reason);
        this.#worker.terminate();
        for (const call of this.#pending.values()) {
            call.reject(this.#ending);
        }
        this.#pending.clear();
    }
}
