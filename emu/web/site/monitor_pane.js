/* The monitor, in a terminal. The terminal is made when the pane is first shown. */
import { byId, reporting } from "./dom.js";
import { LineEditor } from "./line_editor.js";

const KEYS = /\x1b(?:\[[0-9;]*|O)?.?|[^]/gu;
const FONT = { fontFamily: "'DejaVu Sans Mono', Menlo, Consolas, monospace", fontSize: 14 };
const MOST_UNSHOWN = 100000;

export class MonitorPane {
    #remote;
    /** @type {any} */
    #terminal;
    /** @type {LineEditor | undefined} */
    #editor;
    #unshown = "Type help for the commands. Ctrl-C stops the machine, and continue lets it run.\n";
    /** Completion takes a while, and later keys wait for it. */
    #typing = Promise.resolve();

    /** @param {import("./calls.js").Remote} remote */
    constructor(remote) {
        this.#remote = remote;
    }

    /** A guest's names and a file's text cannot command the terminal. @param {string} text */
    print(text) {
        const plain = text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, "");
        if (!this.#editor) {
            this.#unshown = (this.#unshown + plain).slice(-MOST_UNSHOWN);
        } else if (plain !== "") {
            this.#editor.print(plain);
        }
    }

    show() {
        if (!this.#terminal) {
            this.#open();
        }
        this.#terminal.focus();
    }

    #open() {
        const holder = byId("terminal");
        const Terminal = /** @type {any} */ (globalThis).Terminal;
        const theme = { background: "#0d1117" };
        this.#terminal = new Terminal({ ...FONT, theme, scrollback: 5000, screenReaderMode: true });
        this.#terminal.open(holder);
        this.#fit();
        new ResizeObserver(() => this.#fit()).observe(holder);
        this.#editor = new LineEditor(this.#terminal, ">>> ", (line, start) =>
            this.#remote.call("complete", line, start),
        );
        this.print(this.#unshown);
        this.#terminal.attachCustomKeyEventHandler((/** @type {KeyboardEvent} */ event) => {
            const copies = event.key === "c" && this.#terminal.hasSelection();
            const leaves = event.key === "Tab" && event.shiftKey;
            if (event.key === "Tab" && !leaves) {
                event.preventDefault();
            }
            return !leaves && !(event.ctrlKey && (copies || event.key === "v"));
        });
        this.#terminal.onData((/** @type {string} */ data) => {
            for (const key of data.match(KEYS) ?? []) {
                this.#typing = this.#typing.then(reporting(() => this.#press(key)));
            }
        });
    }

    #fit() {
        const holder = byId("terminal");
        const { cols, rows, element } = this.#terminal;
        const grid = element.querySelector(".xterm-screen").getBoundingClientRect();
        const scrollBar = 18;
        if (holder.clientHeight > 0 && grid.height > 0) {
            this.#terminal.resize(
                Math.max(20, Math.floor(((holder.clientWidth - scrollBar) * cols) / grid.width)),
                Math.max(2, Math.floor((holder.clientHeight * rows) / grid.height)),
            );
        }
    }

    /** @param {string} key */
    async #press(key) {
        if (key === "\x03") {
            await this.#remote.call("interrupt");
        }
        const line = await this.#editor?.press(key);
        if (line !== undefined && line.trim() !== "") {
            reporting(() => this.#remote.call("command", line, true))();
        }
    }
}
