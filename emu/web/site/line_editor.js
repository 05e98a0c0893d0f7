/* Editing a line in an xterm.js terminal, with history and completion. */

/** @typedef {(line: string, start: number) => Promise<string[]>} Completer */

/** @param {string[]} words @returns {string} */
function commonStart(words) {
    return words.reduce((common, word) => {
        while (!word.startsWith(common)) {
            common = common.slice(0, -1);
        }
        return common;
    });
}

export class LineEditor {
    #terminal;
    #prompt;
    #complete;
    #line = "";
    #cursor = 0;
    /** How many rows the terminal's cursor is below the prompt's. */
    #rowsDown = 0;
    /** @type {string[]} */
    #history = [];
    #historyPlace = 0;

    /** @param {any} terminal @param {string} prompt @param {Completer} complete */
    constructor(terminal, prompt, complete) {
        this.#terminal = terminal;
        this.#prompt = prompt;
        this.#complete = complete;
        this.#draw();
    }

    /** Shows whole lines above the one that is being edited. @param {string} text */
    print(text) {
        this.#erase();
        this.#terminal.write(text.replace(/\n?$/, "\n").replaceAll("\n", "\r\n"));
        this.#draw();
    }

    #erase() {
        this.#terminal.write(`${this.#rowsDown > 0 ? `\x1b[${this.#rowsDown}A` : ""}\r\x1b[J`);
        this.#rowsDown = 0;
    }

    /* The last space makes the terminal wrap, so that the cursor's row can be calculated. */
    #draw() {
        this.#erase();
        const columns = this.#terminal.cols;
        const text = this.#prompt + this.#line;
        const place = this.#prompt.length + this.#cursor;
        this.#rowsDown = Math.floor(place / columns);
        const up = Math.floor(text.length / columns) - this.#rowsDown;
        this.#terminal.write(
            `${text} ${up > 0 ? `\x1b[${up}A` : ""}\x1b[${(place % columns) + 1}G`,
        );
    }

    /** Puts `text` in the place of what lies from `start` to `end`.
     * @param {number} start @param {number} end @param {string} text */
    #replace(start, end, text) {
        this.#line = this.#line.slice(0, start) + text + this.#line.slice(end);
        this.#cursor = start + text.length;
    }

    /** @param {number} step */
    #recall(step) {
        this.#historyPlace = Math.max(0, Math.min(this.#history.length, this.#historyPlace + step));
        this.#replace(0, Infinity, this.#history[this.#historyPlace] ?? "");
    }

    /* A hyphen is part of a command's name and a slash of a file's, but operators elsewhere. */
    async #completeWord() {
        const before = this.#line.slice(0, this.#cursor);
        for (const word of [/[^\s";=,@]*$/, /\w*$/]) {
            const start = before.search(word);
            const words = await this.#complete(
                before,
                new TextEncoder().encode(before.slice(0, start)).length,
            );
            if (words.length > 0) {
                const common = words.length === 1 ? `${words[0]} ` : commonStart(words);
                if (common.length > before.length - start) {
                    this.#replace(start, this.#cursor, common);
                } else {
                    this.print(words.slice(0, 200).join("  "));
                }
                return;
            }
        }
    }

    /** @returns {string} */
    #accept() {
        const line = this.#line;
        this.#replace(0, Infinity, "");
        this.print(this.#prompt + line);
        if (line.trim() !== "" && line !== this.#history.at(-1)) {
            this.#history.push(line);
        }
        this.#historyPlace = this.#history.length;
        return line;
    }

    /** Takes a character or an escape sequence. Returns the line if that completes it.
     * @param {string} key @returns {Promise<string | undefined>} */
    async press(key) {
        const cursor = this.#cursor;
        const back = Math.max(0, cursor - 1);
        /** @type {[RegExp, () => unknown][]} */
        const actions = [
            [/^\t$/, () => this.#completeWord()],
            [/^[\x7f\b]$/, () => this.#replace(back, cursor, "")],
            [/^(\x04|\x1b\[3~)$/, () => this.#replace(cursor, cursor + 1, "")],
            [/^\x0b$/, () => this.#replace(cursor, Infinity, "")],
            [/^\x15$/, () => this.#replace(0, cursor, "")],
            [/^\x03$/, () => this.#replace(0, Infinity, "")],
            [/^\x1b.A$/, () => this.#recall(-1)],
            [/^\x1b.B$/, () => this.#recall(1)],
            [/^(\x06|\x1b.C)$/, () => (this.#cursor = Math.min(this.#line.length, cursor + 1))],
            [/^(\x02|\x1b.D)$/, () => (this.#cursor = back)],
            [/^(\x01|\x1b.H)$/, () => (this.#cursor = 0)],
            [/^(\x05|\x1b.F)$/, () => (this.#cursor = this.#line.length)],
            [/^[^\x00-\x1f]/, () => this.#replace(cursor, cursor, key)],
        ];
        if (key === "\r") {
            return this.#accept();
        }
        await actions.find(([pattern]) => pattern.test(key))?.[1]();
        this.#draw();
        return undefined;
    }
}
