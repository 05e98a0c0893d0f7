/* The canvas: it shows the display's pictures, and passes on what the user does there. */
import { button, byId, showMessage } from "./dom.js";

/* As in emu/display/input.h and viewport.h. */
const SHIFT = 1;
const CONTROL = 2;
const ALT = 4;
const SMALLEST = { width: 960, height: 540 };
/* Beyond this many pixels a frame costs more than its sharpness is worth. */
const MOST_PIXELS = 3840 * 2160;
const PIXELS_PER_NOTCH = 50;
const PINCH_PER_NOTCH = 1.25;

/* Keys that a browser keeps for itself, or that a touch keyboard lacks. */
const KEY_BUTTONS = /** @type {[string, string, number][]} */ ([
    ["Esc", "Escape", 0],
    ["Tab", "Tab", 0],
    ...[..."cdztwnu"].map((letter) => [`Ctrl-${letter.toUpperCase()}`, letter, CONTROL]),
    ["F1", "F1", 0],
    ["F6", "F6", 0],
]);

/** @typedef {{wholeWidth: number, wholeHeight: number, left: number, top: number, width: number, bytes: ArrayBuffer}} Picture */

/** @param {KeyboardEvent | WheelEvent} event @returns {number} */
function modifiersOf(event) {
    return (event.shiftKey ? SHIFT : 0) | (event.ctrlKey ? CONTROL : 0) | (event.altKey ? ALT : 0);
}

/** On a Mac, Alt makes a letter another character. @param {KeyboardEvent} event @returns {string} */
function keyName(event) {
    const place = /^(?:Key|Digit)(.)$/.exec(event.code);
    if (event.key.length === 1 && event.key <= "~") {
        return event.key.toLowerCase();
    }
    return event.altKey && place ? place[1].toLowerCase() : event.key;
}

/** Pasting, reloading, zooming, and Shift-Tab, which leaves the canvas.
 * @param {KeyboardEvent} event @returns {boolean} */
function isBrowsers(event) {
    return (
        event.metaKey ||
        event.isComposing ||
        /^(F5|F11|F12|Dead|Process|Unidentified)$/.test(event.key) ||
        (event.ctrlKey && !event.altKey && /^[vV0=+-]$/.test(event.key)) ||
        (event.shiftKey && (event.key === "Tab" || event.key === "Insert"))
    );
}

export class Screen {
    #remote;
    /** @type {HTMLCanvasElement} */
    #canvas = byId("screen");
    /** @type {HTMLTextAreaElement} Has the focus, so that touch keyboards and input methods work. */
    #keyboard = byId("keyboard");
    /** @type {Map<number, PointerEvent>} */
    #fingers = new Map();
    #pinch = 0;
    #wheel = 0;
    /** How many pictures have been shown. */
    frames = 0;

    /** @param {import("./calls.js").Remote} remote */
    constructor(remote) {
        this.#remote = remote;
        new ResizeObserver(() => this.#resize()).observe(this.#canvas);
        addEventListener("resize", () => this.#resize());
        this.#resize();
        this.#listenToKeyboard();
        this.#listenToPointer();
        byId("keys").append(
            button("Keyboard", () => this.focus()),
            button("Copy", () => this.#handle("screen_press", "c", CONTROL | SHIFT)),
            button("Paste", () => this.#pasteFromClipboard()),
            ...KEY_BUTTONS.map(([label, name, modifiers]) =>
                button(label, () => {
                    this.#handle("screen_press", name, modifiers);
                    this.focus();
                }),
            ),
        );
    }

    focus() {
        this.#keyboard.focus({ preventScroll: true });
    }

    /** @param {Picture} picture */
    show({ wholeWidth, wholeHeight, left, top, width, bytes }) {
        if (this.#canvas.width !== wholeWidth || this.#canvas.height !== wholeHeight) {
            Object.assign(this.#canvas, { width: wholeWidth, height: wholeHeight });
        }
        const image = new ImageData(new Uint8ClampedArray(bytes), width);
        this.#canvas.getContext("2d", { alpha: false })?.putImageData(image, left, top);
        this.frames++;
        /* A hidden tab gets no animation frames, so nothing is drawn for it. */
        requestAnimationFrame(() => this.#remote.call("allowDrawing").catch(() => {}));
    }

    /** @param {string} text */
    copy(text) {
        const refused = () =>
            showMessage("The browser refused to copy; the Text pane has the console.");
        navigator.clipboard?.writeText(text).catch(refused) ?? refused();
    }

    /** With no machine there is nobody to tell. @param {string} name @param {...(string | number)} values */
    #handle(name, ...values) {
        this.#remote.call("handle", name, ...values).catch(() => {});
    }

    async #pasteFromClipboard() {
        try {
            this.#handle("screen_paste", await navigator.clipboard.readText());
        } catch {
            showMessage("The browser refused to paste; click the console, and press Ctrl-V.");
        }
        this.focus();
    }

    #resize() {
        const { width, height } = this.#canvas.getBoundingClientRect();
        if (width < 1 || height < 1) {
            return;
        }
        const enough = Math.max(devicePixelRatio, SMALLEST.width / width, SMALLEST.height / height);
        const density = Math.min(enough, Math.sqrt(MOST_PIXELS / (width * height)));
        this.#remote
            .call("resize", Math.round(width * density), Math.round(height * density))
            .catch(() => {});
    }

    /** @param {string} text */
    #type(text) {
        for (const character of text) {
            this.#handle("screen_press", character === "\n" ? "Enter" : character.toLowerCase(), 0);
            if (character !== "\n") {
                this.#handle("screen_type", character);
            }
        }
    }

    #listenToKeyboard() {
        const keyboard = this.#keyboard;
        keyboard.onkeydown = (event) => {
            if (event.metaKey && event.key === "c") {
                this.#handle("screen_press", "c", CONTROL | SHIFT);
            }
            if (isBrowsers(event)) {
                return;
            }
            event.preventDefault();
            const isPlain = (!event.ctrlKey && !event.altKey) || event.getModifierState("AltGraph");
            if ([...event.key].length === 1 && isPlain) {
                this.#type(event.key);
            } else {
                this.#handle("screen_press", keyName(event), modifiersOf(event));
            }
        };
        const takeText = () => {
            this.#type(keyboard.value);
            keyboard.value = "";
        };
        keyboard.oninput = (event) => /** @type {InputEvent} */ (event).isComposing || takeText();
        keyboard.addEventListener("compositionend", takeText);
        keyboard.onpaste = (event) => {
            event.preventDefault();
            this.#handle("screen_paste", event.clipboardData?.getData("text") ?? "");
        };
    }

    /** @param {string} name @param {MouseEvent} event */
    #point(name, event) {
        const box = this.#canvas.getBoundingClientRect();
        const x = ((event.clientX - box.left) * this.#canvas.width) / box.width;
        const y = ((event.clientY - box.top) * this.#canvas.height) / box.height;
        this.#handle("screen_point", name, x, y);
    }

    /** @param {number} pixels towards the user @param {number} modifiers */
    #turnWheel(pixels, modifiers) {
        this.#wheel -= Math.max(-1, Math.min(1, pixels / PIXELS_PER_NOTCH));
        const notches = Math.trunc(this.#wheel);
        this.#wheel -= notches;
        if (notches !== 0) {
            this.#handle("screen_turn_wheel", notches, modifiers);
        }
    }

    /** Two fingers are the wheel: a pinch zooms, and a slide scrolls. @param {PointerEvent} event */
    #moveTwoFingers(event) {
        const slide = (this.#fingers.get(event.pointerId)?.clientY ?? 0) - event.clientY;
        this.#fingers.set(event.pointerId, event);
        const [first, second] = this.#fingers.values();
        const span = Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY);
        this.#pinch ||= span;
        if (span > this.#pinch * PINCH_PER_NOTCH || span < this.#pinch / PINCH_PER_NOTCH) {
            this.#handle("screen_turn_wheel", span > this.#pinch ? 1 : -1, CONTROL);
            this.#pinch = span;
        } else {
            this.#turnWheel(slide, 0);
        }
    }

    #listenToPointer() {
        const canvas = this.#canvas;
        canvas.onpointerdown = (event) => {
            if (event.button !== 0) {
                return;
            }
            canvas.setPointerCapture(event.pointerId);
            this.#fingers.set(event.pointerId, event);
            this.#pinch = 0;
            if (this.#fingers.size === 1) {
                this.#point("move", event);
                this.#point("down", event);
            }
        };
        canvas.onpointermove = (event) => {
            if (this.#fingers.size === 2 && this.#fingers.has(event.pointerId)) {
                this.#moveTwoFingers(event);
            } else {
                this.#point("move", event);
            }
        };
        canvas.onpointerup = canvas.onpointercancel = (event) => {
            if (this.#fingers.delete(event.pointerId) && this.#fingers.size === 0) {
                this.#point("up", event);
            }
            /* A touch would raise the keyboard over the view; its button does that. */
            if (event.pointerType === "mouse") {
                this.focus();
            }
        };
        canvas.onmousedown = (event) => event.preventDefault();
        canvas.onpointerleave = (event) =>
            event.pointerType === "mouse" && this.#point("leave", event);
        canvas.onwheel = (event) => {
            event.preventDefault();
            const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_NOTCH;
            this.#turnWheel((event.deltaY || event.deltaX) * unit, modifiersOf(event));
        };
    }
}
