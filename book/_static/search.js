// The order and the snippets of search results, and the marks on the page that one leads to.
// Sphinx's own snippets show TeX, and its marks are written into formulas and figures.

// searchtools.js takes this in place of its own. `ts.simulate` is listed as `twosided.simulate`.
var splitQuery = (query) => query.replace(/\b(ts|twosided)\.(?=\w)/gi, "").match(/[\p{L}\p{N}_]+/gu) ?? [];

(() => {
  const NOT_PROSE = "script, style, svg, .headerlink, .explore, .live, .hide > summary";
  const WORD = /(?:\\\(.*?\\\)|\S)+/gs; // a formula is never cut
  const [BEFORE, LENGTH] = [12, 45]; // words of a snippet

  // A term is found at the start of a word. One as short as "T" must be the whole word.
  const pattern = (terms) => {
    const each = terms.map((term) => term + (term.length < 3 ? "(?![\\p{L}\\p{N}])" : ""));
    return new RegExp(`(?<![\\p{L}\\p{N}'’])(?:${each.join("|") || "(?!)"})`, "giu");
  };

  // The browser paints these marks, and the document stays as it is.
  function mark(root, terms) {
    if (!CSS.highlights) return;
    const marks = CSS.highlights.get("found") ?? new Highlight();
    const [texts, wanted] = [document.createTreeWalker(root, NodeFilter.SHOW_TEXT), pattern(terms)];
    for (let text; (text = texts.nextNode()); ) {
      if (text.parentElement.closest(`${NOT_PROSE}, .math`)) continue;
      for (const { 0: word, index } of text.data.matchAll(wanted)) {
        marks.add(new StaticRange({ startContainer: text, startOffset: index, endContainer: text, endOffset: index + word.length }));
      }
    }
    CSS.highlights.set("found", marks);
  }

  async function articleAt(path) {
    const html = await (await fetch(path)).text();
    const light = html.replace(/<(script|svg)\b.*?<\/\1>/gs, ""); // figures are most of a page, and slow to parse
    const page = new DOMParser().parseFromString(light, "text/html");
    for (const each of page.querySelectorAll(NOT_PROSE)) each.remove();
    for (const each of page.querySelectorAll("div.math")) each.textContent = ` \\(${each.textContent.trim().slice(2, -2)}\\) `;
    for (const each of page.querySelectorAll("td, th, br")) each.after(" ");
    return page.querySelector("article.bd-article");
  }

  // The opening of the statement, entry or section at an anchor, or else the best paragraph.
  function passage(article, anchor, terms) {
    const target = article.ownerDocument.getElementById(anchor);
    if (target) {
      const whole = target.matches("dt") ? target.nextElementSibling.firstElementChild : target.closest(".alert, p:not(.alert p), section");
      return [whole?.textContent.match(WORD) ?? [], 0];
    }
    const patterns = terms.map((term) => pattern([term]));
    const worth = (text) => patterns.filter((each) => text.search(each) >= 0).length;
    const texts = ["p", "h2, h3, dt, tr, pre"].flatMap((kind) => [...article.querySelectorAll(kind)].map((each) => each.textContent));
    const words = texts.reduce((best, text) => (worth(text) > worth(best) ? text : best)).match(WORD) ?? [];
    return [words, Math.max(0, words.findIndex(worth) - BEFORE)];
  }

  function improveResults(results) {
    // What has the very name that was asked for comes first.
    const query = () => splitQuery(new URLSearchParams(location.search).get("q")?.toLowerCase() ?? "");
    Scorer.score = ([, title, , , score]) => score + 100 * (splitQuery(title.toLowerCase()).join() === query().join());
    if (location.protocol === "file:") return; // where no other page can be read

    const words = query().filter((word) => !stopwords.includes(word) && !/^\d+$/.test(word));
    const phrase = query().join("\\W+");
    const terms = [phrase, ...words.flatMap((word) => [word, new Stemmer().stemWord(word)])];
    const articles = {};
    async function addSnippet(item) {
      const { pathname, hash } = item.querySelector("a");
      const [all, from] = passage(await (articles[pathname] ??= articleAt(pathname)), hash.slice(1), terms);
      const text = ["…".repeat(from > 0), ...all.slice(from, from + LENGTH), "…".repeat(all.length > from + LENGTH)].join(" ");
      const snippet = item.appendChild(twosided.make("p", { className: "context", hidden: true }, text));
      await (MathJax.startup.promise = MathJax.startup.promise.then(() => MathJax.typesetPromise([snippet])));
      snippet.hidden = false;
      mark(snippet, terms);
    }
    // A chapter may have megabytes, so it is fetched only when its result comes into view.
    const inView = new IntersectionObserver((items) => {
      for (const { target, isIntersecting } of items) if (isIntersecting) inView.unobserve(target), addSnippet(target);
    });
    new MutationObserver((changes) => {
      for (const { target, addedNodes } of changes) if (target.matches("ul.search")) addedNodes.forEach((item) => inView.observe(item));
    }).observe(results, { childList: true, subtree: true });
  }

  // The search page leaves its terms here. They are taken before sphinx_highlight.js looks.
  function takeTerms() {
    try {
      const terms = localStorage.getItem("sphinx_highlight_terms") ?? "";
      localStorage.removeItem("sphinx_highlight_terms");
      return splitQuery(terms);
    } catch {
      return [];
    }
  }

  const terms = takeTerms();
  document.addEventListener("DOMContentLoaded", () => {
    const results = document.getElementById("search-results");
    if (results) improveResults(results);
    else if (terms.length) mark(document.querySelector("article.bd-article"), terms);
  });
  addEventListener("keydown", ({ key }) => {
    if (key === "Escape") CSS.highlights?.delete("found");
  });
})();
