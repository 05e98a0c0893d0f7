/* A worker for `starvax test` and `starvax lab`, which run to their end while the machine goes on. */
import { answerCalls } from "./calls.js";
import { fetchPack } from "./pack.js";
import { Runtime } from "./runtime.js";
import { fromBlob, toBlob } from "./sparse_file.js";

const BUNDLED_TESTS = "/share/starvax/guest/tests/";

/** @returns {Promise<import("./calls.js").Handlers>} */
async function prepare() {
    const runtime = await Runtime.load();
    /** @type {ReturnType<typeof fetchPack> | undefined} */
    let tests;
    const bundled = () => (tests ??= fetchPack("tests.pack"));
    /** @param {string[]} words @returns {{status: number, printed: string}} */
    const run = (words) => {
        const status = runtime.callWithWords("tools_run", words);
        return { status, printed: runtime.takeOutput() };
    };
    return {
        run,
        putFile: async (name, blob) => runtime.putFile(name, await fromBlob(blob)),
        getFolder: (folder) =>
            [...runtime.listFiles(folder)].map(([name, file]) => new File([toBlob(file)], name)),
        async bundledTests() {
            const disks = [...(await bundled()).keys()].filter((path) => path.endsWith(".dsk"));
            return disks.map((path) => path.slice(BUNDLED_TESTS.length, -".dsk".length));
        },
        async runBundledTest(name) {
            const files = [...(await bundled())].filter(([path]) =>
                path.startsWith(`${BUNDLED_TESTS}${name}.`),
            );
            files.forEach(([path, unpack]) => runtime.putFile(path, unpack()));
            const result = run(["test", name]);
            files.forEach(([path]) => runtime.removeFile(path));
            return result;
        },
    };
}

answerCalls(prepare());
