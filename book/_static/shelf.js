// A reader's work in the browser's storage. What a new draft would destroy is set aside, and listed.
(() => {
  const { make } = twosided;
  const MOST = 50; // drafts set aside, for each activity or program of a page
  const REFUSED = "The browser's storage is full or switched off, so this work will be gone when you leave the page. Copy it, or its link.";
  const unsaved = new Map(); // what the browser has refused, in the order in which it must go in

  const store = {
    key: (name) => `twosided ${location.pathname} ${name}`,

    read(name) {
      try {
        return unsaved.get(name) ?? localStorage.getItem(this.key(name));
      } catch {
        return null;
      }
    },

    parse(name) {
      try {
        return JSON.parse(this.read(name));
      } catch {
        return null;
      }
    },

    write(name, text) {
      unsaved.delete(name);
      unsaved.set(name, text);
      try {
        for (const [each, text] of unsaved) localStorage.setItem(this.key(each), text), unsaved.delete(each);
      } catch {} // a shelf says so, and the next write tries again
    },
  };

  // One piece of work. It `open`s a draft that was set aside, and lists each by what it is `about`.
  class Shelf {
    constructor(name, { open, about, read = () => store.read(name), write = (draft) => store.write(name, draft) }) {
      Object.assign(this, { name: `${name} aside`, about, read, write, seen: read() });
      this.list = make("select", { name: "aside" });
      const button = make("button", { name: "restore", textContent: "Open it", onclick: () => open(this.list.value) });
      this.choice = make("div", {}, make("label", {}, "set aside", this.list), button);
      this.alert = make("span", { className: "fault", role: "alert" });
      this.element = make("fieldset", { className: "notice" }, this.alert, this.choice);
      addEventListener("storage", () => this.show());
      this.show();
    }

    get aside() {
      const found = store.parse(this.name);
      return Array.isArray(found) ? found.filter((each) => typeof each?.draft === "string") : [];
    }

    // Whether another tab has stored its own work since this one looked.
    get overtaken() {
      return this.read() !== this.seen;
    }

    // A draft follows on from the last one `seen` here, unless it begins `afresh`.
    // One that is `apart` is itself set aside, and what is stored stays.
    put(draft, { afresh = false, apart = false } = {}) {
      const displaced = apart ? draft : (afresh || this.overtaken) && this.read() !== draft && this.read();
      const outdated = [draft, displaced, afresh ? null : this.seen];
      const aside = this.aside.filter((each) => !outdated.includes(each.draft));
      if (displaced) aside.push({ draft: displaced, when: Date.now() });
      if (aside.length || this.aside.length) store.write(this.name, JSON.stringify(aside.slice(-MOST)));
      if (!apart) this.write(draft);
      this.seen = draft;
      this.alert.textContent = unsaved.size ? REFUSED : "";
      this.show();
    }

    show() {
      const time = (when) => new Date(when).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
      const options = this.aside.reverse().map(({ draft, when }) => new Option(`${this.about(draft)} (${time(when)})`, draft));
      this.list.replaceChildren(...options);
      this.choice.hidden = !options.length;
    }
  }

  Object.assign(twosided, { store, Shelf });
})();
