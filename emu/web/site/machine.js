/* One machine, and the loop that runs it. emu/web/page.h and screen.h are its other half. */

const LINE_SUCCEEDED = -1;
const REFRESH_MILLISECONDS = 1000 / 40;
/* An event waits at most this long for its turn. */
const TURN_MILLISECONDS = 8;

/**
 * A line for the monitor.
 * @typedef {object} Line
 * @property {string} text
 * @property {boolean} isShown whether what it prints goes to the monitor's pane
 * @property {string} printed
 * @property {(result: LineResult) => void} done
 *
 * @typedef {{printed: string, succeeded: boolean}} LineResult
 * @typedef {(news: string, value: unknown, transfer?: Transferable[]) => void} Tell
 */

/** Whether a line only lets the machine run, so that it gives way to the next. @param {string} text */
function isFreeRun(text) {
    return text.trim() !== "" && "continue".startsWith(text.trim());
}

export class Machine {
    #runtime;
    #page;
    #tell;
    /** @type {Line[]} The first is under way if `#isBusy`. */
    #lines = [];
    #isBusy = false;
    /** @type {string | undefined} Where a free run gave way; it goes on if the machine is still there. */
    #gaveWayAt;
    #workDue = 0;
    #refreshDue = 0;
    #mayDraw = true;
    #hasEnded = false;
    #timer = 0;
    #soon = new MessageChannel();
    #isSoonPosted = false;

    /** Throws, with the reason, if the arguments will not do.
     * @param {import("./runtime.js").Runtime} runtime @param {string[]} words @param {Tell} tell */
    constructor(runtime, words, tell) {
        this.#runtime = runtime;
        this.#tell = tell;
        this.#page = runtime.callWithWords("page_open", words);
        /** What the program had to say about its images. */
        this.notices = runtime.takeOutput();
        if (this.#page === 0) {
            throw new Error(lastError(this.notices));
        }
        /* A timer would hold a busy machine up for 4 ms each turn. */
        this.#soon.port1.onmessage = () => {
            this.#isSoonPosted = false;
            this.#takeTurn();
        };
    }

    /** Completes its files. Throws if one was lost, and is closed even then. */
    close() {
        clearTimeout(this.#timer);
        this.#soon.port1.close();
        this.#dropLines();
        const isWhole = this.call("page_close");
        const printed = this.#runtime.takeOutput();
        this.#page = 0;
        if (!isWhole) {
            throw new Error(lastError(printed));
        }
    }

    /** Calls a C function on this machine.
     * @param {string} name @param {...(string | number | boolean)} values @returns {number} */
    call(name, ...values) {
        return this.#runtime.call(name, this.#page, ...values);
    }

    /** The same, and returns what it printed.
     * @param {string} name @param {...(string | number | boolean)} values @returns {string} */
    ask(name, ...values) {
        this.call(name, ...values);
        return this.#runtime.takeOutput();
    }

    /** The same for one that can fail, which then throws.
     * @param {string} name @param {...(string | number | boolean)} values */
    require(name, ...values) {
        const succeeded = this.call(name, ...values);
        const printed = this.#runtime.takeOutput();
        if (!succeeded) {
            throw new Error(lastError(printed));
        }
    }

    /** The same for what the user does to the display.
     * @param {string} name @param {...(string | number | boolean)} values */
    handle(name, ...values) {
        this.call(name, ...values);
        if (this.call("screen_print_copied")) {
            this.#tell("copied", this.#runtime.takeOutput());
        }
        this.#workDue = 0;
        this.#refreshDue = Math.min(this.#refreshDue, performance.now() + TURN_MILLISECONDS);
        this.#schedule();
    }

    /** The page has shown the last picture, and can take another. */
    allowDrawing() {
        this.#mayDraw = true;
    }

    /** @returns {boolean} Whether it runs on by itself. */
    get isRunning() {
        return this.#lines.length !== 0 || this.#gaveWayAt !== undefined;
    }

    /** Runs a line after those that came before it.
     * @param {string} text @param {boolean} isShown @returns {Promise<LineResult>} */
    command(text, isShown) {
        return new Promise((done) => {
            this.#lines.push({ text, isShown, printed: "", done });
            this.#workDue = 0;
            this.#schedule();
        });
    }

    /** Lets it run on once the lines so far are done. */
    run() {
        this.command("continue", true);
    }

    /** Stops the machine as Ctrl-C does, and drops the lines that wait. */
    interrupt() {
        this.#gaveWayAt = undefined;
        this.#dropLines(this.#isBusy ? 1 : 0);
        if (this.#isBusy) {
            this.handle("page_interrupt", true);
        }
    }

    #dropLines(first = 0) {
        for (const line of this.#lines.splice(first)) {
            line.done({ printed: line.printed, succeeded: false });
        }
    }

    /** @returns {string} */
    #cycle() {
        return this.ask("page_print_state", false).split(" ")[0];
    }

    /** Goes on with the first line, for one slice. @returns {number} Milliseconds until more is due. */
    #work() {
        const line = this.#lines[0];
        const givesWay = this.#isBusy && this.#lines.length > 1 && isFreeRun(line.text);
        if (!this.#isBusy) {
            this.call("page_give_line", line.text);
            this.#isBusy = true;
        } else if (givesWay) {
            this.call("page_interrupt", false);
        }
        const progress = this.call("page_work");
        const printed = this.#runtime.takeOutput();
        if (givesWay) {
            this.#gaveWayAt = this.#cycle();
        } else if (printed !== "") {
            line.printed += printed;
            if (line.isShown) {
                this.#tell("printed", printed);
            }
        }
        if (progress < 0) {
            this.#finishLine(progress === LINE_SUCCEEDED);
        }
        return Math.max(progress, 0);
    }

    /** @param {boolean} succeeded */
    #finishLine(succeeded) {
        const [line] = this.#lines.splice(0, 1);
        this.#isBusy = false;
        line.done({ printed: line.printed, succeeded });
        this.#followMenu();
        const hasEnded = Boolean(this.call("page_has_ended"));
        if (hasEnded && !this.#hasEnded) {
            this.#tell("message", "The machine has been shut down. Restart boots it again.");
        }
        this.#hasEnded = hasEnded;
        if (this.#lines.length === 0) {
            if (this.#gaveWayAt === this.#cycle() && !hasEnded) {
                this.run();
            }
            this.#gaveWayAt = undefined;
        }
    }

    /** Choosing a lesson in the display ends this machine, and the page starts that one's. */
    #followMenu() {
        const lesson = this.ask("page_print_wanted_lesson");
        if (lesson !== "" && !this.#hasEnded) {
            this.#hasEnded = true;
            this.#tell("lesson", lesson);
        }
    }

    #refresh() {
        const address = this.call("screen_refresh", this.#mayDraw);
        if (address !== 0) {
            const memory = this.#runtime.memory;
            const [wholeWidth, wholeHeight, left, top, width, height, start] = new Uint32Array(
                memory.buffer,
                address,
                7,
            );
            const bytes = memory.slice(start, start + width * height * 4).buffer;
            this.#mayDraw = false;
            this.#tell("picture", { wholeWidth, wholeHeight, left, top, width, bytes }, [bytes]);
        }
        this.#followMenu();
        if (this.call("page_wants_to_run") && !this.isRunning) {
            this.run();
        }
    }

    #takeTurn() {
        if (this.#page === 0) {
            return;
        }
        let now = performance.now();
        const end = now + TURN_MILLISECONDS;
        while (this.#lines.length !== 0 && this.#workDue <= now && now < end) {
            const wait = this.#work();
            now = performance.now();
            this.#workDue = now + wait;
        }
        if (now >= this.#refreshDue) {
            this.#refresh();
            /* However slow the drawing is, the machine gets a share of the time. */
            this.#refreshDue = Math.max(
                this.#refreshDue + REFRESH_MILLISECONDS,
                performance.now() + TURN_MILLISECONDS,
            );
        }
        this.#schedule();
    }

    #schedule() {
        const workDue = this.#lines.length !== 0 ? this.#workDue : Infinity;
        const wait = Math.min(workDue, this.#refreshDue) - performance.now();
        clearTimeout(this.#timer);
        if (wait > 0) {
            /* A paced run makes up for lost time, so work that is due soon can share a wake-up. */
            const delay = this.#refreshDue - performance.now();
            this.#timer = setTimeout(() => this.#takeTurn(), Math.ceil(delay));
        } else if (!this.#isSoonPosted) {
            this.#isSoonPosted = true;
            this.#soon.port2.postMessage(null);
        }
    }
}

/** The last line that the program printed, without its name. @param {string} printed @returns {string} */
export function lastError(printed) {
    return (printed.trimEnd().split("\n").pop() ?? "").replace(/^starvax[a-z ]*: /, "");
}
