// Runs the real package in Pyodide. It answers a `request` of a panel, or runs a reader's `code`.

// Pyodide streams its .wasm, which needs a type that not every host sends. It then waits for ever,
// as it does for a missing file, and has no option for either. So the bytes are read first.
WebAssembly.instantiateStreaming = async (response, imports) => {
  try {
    return await WebAssembly.instantiate(await (await response).arrayBuffer(), imports);
  } catch (error) {
    postMessage({ failure: "its runtime could not be loaded" });
    throw error;
  }
};

const ready = (async () => {
  const archive = fetch(new URL(`twosided.zip${location.search}`, import.meta.url));
  const { loadPyodide } = await import(`./pyodide/${new URLSearchParams(location.search).get("pyodide")}/pyodide.mjs`);
  const python = await loadPyodide();
  python.setStdin({ stdin: () => null });
  python.unpackArchive(await (await archive).arrayBuffer(), "zip");
  const { answer, run_program } = python.pyimport("twosided.teach.activities");
  postMessage({ loaded: true });
  return { answer, run_program };
})();

addEventListener("unhandledrejection", ({ reason }) => postMessage({ failure: String(reason) }));

onmessage = async ({ data: { request, code } }) => {
  try {
    const { answer, run_program } = await ready;
    const result = request ? answer(request) : run_program(code, (piece) => postMessage({ piece }));
    postMessage({ done: true, result });
  } catch (error) {
    postMessage({ failure: String(error).trim().split("\n").pop() });
  }
};
