/* What a link asks for. Its values only ever become the value of one option, or quoted text. */

/* Those that are the command line's options of the same name. None of them names a file. */
const OPTIONS = ["memory", "model", "boot-args", "date", "timing", "speed", "view", "theme"];
/* Those that name a file beside the page. */
const FILES = ["disk", "tape", "restore", "replay"];
const OTHERS = ["monitor", "workload", "lesson", "step"];

/** Text as one word of a monitor's command. @param {string} text @returns {string} */
function quoted(text) {
    /** @param {string} character */
    const escape = (character) => "\\" + character.charCodeAt(0).toString(8).padStart(3, "0");
    return `"${text.replace(/[\x00-\x1f"\\\x7f]/g, escape)}"`;
}

/** A name for the page's own files, in which no command or option finds a second meaning.
 * @param {string} name @returns {string} */
export function plainName(name) {
    return name
        .replace(/[^\p{L}\p{N}._-]/gu, "_")
        .replace(/^[.-]|^$/, "_")
        .slice(-100);
}

/** @param {string} address relative to the page @returns {Promise<File>} */
async function fetchBeside(address) {
    const url = URL.canParse(address, location.href) ? new URL(address, location.href) : undefined;
    if (url?.origin !== location.origin || url.protocol !== location.protocol) {
        throw new Error(
            `${address} is not on this site, and a link can load nothing from another.`,
        );
    }
    const response = await fetch(url, { mode: "same-origin" }).catch(() => undefined);
    if (!response?.ok) {
        const cause = response
            ? `the server answered ${response.status}`
            : "it could not be fetched";
        throw new Error(`${address}: ${cause}; check the link.`);
    }
    return new File([await response.blob()], plainName(url.pathname.split("/").pop() ?? ""));
}

/**
 * Fetches the files that the link names, and gives them to `keep`. Throws at a bad one.
 * @param {URLSearchParams} query
 * @param {(file: File) => Promise<unknown>} keep
 * @returns {Promise<import("./machine_worker.js").Start>}
 */
export async function followLink(query, keep) {
    /** @param {string} address */
    const bring = async (address) => {
        const file = await fetchBeside(address);
        await keep(file);
        return file.name;
    };
    /** @type {import("./machine_worker.js").Start & {lines: string[]}} */
    const start = { words: [], lines: [], isStopped: query.has("monitor") };
    for (const [name, value] of query) {
        if (OPTIONS.includes(name)) {
            start.words.push(`--${name}=${value}`);
        } else if (name === "disk") {
            start.mustBoot = await bring(value);
            start.words.push(start.mustBoot);
        } else if (FILES.includes(name)) {
            start.words.push(`--${name}=${name === "tape" ? "ts0=" : ""}${await bring(value)}`);
        }
    }
    const workload = query.get("workload");
    if (workload) {
        const isUp = query.has("restore") || query.has("replay");
        start.lines.push(...(isUp ? [] : ['expect "# "']), `send ${quoted(workload + "\r")}`);
    }
    const lesson = query.get("lesson");
    const step = query.get("step");
    if (step !== null && (lesson === null || !/^\d{1,4}$/.test(step))) {
        throw new Error("step is the number of a step, and goes with lesson.");
    }
    if (lesson !== null) {
        start.words.push(`--lesson=${/[./]/.test(lesson) ? await bring(lesson) : lesson}`);
        start.lines = step !== null ? [`lesson step ${step}`] : [];
        start.isStopped = true;
    }
    return start;
}

/** @param {URLSearchParams} query @returns {string[]} The names in it that mean nothing here. */
export function unknownNames(query) {
    const known = [...OPTIONS, ...FILES, ...OTHERS];
    return [...new Set(query.keys())].filter((name) => !known.includes(name));
}
