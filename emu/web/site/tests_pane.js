/* Regression images, each a row of a table. They run in a worker of their own. */
import { Remote } from "./calls.js";
import { byId, element, reporting } from "./dom.js";
import { plainName } from "./link.js";

const STOPPED = "The tests were stopped.";

export class TestsPane {
    /** @type {Remote | undefined} */
    #remote;

    constructor() {
        byId("run-tests").onclick = reporting(() => this.#runBundled());
        byId("stop-tests").onclick = () => this.#remote?.end(STOPPED);
        byId("open-tests").onchange = reporting(() => {
            const files = [...byId("open-tests").files];
            byId("open-tests").value = "";
            return this.use(files);
        });
    }

    /** @returns {Remote} */
    #freshWorker() {
        this.#remote?.end(STOPPED);
        return (this.#remote = new Remote("tool_worker.js"));
    }

    async #runBundled() {
        const remote = this.#freshWorker();
        const wanted = byId("test-names")
            .value.split(/[\s,]+/)
            .filter(Boolean);
        const names = wanted.length > 0 ? wanted.map(plainName) : await remote.call("bundledTests");
        await this.#runAll(remote, names, (name) => remote.call("runBundledTest", name));
    }

    /** Runs images, each with the script of its name if that is among them. @param {File[]} files */
    async use(files) {
        const remote = this.#freshWorker();
        for (const file of files) {
            await remote.call("putFile", plainName(file.name), file);
        }
        const names = files.map((file) => plainName(file.name));
        const images = names.filter((name) => !name.endsWith(".script"));
        await this.#runAll(remote, images, (name) => remote.call("run", ["test", `./${name}`]));
    }

    /** @param {Remote} remote @param {string[]} names
     * @param {(name: string) => Promise<{status: number, printed: string}>} run */
    async #runAll(remote, names, run) {
        const rows = names.map((name) =>
            element("tr", {}, ...[name, "waiting", ""].map((text) => element("td", {}, text))),
        );
        byId("test-rows").replaceChildren(...rows);
        byId("test-summary").textContent = "Running";
        let passed = 0;
        for (const [index, name] of names.entries()) {
            const [, verdict, details] = rows[index].cells;
            verdict.textContent = "running";
            const { status, printed } = await run(name).catch((error) => ({
                status: -1,
                printed: error.message,
            }));
            verdict.className = verdict.textContent = status === 0 ? "passed" : "failed";
            const summary = /^ok \d+ - [^:\n]*: (.*)/m.exec(printed)?.[1];
            details.append(element("pre", {}, (status === 0 && summary) || printed.trim()));
            passed += status === 0 ? 1 : 0;
        }
        if (remote === this.#remote) {
            byId("test-summary").textContent = `${passed} passed, ${names.length - passed} failed`;
        }
        remote.end(STOPPED);
    }
}
