/* `starvax lab pages` as a form. */
import { Remote } from "./calls.js";
import { button, byId, download, element, reporting } from "./dom.js";

export class LabPane {
    /** @type {Remote | undefined} */
    #remote;
    /** @type {string[]} */
    #addresses = [];

    constructor() {
        byId("lab-form").onsubmit = (/** @type {Event} */ event) => {
            event.preventDefault();
            reporting(() => this.#study())();
        };
    }

    /** @returns {string[]} */
    #words() {
        const words = ["lab", "pages", "--quiet", "--output=report"];
        for (const name of ["frames", "page-size"]) {
            const value = byId(`lab-${name}`).value.replaceAll(" ", "");
            words.push(...(value !== "" ? [`--${name}=${value}`] : []));
        }
        return [...words, ...(byId("lab-steps").checked ? ["--steps"] : []), "references"];
    }

    /** As an image, a plot can run no script. @param {File} file @returns {Node} */
    #plot(file) {
        const src = URL.createObjectURL(new Blob([file], { type: "image/svg+xml" }));
        this.#addresses.push(src);
        return element("img", {
            src,
            alt: `The plot ${file.name}; the tables above have its figures`,
        });
    }

    async #study() {
        this.#remote?.end("The study gave way to a new one.");
        const remote = (this.#remote = new Remote("tool_worker.js"));
        byId("lab-result").replaceChildren("Working");
        this.#addresses.splice(0).forEach((address) => URL.revokeObjectURL(address));
        await remote.call("putFile", "references", new Blob([byId("lab-pages").value]));
        const { status, printed } = await remote.call("run", this.#words());
        /** @type {File[]} */
        const files = await remote.call("getFolder", "report");
        remote.end("");
        byId("lab-result").replaceChildren(
            element("pre", { className: status === 0 ? "" : "failed" }, printed),
            ...files.filter((file) => file.name.endsWith(".svg")).map((file) => this.#plot(file)),
            element(
                "p",
                {},
                ...files.map((file) => button(file.name, () => download(file.name, file))),
            ),
        );
    }
}
