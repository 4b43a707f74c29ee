// Follows controls.js in a notebook, where anywidget runs the two and the kernel is the host.
const PATIENCE = 5000; // milliseconds in which a kernel that is free has heard a request
const UNHEARD = "No kernel has answered. Unless it is busy, run this notebook again: Run ▸ Run All Cells.";

export default {
  render({ model, el }) {
    let asked = null;
    // A widget that was saved, or whose kernel has restarted, has nobody to send to.
    const sent = (message) => {
      try {
        return model.send(message), true;
      } catch {
        return false;
      }
    };
    const host = {
      ask: (request, report) =>
        new Promise((resolve, reject) => {
          const giveUp = () => (resolve({ ...model.get("view"), note: UNHEARD }), (asked = null));
          asked = { id: Math.random(), resolve, reject, report };
          asked.timer = setTimeout(giveUp, sent({ id: asked.id, request }) ? PATIENCE : 0);
        }),
      stop() {
        sent({ id: null });
        clearTimeout(asked?.timer);
        asked?.reject(new Error("Stopped."));
        asked = null;
      },
    };
    const root = twosided.make("div", { className: "live jp-RenderedHTMLCommon" });
    const panel = new twosided.Panel(root, model.get("view"), host, model.get("slow"));
    model.on("change:view", () => {
      const view = model.get("view");
      if (asked && view.id === asked.id) clearTimeout(asked.timer), asked.resolve(view);
      else if (!panel.working) panel.show(view), panel.status.say(view.note); // late, or for another view
    });
    model.on("msg:custom", ({ id, words, share, failure }) => {
      if (id !== asked?.id) return;
      clearTimeout(asked.timer);
      if (failure) asked.reject(new Error(failure));
      else if (words) asked.report(words, share);
    });
    el.append(root);
  },
};
