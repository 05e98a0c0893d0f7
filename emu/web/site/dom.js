/* The little that the panes share. Text from a link or a file only ever becomes a text node. */

/** @param {string} id @returns {any} */
export function byId(id) {
    return document.getElementById(id);
}

/** @param {string} tag @param {object} properties @param {...(Node | string)} children @returns {any} */
export function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
}

/** Tells the user something, until that is dismissed. @param {string} text */
export function showMessage(text) {
    const list = byId("messages");
    const dismiss = element("button", { onclick: () => line.remove() }, "Dismiss");
    const line = element("p", {}, element("span", {}, text.slice(0, 1000)), dismiss);
    const others = [...list.children].filter((old) => old.textContent !== line.textContent);
    list.replaceChildren(...others.slice(-2), line);
}

/** A function that does `action` and shows its failure.
 * @param {(...values: any[]) => unknown} action @returns {(...values: any[]) => Promise<void>} */
export function reporting(action) {
    return async (...values) => {
        try {
            await action(...values);
        } catch (error) {
            showMessage(/** @type {Error} */ (error).message);
        }
    };
}

/** @param {string} label @param {() => unknown} action @returns {HTMLButtonElement} */
export function button(label, action) {
    return element("button", { type: "button", onclick: reporting(action) }, label);
}

/** @param {string} name @param {Blob} blob */
export function download(name, blob) {
    const address = URL.createObjectURL(blob);
    element("a", { href: address, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60000);
}
